package checks

import (
	"context"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/differences"
	"github.com/drtsearch/drtsearch/internal/numeric"
	"github.com/drtsearch/drtsearch/search/internal/scoring"
)

// A family of differences is too large to measure deeply. It is screened, and
// its suspects are then measured on other inputs, so that the reported bias is
// not the luckiest of millions.
const (
	suspectSamples = 256
	suspects       = 16
	confirmSamples = 1 << 18
	screenRows     = 128

	// A family is sampled down to between these sizes, as a large state has half a million pairs of bits.
	leastFamily, maxFamily = 512, 8192

	pairSuspects = 4
	pairSamples  = 1 << 14
)

// biasCheck is a family of differences into one function.
type biasCheck struct {
	scoring.Target
	family func(ciphers.Params) []diffusion.Difference
	shape  diffusion.Shape
	pairs  bool
	seed   diffusion.Seed
	last   screening // the next round starts from it
}

// screening has the indexes of the differences with the worst cells, and with the greatest mean squares.
type screening struct {
	params         ciphers.Params
	rounds         int
	worst, slowest []int
}

// formProbes lists the checks that apply to the form.
func formProbes(t scoring.Target, end int, seed diffusion.Seed) []*probe {
	var probes []*probe
	add := func(name, id string, measure func(context.Context, ciphers.Params, int) (Outcome, error)) {
		probes = append(probes, &probe{
			name: name, id: id, form: t.Form.Name, sites: t.Form.Sites, first: t.Round, end: end, measure: measure,
		})
	}
	addBias := func(name, id string, a biasCheck) {
		a.seed = seed.Derive(name, 0)
		if a.Form == nil {
			a.Target = t
		}
		add(name, id, a.measure)
		probes[len(probes)-1].bias = &a
	}
	fixed := func(family []diffusion.Difference) func(ciphers.Params) []diffusion.Difference {
		return func(ciphers.Params) []diffusion.Difference { return family }
	}

	addBias(TwoBitDifferences, "two-bit", biasCheck{family: fixed(differences.Pairs(t.Flips, familyLimit(t)))})
	addBias(CompressedDifferences, "compressed", biasCheck{family: func(p ciphers.Params) []diffusion.Difference { return compressed(t, p) }})
	if words := unscoredSecrets(t.Form); len(words) > 0 {
		addBias(KeyDifferences, "key", biasCheck{family: fixed(diffusion.FormBits(t.Form, words))})
	}
	if form := t.Form.Backward(); form != nil {
		backward := scoring.NewTarget(form)
		backward.Boost, backward.Work = t.Boost, t.Work
		addBias(Backward, "backward", biasCheck{Target: backward, family: fixed(backward.Flips)})
	}
	addBias(OutputPairs, "pairs", biasCheck{family: fixed(t.Flips), pairs: true})
	addBias(SparseInputs, "sparse", biasCheck{family: fixed(t.Flips), shape: diffusion.Sparse})
	addBias(DenseInputs, "dense", biasCheck{family: fixed(t.Flips), shape: diffusion.Dense})
	addBias(RepeatedInputs, "repeated", biasCheck{family: fixed(t.Flips), shape: diffusion.Repeated})
	add(SuiteReduced, "suite", func(ctx context.Context, params ciphers.Params, rounds int) (Outcome, error) {
		return reducedSuite(ctx, t.Form, params, rounds, seed.Derive(SuiteReduced, 0))
	})
	return probes
}

// unscoredSecrets lists the key words that the score does not flip. State words
// count only in a permutation: elsewhere a form may ignore some of their bits.
func unscoredSecrets(form *ciphers.Form) []int {
	return slices.DeleteFunc(numeric.UpTo(len(form.Inputs)), func(word int) bool {
		role := form.Inputs[word].Role
		secret := role == ciphers.Key || role == ciphers.State && form.Invertible
		return !secret || slices.Contains(form.Flips, word)
	})
}

func familyLimit(t scoring.Target) int {
	if t.Work > 1 {
		return max(maxFamily/t.Work/int(t.Boost), leastFamily)
	}
	return maxFamily
}

func compressed(t scoring.Target, params ciphers.Params) []diffusion.Difference {
	var used ciphers.Params
	for _, site := range t.Form.Sites {
		used = append(used, params[site])
	}
	return differences.Sample(differences.Compressed[diffusion.Difference](used, int(t.Form.Width), len(t.Form.Inputs), t.Form.Flips), familyLimit(t))
}

func (a *biasCheck) at(params ciphers.Params, rounds int, purpose string) (diffusion.Experiment, error) {
	e, err := a.Experiment(scoring.Parametric(a.Form, params), rounds, a.seed.Derive(purpose, 0))
	e.Shape = a.shape
	return e, err
}

func (a *biasCheck) measure(ctx context.Context, params ciphers.Params, rounds int) (Outcome, error) {
	// Suspects have the worst cell now, or had spread the least one round before.
	// The second finds a bias too faint for the screen to see.
	family := a.family(params)
	before, err := a.screen(ctx, params, max(rounds-1, 1), family)
	if err != nil {
		return Outcome{}, err
	}
	now, err := a.screen(ctx, params, rounds, family)
	if err != nil {
		return Outcome{}, err
	}
	e, err := a.at(params, rounds, "confirm")
	if err != nil {
		return Outcome{}, err
	}
	e.Differences = nil
	for _, i := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(now.worst, before.slowest)))) {
		e.Differences = append(e.Differences, family[i])
	}
	samples := confirmSamples
	if a.pairs {
		samples = pairSamples
	}
	peak, err := a.peak(ctx, e, uint64(samples/a.Work))
	return Outcome{Bias: &peak}, err
}

func (a *biasCheck) peak(ctx context.Context, e diffusion.Experiment, samples uint64) (diffusion.Peak, error) {
	if a.pairs {
		return e.WorstPair(ctx, int(samples))
	}
	var m diffusion.Matrix
	if err := e.Count(ctx, &m, samples); err != nil {
		return diffusion.Peak{}, err
	}
	return e.Peak(&m), nil
}

func (a *biasCheck) screen(ctx context.Context, params ciphers.Params, rounds int, family []diffusion.Difference) (screening, error) {
	if a.last.rounds == rounds && slices.Equal(a.last.params, params) {
		return a.last, nil
	}
	e, err := a.at(params, rounds, "screen")
	if err != nil {
		return screening{}, err
	}
	var m diffusion.Matrix
	var worst, squares []float64
	for e.Differences = range slices.Chunk(family, screenRows) {
		if err := e.Count(ctx, &m, suspectSamples*a.Boost); err != nil {
			return screening{}, err
		}
		for i := range m.Rows() {
			bias, _, _ := m.Row(i).Worst()
			worst, squares = append(worst, bias), append(squares, m.Row(i).MeanSquare())
		}
	}
	keep := suspects
	if a.pairs {
		keep = pairSuspects
	}
	a.last = screening{params, rounds, numeric.Greatest(worst, keep), numeric.Greatest(squares, keep)}
	return a.last, nil
}
