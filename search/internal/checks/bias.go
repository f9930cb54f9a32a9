package checks

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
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

	pairSuspects = 4
	pairSamples  = 1 << 14
)

// biasCheck is a family of differences into one function.
type biasCheck struct {
	scoring.Target
	family   func(ciphers.Params) []diffusion.Difference
	shape    diffusion.Shape
	backward bool
	pairs    bool
	seed     diffusion.Seed
}

// formProbes lists the checks that apply to the form.
func formProbes(t scoring.Target, seed diffusion.Seed) []*probe {
	var probes []*probe
	add := func(name, id string, measure func(context.Context, ciphers.Params, int) (Outcome, error)) {
		probes = append(probes, &probe{
			name: name, id: id, form: t.Form.Name, sites: t.Form.Sites, first: t.Round, end: t.Form.MaxRounds + 1, measure: measure,
		})
	}
	addBias := func(name, id string, a biasCheck) {
		a.Target, a.seed = t, seed.Derive(name, 0)
		add(name, id, a.measure)
	}
	fixed := func(differences []diffusion.Difference) func(ciphers.Params) []diffusion.Difference {
		return func(ciphers.Params) []diffusion.Difference { return differences }
	}

	addBias(TwoBitDifferences, "two-bit", biasCheck{family: fixed(pairsOf(t.Flips))})
	addBias(CompressedDifferences, "compressed", biasCheck{family: func(p ciphers.Params) []diffusion.Difference { return compressed(t, p) }})
	if words := unscoredSecrets(t.Form); len(words) > 0 {
		addBias(KeyDifferences, "key", biasCheck{family: fixed(diffusion.SingleBits(len(t.Form.Inputs), words))})
	}
	if t.Form.Invertible {
		addBias(Backward, "backward", biasCheck{family: fixed(diffusion.SingleBits(t.Form.Outputs, numeric.UpTo(t.Form.Outputs))), backward: true})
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

func pairsOf(singles []diffusion.Difference) []diffusion.Difference {
	var pairs []diffusion.Difference
	for i, first := range singles {
		for _, second := range singles[:i] {
			pair := slices.Clone(first)
			for word, mask := range second {
				pair[word] ^= mask
			}
			pairs = append(pairs, pair)
		}
	}
	return pairs
}

// compressed puts, in each scored word, every mask that one of the operators
// maps to a single bit. For rotations these are the single bits.
func compressed(t scoring.Target, params ciphers.Params) []diffusion.Difference {
	var masks []uint32
	for _, site := range t.Form.Sites {
		for bit := range int(params[site].Width()) {
			masks = append(masks, uint32(params[site].Invert(1<<bit)))
		}
	}
	slices.SortFunc(masks, func(a, b uint32) int {
		return cmp.Or(cmp.Compare(bits.OnesCount32(a), bits.OnesCount32(b)), cmp.Compare(a, b))
	})
	var differences []diffusion.Difference
	for _, mask := range slices.Compact(masks) {
		for _, word := range t.Form.Flips {
			d := make(diffusion.Difference, len(t.Form.Inputs))
			d[word] = mask
			differences = append(differences, d)
		}
	}
	return differences
}

func (a biasCheck) at(params ciphers.Params, rounds int, purpose string) (diffusion.Experiment, error) {
	kernels := scoring.Parametric(a.Form, params)
	if a.backward {
		kernels = func(rounds int) (ciphers.Kernel, error) { return a.Form.Inverse(params, rounds) }
	}
	e, err := a.Experiment(kernels, rounds, a.seed.Derive(purpose, 0))
	if a.backward {
		e.Inputs = slices.Repeat([]ciphers.Word{{Role: ciphers.State}}, a.Form.Outputs)
	}
	e.Shape = a.shape
	return e, err
}

func (a biasCheck) measure(ctx context.Context, params ciphers.Params, rounds int) (Outcome, error) {
	family, keep := a.family(params), suspects
	if a.pairs {
		keep = pairSuspects
	}
	// Suspects have the worst cell now, or had spread the least one round before.
	// The second finds a bias too faint for the screen to see.
	chosen, err := a.screen(ctx, params, rounds, family, keep, func(row *diffusion.Matrix) float64 {
		worst, _, _ := row.Worst()
		return worst
	})
	if err != nil {
		return Outcome{}, err
	}
	slowest, err := a.screen(ctx, params, max(rounds-1, 1), family, keep, (*diffusion.Matrix).MeanSquare)
	if err != nil {
		return Outcome{}, err
	}
	e, err := a.at(params, rounds, "confirm")
	if err != nil {
		return Outcome{}, err
	}
	e.Differences = nil
	for _, i := range slices.Compact(slices.Sorted(slices.Values(append(chosen, slowest...)))) {
		e.Differences = append(e.Differences, family[i])
	}
	if a.pairs {
		peak, err := e.WorstPair(ctx, pairSamples)
		return Outcome{Bias: &peak}, err
	}
	var m diffusion.Matrix
	if err := e.Count(ctx, &m, confirmSamples); err != nil {
		return Outcome{}, err
	}
	return Outcome{Bias: new(e.Peak(&m))}, nil
}

// screen returns the indexes of the keep differences that are most suspect.
func (a biasCheck) screen(ctx context.Context, params ciphers.Params, rounds int, family []diffusion.Difference,
	keep int, suspicion func(row *diffusion.Matrix) float64,
) ([]int, error) {
	e, err := a.at(params, rounds, "screen")
	if err != nil {
		return nil, err
	}
	var m diffusion.Matrix
	scores := make([]float64, 0, len(family))
	for e.Differences = range slices.Chunk(family, screenRows) {
		if err := e.Count(ctx, &m, suspectSamples*a.Boost); err != nil {
			return nil, err
		}
		for row := range m.Rows() {
			scores = append(scores, suspicion(m.Row(row)))
		}
	}
	order := numeric.UpTo(len(family))
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(scores[j], scores[i]), cmp.Compare(i, j)) })
	return order[:min(keep, len(order))], nil
}
