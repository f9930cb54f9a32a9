package vector

import (
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/must"
)

// variables holds the current value of each variable of a program.
type variables map[int]*value

// lower appends the instructions that compute e.
func (k *kernel) lower(e *spec.Expr, vars variables) *value {
	switch e.Kind {
	case spec.KindVar:
		return vars[int(e.N)]
	case spec.KindConst:
		return k.splat(e.Constant())
	case spec.KindXor, spec.KindSite:
		return k.xor(k.terms(e, vars)...)
	}
	a := k.lower(e.A, vars)
	switch e.Kind {
	case spec.KindAdd:
		return k.apply(sized[k.word].add, a, k.lower(e.B, vars))
	case spec.KindSub:
		return k.apply(sized[k.word].sub, a, k.lower(e.B, vars))
	case spec.KindMul:
		return k.multiply(a, k.lower(e.B, vars))
	case spec.KindAnd:
		return k.apply(opAnd, a, k.lower(e.B, vars))
	case spec.KindOr:
		return k.apply(opOr, a, k.lower(e.B, vars))
	case spec.KindAndNot:
		return k.apply(opNotAnd, k.lower(e.B, vars), a)
	case spec.KindShl:
		return k.shiftLeft(a, int(e.N))
	case spec.KindShr:
		return k.shiftRight(a, int(e.N))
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
	return k.operator(k.ops[site], x)
}

func (k *kernel) operator(op drt.Op, x *value) []*value {
	switch {
	case op.IsRotation() && k.evex:
		return []*value{k.applyImm(sized[k.word].rotl, op.Left(), x)}
	case op.IsRotation() && op.Left()%8 == 0:
		order, size := make([]uint32, 8), int(k.word)/8
		for i := range 32 {
			order[i/4] |= uint32(i%16/size*size+(i+op.Right()/8)%size) << (i % 4 * 8)
		}
		return []*value{k.apply(opShuffleBytes, x, k.leaf(k.file.constant(order...), false))}
	}
	return []*value{k.shiftLeft(x, op.Left()), k.shiftRight(x, op.Right())}
}

func (k *kernel) shiftLeft(x *value, by int) *value {
	if x = k.applyImm(sized[k.word].shl, by, x); k.word == 8 {
		return k.apply(opAnd, x, k.splat(0xff<<by&0xff))
	}
	return x
}

func (k *kernel) shiftRight(x *value, by int) *value {
	if x = k.applyImm(sized[k.word].shr, by, x); k.word == 8 {
		return k.apply(opAnd, x, k.splat(0xff>>by))
	}
	return x
}

func (k *kernel) multiply(a, b *value) *value {
	ops := sized[k.word]
	switch k.word {
	case 8: // The low bytes of the 16-bit products, of the even bytes and then of the odd.
		even := k.applyImm(ops.shr, 8, k.applyImm(ops.shl, 8, k.apply(ops.mul, a, b)))
		odd := k.applyImm(ops.shl, 8, k.apply(ops.mul, k.applyImm(ops.shr, 8, a), k.applyImm(ops.shr, 8, b)))
		return k.xor(even, odd)
	case 64: // From three products of 32-bit halves.
		cross := k.apply(ops.add, k.apply(ops.mul, k.shiftRight(a, 32), b), k.apply(ops.mul, a, k.shiftRight(b, 32)))
		return k.apply(ops.add, k.apply(ops.mul, a, b), k.shiftLeft(cross, 32))
	}
	return k.apply(ops.mul, a, b)
}

// undoOperator follows drt.Op.Invert.
func (k *kernel) undoOperator(op drt.Op, y *value) *value {
	if op.IsRotation() {
		return k.xor(k.operator(must.Get(drt.Rotation(k.word, op.Right())), y)...)
	}
	down, up, downward := k.shiftRight(y, op.Left()), k.shiftLeft(y, op.Right()), uint64(1)<<op.Right()-1
	for stride := op.Left() + op.Right(); stride < int(k.word); stride *= 2 {
		down, up, downward = k.xor(down, k.shiftRight(down, stride)), k.xor(up, k.shiftLeft(up, stride)), downward|downward<<stride
	}
	return k.xor(up, k.apply(opAnd, k.xor(up, down), k.splat(downward)))
}

// undoSite follows drt.Op.Invert. A stride of 32 or more shifts everything out,
// so one sequence serves every period.
func (k *kernel) undoSite(site int, y *value) *value {
	if k.ops != nil {
		return k.undoOperator(k.ops[site], y)
	}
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
