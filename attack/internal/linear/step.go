package linear

import (
	"math/bits"

	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/spec"
)

// step is a rule whose operands are earlier steps, or else graph.None if they are out of reach.
type step struct {
	kind spec.Kind
	a, b int
	// n is a shift, or with constant set the bits of a that pass.
	n        uint64
	constant bool
	// transposed carries masks through a site.
	transposed drt.Op
}

// approximation writes a parity of a step as one of its operands, with correlation ±2^−weight.
// Toggling any bit of free in both masks gives another that is as good.
type approximation struct {
	a, b, free uint64
}

func (a approximation) weight() int { return bits.OnesCount64(a.free) }

func (s step) approximate(mask, word uint64) approximation {
	switch s.kind {
	case spec.KindXor:
		return approximation{a: mask, b: mask}
	case spec.KindShl:
		return approximation{a: mask >> s.n}
	case spec.KindShr:
		return approximation{a: mask << s.n & word}
	case spec.KindSite:
		return approximation{a: s.transposed.Apply(mask)}
	case spec.KindUndoSite:
		return approximation{a: s.transposed.Invert(mask)}
	case spec.KindAdd, spec.KindSub:
		return approximateSum(mask)
	}
	if s.constant {
		return approximation{a: mask & s.n}
	}
	// A bit of an AND or an OR agrees with either operand three times in four.
	return approximation{a: mask, free: mask}
}

// approximateSum follows the carry down from each masked bit. A carry is the majority of the three bits
// below it, so it agrees three times in four with either operand's bit. If the sum's bit there is
// masked too, the carry into that bit serves instead, and cancels.
func approximateSum(mask uint64) approximation {
	a := approximation{a: mask, b: mask}
	for rest := mask; rest > 1; {
		below := uint64(1) << (bits.Len64(rest) - 2)
		a.a ^= below &^ mask
		a.free |= below
		rest &= below - 1
	}
	return a
}
