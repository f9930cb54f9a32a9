package dataflow

import (
	"slices"

	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/must"
)

// Variables holds the current value of each variable of a program.
type Variables map[int]*Value

// Lower appends the instructions that compute e.
func Lower(m Operations, e *spec.Expr, vars Variables) *Value {
	switch e.Kind {
	case spec.KindVar:
		return vars[int(e.N)]
	case spec.KindConst:
		return m.Splat(e.Constant())
	case spec.KindXor, spec.KindSite:
		return m.Xor(terms(m, e, vars)...)
	}
	a := Lower(m, e.A, vars)
	switch e.Kind {
	case spec.KindShl, spec.KindShr:
		return m.Shift(e.Kind, a, int(e.N))
	case spec.KindUndoSite:
		return undoSite(m, int(e.N), a)
	case spec.KindFoldSquare:
		return m.FoldSquare(a)
	}
	return m.Binary(e.Kind, a, Lower(m, e.B, vars))
}

// terms returns values whose XOR is e, so that an operator's own XOR can merge with those around it.
func terms(m Operations, e *spec.Expr, vars Variables) []*Value {
	switch e.Kind {
	case spec.KindXor:
		return append(terms(m, e.A, vars), terms(m, e.B, vars)...)
	case spec.KindSite:
		x, row := Lower(m, e.A, vars), int(e.N)*spec.RowsPerSite
		if ops := m.Operators(); ops != nil {
			return operator(m, ops[e.N], x)
		}
		return []*Value{m.ShiftByRow(spec.KindShl, x, row+spec.RowLeft), m.ShiftByRow(spec.KindShr, x, row+spec.RowRight)}
	}
	return []*Value{Lower(m, e, vars)}
}

func operator(m Operations, op drt.Op, x *Value) []*Value {
	if op.IsRotation() {
		if rotated := m.Rotate(x, op.Left()); rotated != nil {
			return []*Value{rotated}
		}
	}
	return []*Value{m.Shift(spec.KindShl, x, op.Left()), m.Shift(spec.KindShr, x, op.Right())}
}

// undoOperator follows drt.Op.Invert.
func undoOperator(m Operations, op drt.Op, y *Value) *Value {
	if op.IsRotation() {
		return m.Xor(operator(m, must.Get(drt.Rotation(m.Word(), op.Right())), y)...)
	}
	down, up, downward := m.Shift(spec.KindShr, y, op.Left()), m.Shift(spec.KindShl, y, op.Right()), uint64(1)<<op.Right()-1
	for stride := op.Left() + op.Right(); stride < int(m.Word()); stride *= 2 {
		down, up = m.Xor(down, m.Shift(spec.KindShr, down, stride)), m.Xor(up, m.Shift(spec.KindShl, up, stride))
		downward |= downward << stride
	}
	return m.Xor(up, m.Binary(spec.KindAnd, m.Xor(up, down), m.Splat(downward)))
}

// undoSite follows drt.Op.Invert. A stride of 32 or more shifts everything out,
// so one sequence serves every period.
func undoSite(m Operations, site int, y *Value) *Value {
	if ops := m.Operators(); ops != nil {
		return undoOperator(m, ops[site], y)
	}
	row := site * spec.RowsPerSite
	down, up := m.ShiftByRow(spec.KindShr, y, row+spec.RowLeft), m.ShiftByRow(spec.KindShl, y, row+spec.RowRight)
	for i := range spec.Strides {
		down = m.Xor(down, m.ShiftByRow(spec.KindShr, down, row+spec.RowStride+i))
		up = m.Xor(up, m.ShiftByRow(spec.KindShl, up, row+spec.RowStride+i))
	}
	return m.Xor(up, m.Binary(spec.KindAnd, m.Xor(up, down), m.Row(row+spec.RowDownward)))
}

// RowShift is a use of a row of the table as the amount of a shift.
type RowShift struct {
	Kind spec.Kind
	Row  int
}

// RowShifts lists those that Lower asks of a parametric machine for some steps, so that it can prepare them.
func RowShifts(steps []spec.Step) (all []RowShift) {
	for _, site := range spec.Sites(steps) {
		has := func(kind spec.Kind) bool {
			return slices.ContainsFunc(steps, func(s spec.Step) bool { return slices.Contains(s.Value.Numbers(kind), site) })
		}
		row := site * spec.RowsPerSite
		if has(spec.KindSite) {
			all = append(all, RowShift{spec.KindShl, row + spec.RowLeft}, RowShift{spec.KindShr, row + spec.RowRight})
		}
		if has(spec.KindUndoSite) {
			all = append(all, RowShift{spec.KindShr, row + spec.RowLeft}, RowShift{spec.KindShl, row + spec.RowRight})
			for i := range spec.Strides {
				all = append(all, RowShift{spec.KindShr, row + spec.RowStride + i}, RowShift{spec.KindShl, row + spec.RowStride + i})
			}
		}
	}
	return all
}

// RotatedBytes returns the words of a 16-byte shuffle that rotates each word left by whole bytes.
func RotatedBytes(width drt.Width, left int) []uint32 {
	order, size := make([]uint32, 4), int(width)/8
	for i := range 16 {
		order[i/4] |= uint32(i/size*size+(i+size-left/8)%size) << (i % 4 * 8)
	}
	return order
}
