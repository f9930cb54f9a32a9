package x86

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/internal/dataflow"
	"github.com/drtsearch/drtsearch/gen/spec"
)

func (k *kernel) Word() drt.Width     { return k.word }
func (k *kernel) Operators() []drt.Op { return k.ops }

// eightWords is the leaf for so many equal ones.
func (k *kernel) eightWords(mem operand.Mem) *value { return k.leaf(mem, k.evex) }

func (k *kernel) Splat(word uint64) *value {
	if k.word == 64 { // The bitwise instructions would broadcast 32 bits.
		return k.leaf(k.file.constant(slices.Repeat([]uint32{uint32(word), uint32(word >> 32)}, k.width()/8)...), false)
	}
	for size := k.word; size < 32; size *= 2 {
		word |= word << size
	}
	return k.eightWords(k.file.constant(slices.Repeat([]uint32{uint32(word)}, 8)...))
}

func (k *kernel) Binary(kind spec.Kind, a, b *value) *value {
	switch kind {
	case spec.KindMul:
		return k.multiply(a, b)
	case spec.KindAndNot:
		return k.Apply(opNotAnd, b, a)
	}
	return k.Apply(map[spec.Kind]*opcode{spec.KindAdd: sized[k.word].add, spec.KindSub: sized[k.word].sub, spec.KindAnd: opAnd, spec.KindOr: opOr}[kind], a, b)
}

func (k *kernel) Shift(kind spec.Kind, x *value, by int) *value {
	op, kept := sized[k.word].shl, uint64(0xff<<by&0xff)
	if kind == spec.KindShr {
		op, kept = sized[k.word].shr, 0xff>>by
	}
	if x = k.ApplyWith(op, by, x); k.word == 8 {
		return k.Apply(opAnd, x, k.Splat(kept))
	}
	return x
}

func (k *kernel) Row(row int) *value { return k.eightWords(at(k.shifts, 32*row)) }

// prepareAmounts copies the amounts of a parametric AVX2 kernel's shifts to the frame, and returns the bytes that they take. One
// amount for all lanes is twice as fast on AMD's early Zen cores as one for each, and from memory it costs Intel's no more.
func (k *kernel) prepareAmounts(steps []spec.Step, frame reg.Register) (bytes int) {
	if k.ops != nil || k.evex {
		return 0
	}
	k.amounts = map[int]*value{}
	for _, shift := range dataflow.RowShifts(steps) {
		if k.amounts[shift.Row] == nil {
			k.VMOVD(at(k.shifts, 32*shift.Row), reg.X0)
			k.VMOVDQU(reg.X0, at(frame, bytes))
			k.amounts[shift.Row], bytes = k.leaf(at(frame, bytes), false), bytes+16
			k.amounts[shift.Row].Unloadable = true
		}
	}
	return (bytes + 63) &^ 63
}

func (k *kernel) ShiftByRow(kind spec.Kind, x *value, row int) *value {
	if amount := k.amounts[row]; amount != nil {
		return k.Apply(map[spec.Kind]*opcode{spec.KindShl: sized[32].shl, spec.KindShr: sized[32].shr}[kind], x, amount)
	}
	return k.Apply(map[spec.Kind]*opcode{spec.KindShl: opShlBy, spec.KindShr: opShrBy}[kind], x, k.Row(row))
}

func (k *kernel) Rotate(x *value, left int) *value {
	switch {
	case k.evex:
		return k.ApplyWith(sized[k.word].rotl, left, x)
	case left%8 == 0:
		order := slices.Repeat(dataflow.RotatedBytes(k.word, left), 2)
		return k.Apply(opShuffleBytes, x, k.leaf(k.file.constant(order...), false))
	}
	return nil
}

func (k *kernel) Xor(terms ...*value) *value {
	const threeWayXor = 0x96
	sum, rest := terms[0], terms[1:]
	for ; k.evex && len(rest) >= 2; rest = rest[2:] {
		sum = k.ApplyWith(opXor3, threeWayXor, sum, rest[0], rest[1])
	}
	for _, term := range rest {
		sum = k.Apply(opXor, sum, term)
	}
	return sum
}

func (k *kernel) multiply(a, b *value) *value {
	ops := sized[k.word]
	switch k.word {
	case 8: // The low bytes of the 16-bit products, of the even bytes and then of the odd.
		even := k.ApplyWith(ops.shr, 8, k.ApplyWith(ops.shl, 8, k.Apply(ops.mul, a, b)))
		odd := k.ApplyWith(ops.shl, 8, k.Apply(ops.mul, k.ApplyWith(ops.shr, 8, a), k.ApplyWith(ops.shr, 8, b)))
		return k.Xor(even, odd)
	case 64: // From three products of 32-bit halves.
		cross := k.Apply(ops.add, k.Apply(ops.mul, k.Shift(spec.KindShr, a, 32), b), k.Apply(ops.mul, a, k.Shift(spec.KindShr, b, 32)))
		return k.Apply(ops.add, k.Apply(ops.mul, a, b), k.Shift(spec.KindShl, cross, 32))
	}
	return k.Apply(ops.mul, a, b)
}

// Selectors of opShuffleWords, and of AVX-512's opShuffle128.
const (
	evenElements = 0b10_00_10_00
	oddElements  = 0b11_01_11_01
)

func (k *kernel) FoldSquare(x *value) *value {
	low, high := k.Apply(opLow32, x, x), k.Apply(opHigh32, x, x)
	low, high = k.Apply(opMultiply, low, low), k.Apply(opMultiply, high, high)
	return k.Xor(k.ApplyWith(opShuffleWords, evenElements, low, high), k.ApplyWith(opShuffleWords, oddElements, low, high))
}
