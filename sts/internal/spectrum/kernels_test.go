package spectrum

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/drtsearch/drtsearch/internal/cpu/cputest"
)

func randomVectors(r *rand.Rand, count int) []vector {
	vectors := newVectors(count)
	for i := range vectors {
		for l := range lanes {
			vectors[i].re[l], vectors[i].im[l] = r.Float32()*2-1, r.Float32()*2-1
		}
	}
	return vectors
}

// Twins may round differently: the assembly fuses multiplications and additions.
func closeTo(a, b float32) bool { return math.Abs(float64(a-b)) < 1e-4 }

func TestKernelsMatchTheirTwins(t *testing.T) {
	const count, stride = 3, 37
	r := rand.New(rand.NewPCG(3, 4))
	source := randomVectors(r, maxRadix*stride)
	var (
		bits     [maxRadix * count]uint32
		twiddles [maxRadix * count]complex64
		places   [stripe * count]uint32
	)
	for i := range bits {
		bits[i], twiddles[i] = r.Uint32(), complex64(root(r.IntN(1000), 1000))
	}
	for i, place := range r.Perm(len(places)) {
		places[i] = uint32(place)
	}
	rows, shifts := [count]row{{0, 0}, {1, 9}, {200, 5}}, [count][2]complex64{{1i, 0.5}, {0.3 - 0.2i, -1}, {1, 1}}

	// Each call changes data, and no more of it than its twin does.
	calls := map[string]func(k *kernels, data []vector){
		"split": func(k *kernels, data []vector) {
			k.split(&data[0], &source[0], &rows[0], &source[50], &shifts[0], count)
		},
		"transpose": func(k *kernels, data []vector) { k.transpose(&data[0], &source[0], stride, count, &places[0]) },
	}
	for _, radix := range leafRadices {
		calls[fmt.Sprint("expand", radix)] = func(k *kernels, data []vector) { k.expand[radix](&data[0], &bits[0], count) }
		calls[fmt.Sprint("leaf", radix)] = func(k *kernels, data []vector) { k.leaf[radix](&data[0], count) }
	}
	for _, radix := range combineRadices {
		calls[fmt.Sprint("combine", radix)] = func(k *kernels, data []vector) { k.combine[radix](&data[0], stride, count, &twiddles[0]) }
	}
	for _, radix := range tallyRadices {
		calls[fmt.Sprint("tally", radix)] = func(k *kernels, data []vector) {
			var sums tally
			sums.reset(3)
			k.tally[radix](&data[0], stride, count, &twiddles[0], &sums)
			data[0].re, data[0].im = sums.nearest, sums.highest
			for l, below := range sums.below {
				data[1].re[l] = float32(below)
			}
		}
	}
	cputest.Each(t, func(t *testing.T) {
		for name, call := range calls {
			got, want := slices.Clone(source), slices.Clone(source)
			call(activeKernels(), got)
			call(&kernelsGeneric, want)
			if slices.Equal(want, source) || !slices.EqualFunc(got, want, func(a, b vector) bool {
				return slices.EqualFunc(a.re[:], b.re[:], closeTo) && slices.EqualFunc(a.im[:], b.im[:], closeTo)
			}) {
				t.Errorf("%s differs from its twin", name)
			}
		}
	})
}
