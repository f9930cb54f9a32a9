package diffusion

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/internal/cpu/cputest"
	"github.com/drtsearch/drtsearch/internal/designtest"
	"github.com/drtsearch/drtsearch/internal/must"
)

func TestSharingUnreachedWorkChangesNoCount(t *testing.T) {
	all := ciphers.All()
	for n := range 12 {
		all = append(all, must.Get(design.Parse("random.go", []byte(designtest.New(3*n+2).Source))))
	}
	samples, mostRounds := uint64(100), 5
	if testing.Short() {
		samples, mostRounds = 20, 2
	}
	cputest.Each(t, func(t *testing.T) {
		random, shared := rand.New(rand.NewPCG(1, 2)), map[drt.Width]int{}
		for _, c := range all {
			params, ops := make(ciphers.Params, len(c.Sites)), drt.All(c.Width)
			for site := range params {
				params[site] = ops[random.IntN(len(ops))]
			}
			for _, form := range c.Forms {
				for rounds := 1; rounds <= min(mostRounds, form.MaxRounds); rounds++ {
					e := must.Get(NewExperiment(form, params, rounds, NewSeed(random.Uint64())))
					shared[c.Width] += len(e.groups()) - 1
					whole := e
					whole.Kernel = struct{ ciphers.Kernel }{e.Kernel}
					var got, want Matrix
					if e.Count(t.Context(), &got, samples) != nil || whole.Count(t.Context(), &want, samples) != nil || !reflect.DeepEqual(got, want) {
						t.Errorf("%s, %s, %d rounds, %v: the counts differ", c.Name, form.Name, rounds, params)
					}
				}
			}
		}
		for width, groups := range shared {
			if groups == 0 {
				t.Errorf("no work was shared with %d-bit words, so nothing was tested", width)
			}
		}
	})
}
