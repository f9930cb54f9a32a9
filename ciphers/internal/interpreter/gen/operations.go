package main

import (
	"unsafe"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"

	"github.com/drtsearch/drtsearch/ciphers/internal/interpreter/instruction"
)

var layout instruction.Instruction

func (r *routine) operation(op instruction.Op) {
	row := func(field uintptr) Mem { return r.field(field, 1, r.rows) }
	dst, a, b, c := unsafe.Offsetof(layout.Dst), unsafe.Offsetof(layout.A), unsafe.Offsetof(layout.B), unsafe.Offsetof(layout.C)
	entry := func() Mem {
		return r.field(unsafe.Offsetof(layout.Entry), int(unsafe.Sizeof(instruction.Entry{})), r.table)
	}
	switch {
	case op == instruction.Load:
		r.load(row(dst), r.field(a, 16*r.word, r.src), r.field(a, r.word, r.flip))
	case op == instruction.Store:
		r.store(r.field(dst, 16*r.word, r.dst), row(a))
	case op == instruction.Fill:
		constant := r.broadcast(entry(), r.word)
		r.fill(row(dst), func(int) Register { return constant })
	case op < instruction.Shift:
		first, second := row(a), row(b)
		r.fill(row(dst), func(at int) Register { return r.combine(op, first.Offset(at), r.read(second.Offset(at))) })
	default:
		before, after := op.Joins()
		// One count for all lanes: a count for each takes twice as long on AMD's early Zen cores.
		shifts, left, right := entry(), XMM(), XMM()
		VMOVQ(shifts, left)
		VMOVQ(shifts.Offset(8), right)
		first, second, third := row(a), Mem{}, Mem{}
		if before != instruction.None {
			second = row(b)
		}
		if after != instruction.None {
			third = row(c)
		}
		r.fill(row(dst), func(at int) Register {
			v := r.join(before, second.Offset(at), r.read(first.Offset(at)))
			up := r.register()
			r.byWord(VPSLLD, VPSLLQ)(left, v, up)
			r.byWord(VPSRLD, VPSRLQ)(right, v, v)
			return r.join(after, third.Offset(at), r.combine(instruction.Xor, up, v))
		})
	}
}

func (r *routine) register() Register {
	if r.vector == 64 {
		return ZMM()
	}
	return YMM()
}

func (r *routine) byWord(narrow, wide func(...Op)) func(...Op) {
	if r.word == 8 {
		return wide
	}
	return narrow
}

func (r *routine) move(from, to Op) {
	if r.vector == 64 {
		VMOVDQU32(from, to)
	} else {
		VMOVDQU(from, to)
	}
}

func (r *routine) read(from Mem) Register {
	v := r.register()
	r.move(from, v)
	return v
}

func (r *routine) broadcast(from Mem, size int) Register {
	v := r.register()
	map[int]func(...Op){4: VPBROADCASTD, 8: VPBROADCASTQ}[size](from, v)
	return v
}

// fill writes a row, one vector after another.
func (r *routine) fill(row Mem, compute func(at int) Register) {
	for at := 0; at < instruction.RowBytes; at += r.vector {
		r.move(compute(at), row.Offset(at))
	}
}

func (r *routine) join(how instruction.Join, other Mem, v Register) Register {
	if how == instruction.None {
		return v
	}
	return r.combine(map[instruction.Join]instruction.Op{instruction.ByAdd: instruction.Add, instruction.ByXor: instruction.Xor}[how], other, v)
}

// combine returns a op b, in b's register. Only a may be in memory.
func (r *routine) combine(op instruction.Op, a Op, b Register) Register {
	bitwise := func(vex func(a, b, c Op), evex func(...Op)) {
		if r.vector == 64 {
			evex(a, b, b)
		} else {
			vex(a, b, b)
		}
	}
	switch op {
	case instruction.Add:
		r.byWord(VPADDD, VPADDQ)(a, b, b)
	case instruction.Sub:
		r.byWord(VPSUBD, VPSUBQ)(b, r.read(a.(Mem)), b)
	case instruction.Xor:
		bitwise(VPXOR, VPXORD)
	case instruction.And:
		bitwise(VPAND, VPANDD)
	case instruction.Or:
		bitwise(VPOR, VPORD)
	case instruction.AndNot:
		bitwise(VPANDN, VPANDND)
	case instruction.Mul:
		r.multiply(r.read(a.(Mem)), b)
	}
	return b
}

// multiply builds a 64-bit product from three of 32 bits, as AVX2 has none.
func (r *routine) multiply(a, b Register) {
	if r.word == 4 {
		VPMULLD(a, b, b)
		return
	}
	highA, highB := r.register(), r.register()
	VPSRLQ(U8(32), a, highA)
	VPSRLQ(U8(32), b, highB)
	VPMULUDQ(b, highA, highA)
	VPMULUDQ(a, highB, highB)
	VPADDQ(highA, highB, highB)
	VPSLLQ(U8(32), highB, highB)
	VPMULUDQ(a, b, b)
	VPADDQ(highB, b, b)
}

// eachVector visits the vectors of one word, or of its lower half, in each batch that a row holds.
func (r *routine) eachVector(word Mem, stride Register, visit func(word Mem, inRow int)) {
	for inRow := 0; inRow < instruction.RowBytes; ADDQ(stride, word.Base) {
		for at := 0; at < 64; at, inRow = at+r.vector, inRow+r.vector*r.word/4 {
			visit(word.Offset(at), inRow)
		}
	}
}

// load interleaves the halves of a 64-bit word. That shuffles the lanes, and store shuffles them back.
func (r *routine) load(row, word, flip Mem) {
	flips := []Register{r.broadcast(flip, 4)}
	if r.word == 8 {
		flips = append(flips, r.broadcast(flip.Offset(4), 4))
	}
	r.eachVector(word, r.srcStride, func(word Mem, inRow int) {
		low := r.combine(instruction.Xor, flips[0], r.read(word))
		if r.word == 8 {
			high, second := r.combine(instruction.Xor, flips[1], r.read(word.Offset(64))), r.register()
			VPUNPCKHDQ(high, low, second)
			VPUNPCKLDQ(high, low, low)
			r.move(second, row.Offset(inRow+r.vector))
		}
		r.move(low, row.Offset(inRow))
	})
}

func (r *routine) store(word, row Mem) {
	const evenElements, oddElements = 0b10_00_10_00, 0b11_01_11_01
	r.eachVector(word, r.dstStride, func(word Mem, inRow int) {
		low := r.read(row.Offset(inRow))
		if r.word == 8 {
			second, high := r.read(row.Offset(inRow+r.vector)), r.register()
			VSHUFPS(U8(oddElements), second, low, high)
			VSHUFPS(U8(evenElements), second, low, low)
			r.move(high, word.Offset(64))
		}
		r.move(low, word)
	})
}
