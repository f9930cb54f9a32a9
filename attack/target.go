package attack

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/drtsearch/drtsearch/attack/internal/graph"
	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/must"
	"github.com/drtsearch/drtsearch/internal/numeric"
)

// Target is what is attacked. It is safe for concurrent use.
type Target struct {
	cipher      *ciphers.Cipher
	form        *ciphers.Form
	description spec.Form
	params      ciphers.Params
}

func (t *Target) width() int { return int(t.form.Width) }

// halves is the number of ciphers.Lanes in a word.
func (t *Target) halves() int { return max(1, t.width()/32) }

// ChosenBits is the number of input bits that the attacker chooses. No attack may need more pairs than those give.
func (t *Target) ChosenBits() int { return len(t.description.Flips) * t.width() }

func (t *Target) roundsError(rounds int) error {
	return fmt.Errorf("form %s of %s takes 1 to %d rounds, not %d", t.form.Name, t.cipher.Name, t.form.MaxRounds, rounds)
}

func (t *Target) unroll(rounds int) graph.Rounds { return graph.Unroll(t.description.Program, rounds) }

// kernel computes expressions in the nodes of a graph.
func (t *Target) kernel(g *graph.Graph, outputs ...*spec.Expr) ciphers.Kernel {
	return must.Get(t.cipher.ProgramKernel(g.Program(outputs), t.params, 1))
}

// termsOf puts a mask, which has one entry an output, on the outputs' nodes.
func termsOf(outputs []int, mask []uint64) (terms []graph.Term) {
	for i, m := range mask {
		if m != 0 {
			terms = append(terms, graph.Term{Node: outputs[i], Mask: m})
		}
	}
	return terms
}

// outputWords are the numbers by which users know the outputs.
func (t *Target) outputWords() []int {
	if t.form.OutputWords != nil {
		return t.form.OutputWords
	}
	return numeric.UpTo(len(t.description.Program.Outputs))
}

func (t *Target) pattern(round int, difference diffusion.Difference, mask []uint64) Pattern {
	p := Pattern{Round: round}
	for _, b := range difference.Bits() {
		p.Difference = append(p.Difference, diffusion.Bit{Word: b.Word / t.halves(), Bit: b.Word%t.halves()*32 + b.Bit})
	}
	for i, word := range t.outputWords() {
		for m := mask[i]; m != 0; m &= m - 1 {
			p.Mask = append(p.Mask, diffusion.Bit{Word: word, Bit: bits.TrailingZeros64(m)})
		}
	}
	return p
}

func (t *Target) maskOf(bits diffusion.Bits) ([]uint64, error) {
	words := t.outputWords()
	mask := make([]uint64, len(words))
	for _, b := range bits {
		i := slices.Index(words, b.Word)
		if i < 0 || b.Bit < 0 || b.Bit >= t.width() {
			return nil, fmt.Errorf("the mask has %v, but the outputs are words %v, with bits 0 to %d", b, words, t.width()-1)
		}
		mask[i] ^= 1 << b.Bit
	}
	return mask, nil
}

// Validate returns an error unless the pattern fits the target.
func (t *Target) Validate(p Pattern) error {
	_, err := t.leadOf(p)
	return err
}

// lead is a pattern, with the size that its bias is thought to have.
type lead struct {
	round      int
	difference diffusion.Difference
	mask       []uint64
	bias       float64
}

func (t *Target) leadOf(p Pattern) (l lead, err error) {
	if l.round = p.Round; p.Round < 1 || p.Round > t.form.MaxRounds {
		return l, t.roundsError(p.Round)
	}
	if l.difference, err = p.Difference.In(t.form); err != nil {
		return l, err
	}
	if l.mask, err = t.maskOf(p.Mask); err == nil && (slices.Max(l.difference) == 0 || slices.Max(l.mask) == 0) {
		err = fmt.Errorf("a pattern needs a bit in both its difference and its mask, as in %d:0", t.description.Flips[0])
	}
	return l, err
}
