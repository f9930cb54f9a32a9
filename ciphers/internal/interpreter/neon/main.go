// Command neon writes the interpreter's NEON assembly.
package main

import (
	"fmt"
	"log"
	"math/bits"
	"unsafe"

	"github.com/drtsearch/drtsearch/ciphers/internal/interpreter/instruction"
	"github.com/drtsearch/drtsearch/internal/arm64"
)

// The general registers, first those of the arguments. The strides become the bytes from one batch to the next.
const (
	next arm64.R = iota
	left
	table
	rows
	dst
	src
	flip
	dstStride
	srcStride
	op
	to
	first
	second
	third
)

// A row is worked on four vectors at a time, in these groups of registers. The amounts of the shifts, or the flips, are in the last two.
const (
	group                     = 4
	x, y, z, up, down arm64.V = 0, 4, 8, 12, 13
)

const groups = instruction.RowBytes / 16 / group

type routine struct {
	*arm64.File
	lane arm64.Lane
}

func main() {
	var f arm64.File
	routine{&f, arm64.S}.write()
	routine{&f, arm64.D}.write()
	if err := f.Create("run_arm64.s"); err != nil {
		log.Fatal(err)
	}
}

func (r routine) wordBytes() int { return 1 << r.lane }

func (r routine) write() {
	for i, name := range []string{"code", "count", "table", "rows", "dst", "src", "flip", "outputs", "inputs"} {
		r.Argument(arm64.R(i), name, 8*i)
	}
	r.Line("LSL $%d, %v", 4+r.lane, dstStride)
	r.Line("LSL $%d, %v", 4+r.lane, srcStride)
	r.Label("next")
	r.Line("MOVWU (%v), %v", next, op)
	r.choose(0, instruction.Count)
	r.Label("done")
	r.End(fmt.Sprint("run", 8*r.wordBytes(), "NEON"), 0, 72)
}

// choose finds the operation from first up to end by halving.
func (r routine) choose(first, end instruction.Op) {
	if end-first == 1 {
		r.operation(first)
		r.Line("ADD $%d, %v", unsafe.Sizeof(layout), next)
		r.Repeat(left, 1, "next")
		r.Line("B done")
		return
	}
	middle := (first + end) / 2
	r.Line("CMP $%d, %v", middle, op)
	r.Line("BHS from%d", middle)
	r.choose(first, middle)
	r.Label(fmt.Sprint("from", middle))
	r.choose(middle, end)
}

var layout instruction.Instruction

// point sets a register to base plus a field of the instruction times scale, a power of two.
func (r routine) point(pointer, base arm64.R, field uintptr, scale int) {
	r.Line("MOVWU %s, %v", next.At(int(field)), pointer)
	r.Line("ADD %v<<%d, %v, %[1]v", pointer, bits.TrailingZeros(uint(scale)), base)
}

func (r routine) each(op arm64.Op, to, a, b arm64.V) {
	for i := range arm64.V(group) {
		r.Do(op, r.lane, to+i, a+i, b+i)
	}
}

var (
	binaryOps = map[instruction.Op]arm64.Op{
		instruction.Add: arm64.Add, instruction.Xor: arm64.Xor, instruction.Sub: arm64.Sub, instruction.And: arm64.And,
		instruction.Or: arm64.Or, instruction.AndNot: arm64.AndNot, instruction.Mul: arm64.Mul,
	}
	joins = map[instruction.Join]instruction.Op{instruction.ByAdd: instruction.Add, instruction.ByXor: instruction.Xor}
)

// combine sets x to x op the next vectors of a row.
func (r routine) combine(op instruction.Op, row arm64.R) {
	if r.LoadNext(y, group, row); op != instruction.Mul || r.lane == arm64.S {
		r.each(binaryOps[op], x, x, y)
		return
	}
	// There is no product of 64-bit lanes. It is that of the low halves, and the two crossed ones above it.
	for i := range arm64.V(group) {
		r.Do(arm64.Reverse64, arm64.S, z+i, y+i)
		r.Do(arm64.Mul, arm64.S, z+i, z+i, x+i)
		r.Do(arm64.WidenPairs, arm64.S, z+i, z+i)
		r.DoWith(arm64.ShiftLeft, arm64.D, 32, z+i, z+i)
		r.Do(arm64.Narrow, arm64.S, x+i, x+i)
		r.Do(arm64.Narrow, arm64.S, y+i, y+i)
		r.Do(arm64.MulLow, arm64.S, x+i, x+i, y+i)
	}
	r.each(arm64.Add, x, x, z)
}

