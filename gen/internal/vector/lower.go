package vector

import (
	"math/bits"

	"github.com/drtsearch/drtsearch/gen/spec"
)

// variables holds the current value of each variable of a program.
type variables map[int]*value

// lower appends the instructions that compute e.
func (k *kernel) lower(e *spec.Expr, vars variables) *value {
	switch e.Kind {
	case spec.KindVar:
		return vars[int(e.N)]
	case spec.KindConst:
		return k.splat(e.N)
	case spec.KindXor, spec.KindSite:
		return k.xor(k.terms(e, vars)...)
	}
	a := k.lower(e.A, vars)
	switch e.Kind {
	case spec.KindAdd:
		return k.apply(opAdd, a, k.lower(e.B, vars))
	case spec.KindSub:
		return k.apply(opSub, a, k.lower(e.B, vars))
	case spec.KindAndNot:
		return k.apply(opNotAnd, k.lower(e.B, vars), a)
	case spec.KindShl:
		return k.applyImm(opShl, int(e.N), a)
	case spec.KindShr:
		return k.applyImm(opShr, int(e.N), a)
	case spec.KindUndoSite:
		return k.undoSite(int(e.N), a)
	case spec.KindFoldSquare:
		return k.foldSquare(a)
	}
	panic("vector: unknown kind of expression")
}

// terms returns values whose XOR is e, so that an operator's own XOR can merge with those around it.
func (k *kernel) terms(e *spec.Expr, vars variables) []*value {
	switch e.Kind {
	case spec.KindXor:
		return append(k.terms(e.A, vars), k.terms(e.B, vars)...)
	case spec.KindSite:
		return k.site(int(e.N), k.lower(e.A, vars))
	}
	return []*value{k.lower(e, vars)}
}

func (k *kernel) xor(terms ...*value) *value {
	const threeWayXor = 0x96
	sum, rest := terms[0], terms[1:]
	for ; k.evex && len(rest) >= 2; rest = rest[2:] {
		sum = k.applyImm(opXor3, threeWayXor, sum, rest[0], rest[1])
	}
	for _, term := range rest {
		sum = k.apply(opXor, sum, term)
	}
	return sum
}

func (k *kernel) shiftRow(site, row int) *value {
	return k.row(at(k.shifts, 32*(site*spec.RowsPerSite+row)))
}

// site returns the terms of an operator.
func (k *kernel) site(site int, x *value) []*value {
	if k.ops == nil {
		return []*value{
			k.apply(opShlBy, x, k.shiftRow(site, spec.RowLeft)),
			k.apply(opShrBy, x, k.shiftRow(site, spec.RowRight)),
		}
	}
	op := k.ops[site]
	switch {
	case op.IsRotation() && k.evex:
		return []*value{k.applyImm(opRotl, op.Left(), x)}
	case op.IsRotation() && op.Left()%8 == 0:
		order := make([]uint32, 8)
		for i := range order {
			order[i] = bits.RotateLeft32(0x03020100+0x04040404*uint32(i%4), op.Left())
		}
		return []*value{k.apply(opShuffleBytes, x, k.leaf(k.file.constant(order...), false))}
	}
	return []*value{k.applyImm(opShl, op.Left(), x), k.applyImm(opShr, op.Right(), x)}
}

// undoSite follows drt.Op.Invert. A stride of 32 or more shifts everything out,
// so one sequence serves every period. Inverses are always parametric.
func (k *kernel) undoSite(site int, y *value) *value {
	down := k.apply(opShrBy, y, k.shiftRow(site, spec.RowLeft))
	up := k.apply(opShlBy, y, k.shiftRow(site, spec.RowRight))
	for i := range spec.Strides {
		stride := k.shiftRow(site, spec.RowStride+i)
		down = k.xor(down, k.apply(opShrBy, down, stride))
		up = k.xor(up, k.apply(opShlBy, up, stride))
	}
	return k.xor(up, k.apply(opAnd, k.xor(up, down), k.shiftRow(site, spec.RowDownward)))
}

// Selectors of opShuffleWords, and of AVX-512's opShuffle128.
const (
	evenElements = 0b10_00_10_00
	oddElements  = 0b11_01_11_01
)

func (k *kernel) foldSquare(x *value) *value {
	low, high := k.apply(opLow32, x, x), k.apply(opHigh32, x, x)
	low, high = k.apply(opMultiply, low, low), k.apply(opMultiply, high, high)
	return k.xor(k.applyImm(opShuffleWords, evenElements, low, high), k.applyImm(opShuffleWords, oddElements, low, high))
}
