package neon

import (
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/internal/dataflow"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/arm64"
)

// opcode is an instruction on lanes of one size.
type opcode struct {
	arm64.Op
	lane arm64.Lane
}

// Commutes is of no use where no argument can be in memory.
func (opcode) Commutes() bool  { return false }
func (o opcode) InPlace() bool { return o.Op == arm64.InsertRight }

// onWords returns the instruction for lanes of the kernel's words.
func (k *kernel) onWords(op arm64.Op) opcode { return opcode{op, arm64.LaneOf(int(k.word))} }

func (k *kernel) Word() drt.Width     { return k.word }
func (k *kernel) Operators() []drt.Op { return k.ops }

func (k *kernel) constant(words ...uint32) *value {
	return k.Leaf(at(constants, k.Constant(words...)), false)
}

func (k *kernel) Splat(word uint64) *value {
	for size := k.word; size < 64; size *= 2 {
		word |= word << size
	}
	return k.constant(uint32(word), uint32(word>>32))
}

var binaryOps = map[spec.Kind]arm64.Op{
	spec.KindAdd: arm64.Add, spec.KindSub: arm64.Sub, spec.KindMul: arm64.Mul, spec.KindAnd: arm64.And, spec.KindOr: arm64.Or, spec.KindAndNot: arm64.AndNot,
}

func (k *kernel) Binary(kind spec.Kind, a, b *value) *value {
	if kind != spec.KindMul || k.word < 64 {
		return k.Apply(k.onWords(binaryOps[kind]), a, b)
	}
	// There is no product of 64-bit lanes. It is that of the low halves, and the two crossed ones above it.
	half := func(op arm64.Op, args ...*value) *value { return k.Apply(opcode{op, arm64.S}, args...) }
	crossed := half(arm64.WidenPairs, half(arm64.Mul, a, half(arm64.Reverse64, b)))
	return k.Binary(spec.KindAdd, half(arm64.MulLow, half(arm64.Narrow, a), half(arm64.Narrow, b)), k.Shift(spec.KindShl, crossed, 32))
}

func (k *kernel) Xor(terms ...*value) *value {
	sum := terms[0]
	for _, term := range terms[1:] {
		sum = k.Apply(k.onWords(arm64.Xor), sum, term)
	}
	return sum
}

func (k *kernel) Shift(kind spec.Kind, x *value, by int) *value {
	switch {
	case by == 0: // No instruction shifts right by 0, or either way past the word.
		return x
	case by >= int(k.word):
		return k.Splat(0)
	case kind == spec.KindShl:
		return k.ApplyWith(k.onWords(arm64.ShiftLeft), by, x)
	}
	return k.ApplyWith(k.onWords(arm64.ShiftRight), by, x)
}

func (k *kernel) Row(row int) *value { return k.Leaf(at(shifts, 32*row), false) }

func (k *kernel) ShiftByRow(kind spec.Kind, x *value, row int) *value {
	return k.Apply(k.onWords(arm64.ShiftBy), x, k.Leaf(k.amounts[dataflow.RowShift{Kind: kind, Row: row}], false))
}

func (k *kernel) Rotate(x *value, left int) *value {
	switch {
	case k.word == 32 && left == 16:
		return k.Apply(opcode{arm64.Reverse32, arm64.H}, x)
	case left%8 == 0:
		return k.Apply(k.onWords(arm64.Shuffle), x, k.constant(dataflow.RotatedBytes(k.word, left)...))
	}
	return k.ApplyWith(k.onWords(arm64.InsertRight), int(k.word)-left, k.Shift(spec.KindShl, x, left), x)
}

func (k *kernel) FoldSquare(x *value) *value {
	low, high := k.Apply(k.onWords(arm64.MulLow), x, x), k.Apply(k.onWords(arm64.MulHigh), x, x)
	return k.Xor(k.Apply(k.onWords(arm64.Evens), low, high), k.Apply(k.onWords(arm64.Odds), low, high))
}

// firstTemporary is the lowest register that narrow overwrites.
const firstTemporary = 10

// narrow sets to from e, for the kernels that choose their own registers. Variable i is in registers[i].
func (k *kernel) narrow(to arm64.V, e *spec.Expr, registers map[int]arm64.V) {
	vars, where, next := dataflow.Variables{}, map[*value]int{}, firstTemporary
	for i, r := range registers {
		vars[i] = &value{}
		where[vars[i]] = int(r)
	}
	result := dataflow.Lower(k, e, vars)
	for _, v := range k.Take() {
		var sources []int
		for _, arg := range v.Args {
			if _, held := where[arg]; !held {
				where[arg], next = next, next+1
				k.Fetch(*arg.Memory, false, where[arg])
			}
			sources = append(sources, where[arg])
		}
		switch {
		case v.Op.InPlace():
			where[v] = sources[0]
		case v == result:
			where[v] = int(to)
		default:
			where[v], next = next, next+1
		}
		k.Compute(v, sources, nil, where[v])
	}
	if where[result] != int(to) {
		k.Move(where[result], int(to))
	}
}