func (r routine) operation(op instruction.Op) {
	switch op {
	case instruction.Load:
		r.load()
		return
	case instruction.Store:
		r.store()
		return
	}
	r.point(to, rows, unsafe.Offsetof(layout.Dst), 1)
	if op == instruction.Fill || op >= instruction.Shift {
		r.point(first, table, unsafe.Offsetof(layout.Entry), int(unsafe.Sizeof(instruction.Entry{})))
		r.Broadcast(up, r.lane, first)
		r.Line("ADD $8, %v", first)
		r.Broadcast(down, r.lane, first)
		r.Do(arm64.Negate, r.lane, down, down)
	}
	r.point(first, rows, unsafe.Offsetof(layout.A), 1)
	r.point(second, rows, unsafe.Offsetof(layout.B), 1)
	r.point(third, rows, unsafe.Offsetof(layout.C), 1)
	for i := range groups {
		switch {
		case op == instruction.Fill && i > 0:
		case op == instruction.Fill:
			for i := range arm64.V(group) {
				r.Do(arm64.Move, arm64.B, x+i, up)
			}
		case op < instruction.Shift:
			r.LoadNext(x, group, first)
			r.combine(op, second)
		default:
			r.shifts(op.Joins())
		}
		r.StoreNext(x, group, to)
	}
}

func (r routine) shifts(before, after instruction.Join) {
	if r.LoadNext(x, group, first); before != instruction.None {
		r.combine(joins[before], second)
	}
	for i := range arm64.V(group) {
		r.Do(arm64.ShiftBy, r.lane, z+i, x+i, up)
		r.Do(arm64.ShiftBy, r.lane, x+i, x+i, down)
	}
	if r.each(arm64.Xor, x, x, z); after != instruction.None {
		r.combine(joins[after], third)
	}
}

// eachBatch has second at one word of each batch that a row holds, from first on.
func (r routine) eachBatch(stride arm64.R, visit func()) {
	for range instruction.RowBytes / 16 / r.wordBytes() {
		r.Line("MOVD %v, %v", first, second)
		r.Line("ADD %v, %v", stride, first)
		visit()
	}
}

// load interleaves the halves of a 64-bit word.
func (r routine) load() {
	r.point(to, rows, unsafe.Offsetof(layout.Dst), 1)
	r.point(first, src, unsafe.Offsetof(layout.A), 16*r.wordBytes())
	r.point(third, flip, unsafe.Offsetof(layout.A), r.wordBytes())
	r.Broadcast(up, r.lane, third)
	write := func(from arm64.V) {
		for i := range arm64.V(group) {
			r.Do(arm64.Xor, arm64.B, from+i, from+i, up)
		}
		r.StoreNext(from, group, to)
	}
	r.eachBatch(srcStride, func() {
		if r.LoadNext(x, group, second); r.lane == arm64.S {
			write(x)
			return
		}
		r.LoadNext(y, group, second)
		for _, zip := range []arm64.Op{arm64.ZipLow, arm64.ZipHigh} {
			routine{r.File, arm64.S}.each(zip, z, x, y)
			write(z)
		}
	})
}

func (r routine) store() {
	r.point(third, rows, unsafe.Offsetof(layout.A), 1)
	r.point(first, dst, unsafe.Offsetof(layout.Dst), 16*r.wordBytes())
	r.eachBatch(dstStride, func() {
		if r.LoadNext(x, group, third); r.lane == arm64.S {
			r.StoreNext(x, group, second)
			return
		}
		r.LoadNext(y, group, third)
		for _, unzip := range []arm64.Op{arm64.Evens, arm64.Odds} {
			routine{r.File, arm64.S}.each(unzip, z, x, y)
			r.StoreNext(z, group, second)
		}
	})
}
