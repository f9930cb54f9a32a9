// Command asm writes the kernels of package count. Each has a plain Go twin there,
// named with the suffix Go, that says what it does.
package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	ConstraintExpr("!purego")
	loadWords()
	prefixOnes()
	changes()
	markRuns()
	matrixRanks()
	tally("tallySmall", "uint32", 4, INCL)
	tally("tallyLarge", "uint8", 1, INCB)
	folds()
	sums()
	gaps(4)
	gaps(8)
	transpose()
	massey("masseyAVX2", masseyISA{})
	massey("masseyHalfAVX512", masseyISA{ternary: true})
	massey("masseyAVX512", masseyISA{ternary: true, wide: true})
	Generate()
}

const vectorBytes = 32

func kernel(name, signature string) {
	TEXT(name, 0, "func"+signature)
	Pragma("noescape")
}

func finish() {
	VZEROUPPER()
	RET()
}

func argument(name string) reg.Register { return Load(Param(name), GP64()) }
func length(slice string) reg.Register  { return Load(Param(slice).Len(), GP64()) }
func base(slice string) Mem             { return Mem{Base: Load(Param(slice).Base(), GP64())} }

var labels int

func newLabel(prefix string) string {
	labels++
	return fmt.Sprint(prefix, labels)
}

// loop runs body for i = 0, step, … while i < end.
func loop(end reg.Register, step int, body func(i reg.Register)) {
	i, again, test := GP64(), newLabel("loop"), newLabel("test")
	XORQ(i, i)
	JMP(LabelRef(test))
	Label(again)
	body(i)
	ADDQ(U32(step), i)
	Label(test)
	CMPQ(i, end)
	JLT(LabelRef(again))
}

func load(from Mem) reg.VecVirtual {
	v := YMM()
	VMOVDQU(from, v)
	return v
}

func zero() reg.VecVirtual {
	v := YMM()
	VPXOR(v, v, v)
	return v
}

// constant loads a vector that repeats the given 64-bit words.
func constant(words ...uint64) reg.VecVirtual {
	data := GLOBL(newLabel("constant"), RODATA|NOPTR)
	for i := range 4 {
		DATA(8*i, U64(words[i%len(words)]))
	}
	return load(data)
}

// returnSum returns the sum of the four 64-bit lanes of v.
func returnSum(v reg.VecVirtual) {
	other, sum := XMM(), GP64()
	VEXTRACTI128(U8(1), v, other)
	VPADDQ(other, v.AsX(), v.AsX())
	VPSRLDQ(U8(8), v.AsX(), other)
	VPADDQ(other, v.AsX(), v.AsX())
	VMOVQ(v.AsX(), sum)
	Store(sum, ReturnIndex(0))
	finish()
}
