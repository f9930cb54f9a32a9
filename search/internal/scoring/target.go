package scoring

import (
	"math/bits"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/differences"
)

// Target is a reduced form and the round at which it is scored.
type Target struct {
	Form  *ciphers.Form
	Round int
	Boost uint64 // multiplies the samples of every stage, for a form whose signal is faint
	Work  int    // of a design: see Work
	// Flips has each bit that the attacker chooses. The search itself flips only sampled.
	Flips, sampled []diffusion.Difference
}

// maxSampled bounds the cost of scoring a candidate, however many bits can be chosen.
const maxSampled = 128

// Work is roughly what one evaluation of a design costs, as a power of two times Salsa20's.
// A small state saves nothing, and 64-bit words double it: they take more rounds to mix.
func Work(form *ciphers.Form) int {
	const usualOutputs, most = 16, 64
	return min(most, 1<<bits.Len(uint(form.Outputs-1)/usualOutputs)*max(1, int(form.Width)/32))
}

// NewTarget returns a form's target before its round is chosen.
func NewTarget(form *ciphers.Form) Target {
	flips := diffusion.FormBits(form, form.Flips)
	t := Target{form, 1, 1, 1, flips, flips}
	if len(flips) > maxSampled {
		// Top bits come first: no carry spreads them, so they are the likeliest to be slow.
		t.sampled = differences.Shuffled(flips)
		place := func(d diffusion.Difference) int {
			word := slices.IndexFunc(d, func(mask uint32) bool { return mask != 0 })
			if bits.Len32(d[word])+word%2*32*int(form.Width/64) == int(form.Width) {
				return 0
			}
			return 1
		}
		slices.SortStableFunc(t.sampled, func(a, b diffusion.Difference) int { return place(a) - place(b) })
		t.sampled = t.sampled[:maxSampled]
	}
	return t
}

// Experiment flips each bit that the attacker chooses in turn.
func (t Target) Experiment(kernels KernelSource, rounds int, seed diffusion.Seed) (diffusion.Experiment, error) {
	kernel, err := kernels(rounds)
	return diffusion.OfForm(t.Form, kernel, t.Flips, seed), err
}

func (t Target) sampledExperiment(kernels KernelSource, rounds int, seed diffusion.Seed) (diffusion.Experiment, error) {
	t.Flips = t.sampled
	return t.Experiment(kernels, rounds, seed)
}
