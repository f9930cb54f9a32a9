package search

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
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

// attack is a family of differences into one function.
type attack struct {
	target
	family   func(ciphers.Params) []diffusion.Difference
	shape    diffusion.Shape
	backward bool
	pairs    bool
	seed     diffusion.Seed
}

// probes lists the checks that apply to the form.
func (t target) probes(seed diffusion.Seed) []*probe {
	var probes []*probe
	add := func(check Check, measure func(context.Context, ciphers.Params, int) (Outcome, error)) {
		probes = append(probes, &probe{
			check: check, form: t.form.Name, sites: t.form.Sites, first: t.round, end: t.form.MaxRounds + 1, measure: measure,
		})
	}
	addAttack := func(check Check, a attack) {
		a.target, a.seed = t, seed.Derive(string(check), 0)
		add(check, a.measure)
	}
	fixed := func(differences []diffusion.Difference) func(ciphers.Params) []diffusion.Difference {
		return func(ciphers.Params) []diffusion.Difference { return differences }
	}

	addAttack(TwoBitDifferences, attack{family: fixed(pairsOf(t.flips))})
	addAttack(CompressedDifferences, attack{family: t.compressed})
	if words := unscoredSecrets(t.form); len(words) > 0 {
		addAttack(KeyDifferences, attack{family: fixed(diffusion.SingleBits(len(t.form.Inputs), words))})
	}
	if t.form.Invertible {
		addAttack(Backward, attack{family: fixed(diffusion.SingleBits(t.form.Outputs, upTo(t.form.Outputs))), backward: true})
	}
	addAttack(OutputPairs, attack{family: fixed(t.flips), pairs: true})
	addAttack(SparseInputs, attack{family: fixed(t.flips), shape: diffusion.Sparse})
	addAttack(DenseInputs, attack{family: fixed(t.flips), shape: diffusion.Dense})
	addAttack(RepeatedInputs, attack{family: fixed(t.flips), shape: diffusion.Repeated})
	add(SuiteReduced, func(ctx context.Context, params ciphers.Params, rounds int) (Outcome, error) {
		return reducedSuite(ctx, t.form, params, rounds, seed.Derive(string(SuiteReduced), 0))
	})
	return probes
}

func upTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

// unscoredSecrets lists the key words that the score does not flip. State words
// count only in a permutation: elsewhere a form may ignore some of their bits.
func unscoredSecrets(form *ciphers.Form) []int {
	return slices.DeleteFunc(upTo(len(form.Inputs)), func(word int) bool {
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
func (t target) compressed(params ciphers.Params) []diffusion.Difference {
	var masks []uint32
	for _, site := range t.form.Sites {
		for bit := range int(wordBits) {
			masks = append(masks, uint32(params[site].Invert(1<<bit)))
		}
	}
	slices.SortFunc(masks, func(a, b uint32) int {
		return cmp.Or(cmp.Compare(bits.OnesCount32(a), bits.OnesCount32(b)), cmp.Compare(a, b))
	})
	var differences []diffusion.Difference
	for _, mask := range slices.Compact(masks) {
		for _, word := range t.form.Flips {
			d := make(diffusion.Difference, len(t.form.Inputs))
			d[word] = mask
			differences = append(differences, d)
		}
	}
	return differences
}

func (a attack) at(params ciphers.Params, rounds int, purpose string) (diffusion.Experiment, error) {
	kernels := parametric(a.form, params)
	if a.backward {
		kernels = func(rounds int) (ciphers.Kernel, error) { return a.form.Inverse(params, rounds) }
	}
	e, err := a.experiment(kernels, rounds, a.seed.Derive(purpose, 0))
	if a.backward {
		e.Inputs = slices.Repeat([]ciphers.Word{{Role: ciphers.State}}, a.form.Outputs)
	}
	e.Shape = a.shape
	return e, err
}

func (a attack) measure(ctx context.Context, params ciphers.Params, rounds int) (Outcome, error) {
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
func (a attack) screen(ctx context.Context, params ciphers.Params, rounds int, family []diffusion.Difference,
	keep int, suspicion func(row *diffusion.Matrix) float64,
) ([]int, error) {
	e, err := a.at(params, rounds, "screen")
	if err != nil {
		return nil, err
	}
	var m diffusion.Matrix
	scores := make([]float64, 0, len(family))
	for e.Differences = range slices.Chunk(family, screenRows) {
		if err := e.Count(ctx, &m, suspectSamples*a.boost); err != nil {
			return nil, err
		}
		for row := range m.Rows() {
			scores = append(scores, suspicion(m.Row(row)))
		}
	}
	order := upTo(len(family))
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(scores[j], scores[i]), cmp.Compare(i, j)) })
	return order[:min(keep, len(order))], nil
}
