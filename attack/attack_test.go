package attack

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/cpu/cputest"
	"github.com/drtsearch/drtsearch/internal/must"
	"github.com/drtsearch/drtsearch/internal/numeric"
)

func TestTheGraphOfEveryFormComputesIt(t *testing.T) {
	all := ciphers.All()
	for _, name := range design.Examples() {
		all = append(all, must.Get(design.Example(name)))
	}
	random := rand.New(rand.NewPCG(1, 2))
	cputest.Each(t, func(t *testing.T) {
		for _, c := range all {
			for _, form := range c.Forms {
				target := must.Get(NewTarget(c, form, c.Named()[len(c.Named())-1].Params))
				rounds := target.unroll(3)
				var outputs []*spec.Expr
				for _, node := range rounds.Outputs {
					outputs = append(outputs, spec.Var(node))
				}
				in, got, want := make([]ciphers.Lanes, len(form.Inputs)), make([]ciphers.Lanes, form.Outputs), make([]ciphers.Lanes, form.Outputs)
				for i := range len(in) * ciphers.LaneCount {
					in[i/ciphers.LaneCount][i%ciphers.LaneCount] = random.Uint32()
				}
				target.kernel(rounds.Graph, outputs...).Apply(got, in, make([]uint32, len(in)))
				if must.Get(form.Kernel(target.params, 3)).Apply(want, in, make([]uint32, len(in))); !slices.Equal(got, want) {
					t.Errorf("%s, %s differs", c.Name, form.Name)
				}
			}
		}
	})
}

// Blocks of inputs are reused, which must not make the standard error a lie.
func TestMeasurementsScatterAsTheirErrorsSay(t *testing.T) {
	target, pattern := builtIn("salsa20", "original"), patternOf(4, "7:31", "1:14")
	var biases []float64
	const runs, samples = 100, 1 << 12
	for seed := range uint64(runs) {
		biases = append(biases, must.Get(target.Count(t.Context(), pattern, diffusion.NewSeed(seed), samples, 1)).Bias())
	}
	mean, spread := numeric.MeanAndError(biases)
	if ratio := spread / standardError(mean, runs*samples); ratio < 0.75 || ratio > 1.25 {
		t.Errorf("they scatter %.2f times as much", ratio)
	}
}

func TestNothingIsFoundInNoise(t *testing.T) {
	skipIfSlow(t)
	// The second has inner values that are biased whatever the difference, and the third so few inputs that samples repeat.
	for _, round := range []string{
		"(x *[2]uint32, r int) { for i := range 40 { x[0], x[1] = x[1], (x[0]<<9|x[0]>>23)+(x[1]^(x[1]>>5)^uint32(i)) } }",
		"(x *[2]uint32, r int) { for i := range 60 { x[0], x[1] = x[1], x[0]^((x[1]<<1|x[1]>>31)&(x[1]<<8|x[1]>>24))^(x[1]<<2|x[1]>>30)^uint32(i) } }",
		"(x *[2]uint8, r int) { for i := range 60 { x[0], x[1] = x[1], (x[0]<<3|x[0]>>5)+(x[1]^(x[1]>>1)^uint8(i*i)) } }",
	} {
		if report := must.Get(designed("package heavy\nfunc Round"+round).Search(t.Context(), quick(0), Options{})); len(report.Distinguishers) > 0 {
			t.Errorf("%s: found %+v", round, report)
		}
	}
}

// An estimate is made when the samples are too few, and here more samples can check it.
func TestEstimatesHoldUp(t *testing.T) {
	skipIfSlow(t)
	for _, target := range []*Target{builtIn("chacha", "original"), targetOf(must.Get(design.Example("speck64")), "original")} {
		s, checked := quick(0), 0
		s.Samples = 1 << 16
		r := must.Get(target.newRun(s, Options{}))
		found, _, err := r.distinguishers(t.Context())
		for _, d := range found {
			if !d.Measured && d.Log2Data < 21 {
				measured := target.Measured(d.Pattern, must.Get(target.Count(t.Context(), d.Pattern, diffusion.NewSeed(2), 1<<25, 2)))
				if checked++; !measured.Detected || measured.Bias/d.Bias < 0.5 {
					t.Errorf("%+v was measured at %v", d, measured.Bias)
				}
			}
		}
		if err != nil || checked == 0 {
			t.Errorf("%s: no estimate to check in %+v, %v", target.cipher.Name, found, err)
		}
	}
}

func TestSameSeedSameReport(t *testing.T) {
	target := designed(`package small
		func Init(key [3]uint16, counter [1]uint16) [4]uint16 { return [4]uint16{key[2] + 1, counter[0], key[0], key[1] ^ key[2]} }
		func Round(x *[4]uint16, r int) { x[0], x[1], x[2], x[3] = x[1], x[2], x[3]+x[2], x[0]^((x[1]+x[3])<<5|(x[1]+x[3])>>11) }`)
	want := must.Get(target.Search(t.Context(), quick(3), Options{Jobs: 1}))
	if len(want.Distinguishers) != 3 || len(want.KeyRecovery) != 2 {
		t.Fatalf("got %+v", want)
	}
	cputest.Each(t, func(t *testing.T) {
		if got := must.Get(target.Search(t.Context(), quick(3), Options{Jobs: 3})); !reflect.DeepEqual(got, want) {
			t.Errorf("got  %+v\nwant %+v", got, want)
		}
	})
}

func TestAWideWordKeepsItsBitNumbers(t *testing.T) {
	// Only the top bits pass an addition for certain.
	target := designed("package wide\nfunc Round(x *[2]uint64, r int) { x[0], x[1] = x[0]+x[1], x[1]<<8|x[1]>>56 }")
	for mask, want := range map[string]float64{"0:63": -1, "1:7": -1, "0:63+1:7": 1, "0:31": 1} {
		if got := must.Get(target.Count(t.Context(), patternOf(1, "1:63", mask), diffusion.NewSeed(1), 100, 1)).Bias(); math.Abs(got-want) > 0 {
			t.Errorf("%s: got %v, want %v", mask, got, want)
		}
	}
}

func TestMistakesAreNamed(t *testing.T) {
	salsa20 := builtIn("salsa20", "original")
	_, notRecoverable := builtIn("rabbit", "original").Recover(t.Context(), Choice{}, quick(2), Options{})
	_, noEffort := salsa20.Search(t.Context(), Settings{Samples: 64}, Options{})
	for want, err := range map[string]error{
		"takes 1 to 20 rounds, not 21": salsa20.Validate(patternOf(21, "7:0", "1:0")),
		"inputs are words 0 to 15":     salsa20.Validate(patternOf(2, "16:0", "1:0")),
		"the mask has word 1 bit 32":   salsa20.Validate(patternOf(2, "7:0", "1:32")),
		"a bit in both":                salsa20.Validate(Pattern{Round: 1}),
		"fewer than the 4":             Choice{Forward: patternOf(4, "7:0", "1:0")}.Validate(salsa20, 4),
		"from 0 to 0.9, not NaN":       Choice{patternOf(4, "7:0", "1:0"), math.NaN()}.Validate(salsa20, 5),
		"needs a key":                  notRecoverable,
		"effort must be from 1":        noEffort,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAnInterruptionKeepsTheFinishedRounds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	target := targetOf(must.Get(design.Example("speck32")), "original")
	report, err := target.Search(ctx, quick(0), Options{Progress: func(activity string, _ float64) {
		if strings.HasSuffix(activity, "round 3") {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || len(report.Distinguishers) != 2 {
		t.Errorf("got %+v, %v", report, err)
	}
}
