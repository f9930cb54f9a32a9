// Command gen writes the interpreter's assembly.
package main

import (
	"fmt"
	"math/bits"
	"unsafe"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"

	"github.com/drtsearch/drtsearch/ciphers/internal/interpreter/instruction"
)

// routine is the interpreter for one size of vector and of word, both in bytes.
type routine struct {
	vector, word int

	next, table, rows, dst, src, flip Register
	// The strides are the bytes from one batch to the next.
	dstStride, srcStride Register
}

func main() {
	ConstraintExpr("!purego")
	for _, vector := range []int{32, 64} {
		for _, word := range []int{4, 8} {
			(&routine{vector: vector, word: word}).write()
		}
	}
	Generate()
}

func (r *routine) write() {
	TEXT(fmt.Sprint("run", 8*r.word, map[int]string{32: "AVX2", 64: "AVX512"}[r.vector]), NOSPLIT,
		"func(code *uint32, count int, table, rows *uint64, dst, src, flip *uint32, outputs, inputs int)")
	Pragma("noescape")
	parameter := func(name string) Register { return Load(Param(name), GP64()) }
	r.next, r.table, r.rows, r.dst, r.src, r.flip = parameter("code"), parameter("table"), parameter("rows"), parameter("dst"), parameter("src"), parameter("flip")
	r.dstStride, r.srcStride = parameter("outputs"), parameter("inputs")
	IMUL3Q(U32(16*r.word), r.dstStride, r.dstStride)
	IMUL3Q(U32(16*r.word), r.srcStride, r.srcStride)
	left := parameter("count")

	Label("next")
	op := GP32()
	MOVL(Mem{Base: r.next}, op)
	r.choose(op, 0, instruction.Count, func() {
		ADDQ(U8(unsafe.Sizeof(instruction.Instruction{})), r.next)
		DECQ(left)
		JNZ(LabelRef("next"))
		VZEROUPPER()
		RET()
	})
}

// choose finds the operation from first up to end by halving, as avo has no jump tables.
func (r *routine) choose(op Register, first, end instruction.Op, advance func()) {
	if end-first == 1 {
		r.operation(first)
		advance()
		return
	}
	middle := (first + end) / 2
	CMPL(op, U8(middle))
	JAE(LabelRef(fmt.Sprint("from", middle)))
	r.choose(op, first, middle, advance)
	Label(fmt.Sprint("from", middle))
	r.choose(op, middle, end, advance)
}

// field returns base plus a field of the instruction times scale, a power of two.
func (r *routine) field(offset uintptr, scale int, base Register) Mem {
	address := GP64()
	MOVL(Mem{Base: r.next, Disp: int(offset)}, address.As32())
	if scale > 1 {
		SHLQ(U8(bits.TrailingZeros(uint(scale))), address)
	}
	ADDQ(base, address)
	return Mem{Base: address}
}
