package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func tally(name, counter string, size uint8, increment func(Op)) {
	kernel(name+"AVX2", "(table []"+counter+", words []uint64)")
	table, words, n := base("table"), base("words"), length("words")
	width, drop := length("table"), GP64()
	TZCNTQ(width, width)
	MOVQ(U32(36), drop)
	SUBQ(width, drop)
	SHLQ(U8(8), width)
	var fields [4]reg.Register // BEXTR's start and length of four windows.
	for k := range fields {
		fields[k] = GP64()
		LEAQ(Mem{Base: width, Disp: 4 * k}.Idx(drop, 1), fields[k])
	}
	DECQ(n)
	loop(n, 1, func(i reg.Register) {
		high, low := GP64(), GP64()
		MOVQ(words.Idx(i, 8), high)
		MOVL(words.Idx(i, 8).Offset(12), low.As32())
		index := GP64()
		MOVQ(high, index)
		SHLQ(U8(32), index)
		ORQ(index, low)
		for _, x := range []reg.Register{high, low} {
			for k := range 8 {
				if k == len(fields) {
					SHRQ(U8(16), x)
				}
				BEXTRQ(fields[k%len(fields)], x, index)
				increment(table.Idx(index, size))
			}
		}
	})
	RET()
}

func folds() {
	// Packing works within 128-bit halves; these put the results back in order.
	inOrder := func(ratio int) func(v reg.VecVirtual) {
		if ratio == 2 {
			return func(v reg.VecVirtual) { VPERMQ(U8(0xd8), v, v) }
		}
		order := constant(4<<32, 5<<32|1, 6<<32|2, 7<<32|3)
		return func(v reg.VecVirtual) { VPERMD(v, order, v) }
	}
	for _, ratio := range []int{2, 4} {
		kernel(fmt.Sprintf("foldSmall%dAVX2", ratio), "(dst, src []uint32)")
		fold(ratio, 4, VPADDD, inOrder(ratio), func(v []reg.VecVirtual) {
			for n := ratio / 2; n > 0; n /= 2 {
				for k := range n {
					VPHADDD(v[2*k+1], v[2*k], v[k])
				}
			}
		})

		// These sums saturate where the twin's wrap. Either lowers the total, which the caller checks.
		kernel(fmt.Sprintf("foldLarge%dAVX2", ratio), "(dst, src []uint8)")
		byteOnes := constant(0x0101010101010101)
		var wordOnes reg.VecVirtual
		if ratio == 4 {
			wordOnes = constant(0x0001000100010001)
		}
		fold(ratio, 1, VPADDB, inOrder(ratio), func(v []reg.VecVirtual) {
			for _, x := range v {
				VPMADDUBSW(byteOnes, x, x)
				if ratio == 4 {
					VPMADDWD(wordOnes, x, x)
				}
			}
			if ratio == 4 {
				VPACKUSDW(v[1], v[0], v[0])
				VPACKUSDW(v[3], v[2], v[1])
			}
			VPACKUSWB(v[1], v[0], v[0])
		})
	}
}

// fold writes the body of a fold; sumNeighbours leaves in v[0] the sums of ratio neighbours.
func fold(ratio, size int, add func(...Op), inOrder func(reg.VecVirtual), sumNeighbours func(v []reg.VecVirtual)) {
	dst, heads, bytes := base("dst"), base("src"), length("dst")
	IMUL3Q(U32(size), bytes, bytes)
	parts := []Mem{heads}
	for k := 1; k < ratio; k++ {
		parts = append(parts, Mem{Base: GP64()})
		LEAQ(parts[k-1].Idx(bytes, 1), parts[k].Base)
	}
	loop(bytes, vectorBytes, func(i reg.Register) {
		var v []reg.VecVirtual
		for k := range ratio {
			v = append(v, load(heads.Idx(i, uint8(ratio)).Offset(k*vectorBytes)))
		}
		sumNeighbours(v)
		inOrder(v[0])
		for _, part := range parts {
			add(part.Idx(i, 1), v[0], v[0])
		}
		VMOVDQU(v[0], dst.Idx(i, 1))
	})
	finish()
}

func sums() {
	accumulate := func(name, counter string, read func(src Mem, i, v reg.Register)) {
		kernel(name, "(dst []uint32, src []"+counter+")")
		dst, src := base("dst"), base("src")
		loop(length("dst"), 8, func(i reg.Register) {
			v := YMM()
			read(src, i, v)
			VPADDD(dst.Idx(i, 4), v, v)
			VMOVDQU(v, dst.Idx(i, 4))
		})
		finish()
	}
	accumulate("addCountsAVX2", "uint32", func(src Mem, i, v reg.Register) { VMOVDQU(src.Idx(i, 4), v) })
	accumulate("addBytesAVX2", "uint8", func(src Mem, i, v reg.Register) { VPMOVZXBD(src.Idx(i, 1), v) })

	kernel("sumBytesAVX2", "(counts []uint8) int")
	counts, sum, none := base("counts"), zero(), zero()
	loop(length("counts"), vectorBytes, func(i reg.Register) {
		v := YMM()
		VPSADBW(counts.Idx(i, 1), none, v)
		VPADDQ(v, sum, sum)
	})
	returnSum(sum)

	kernel("sumSquaresAVX2", "(counts []uint32) uint64")
	counts, sum = base("counts"), zero()
	loop(length("counts"), 8, func(i reg.Register) {
		even, odd := load(counts.Idx(i, 4)), YMM()
		VPSRLQ(U8(32), even, odd)
		VPMULUDQ(even, even, even)
		VPMULUDQ(odd, odd, odd)
		VPADDQ(odd, even, even)
		VPADDQ(even, sum, sum)
	})
	returnSum(sum)
}

// gaps takes perWindow blocks from each 64 bits that it reads. It writes the gaps
// that are past the table of logarithms to long.
func gaps(perWindow int) {
	kernel(fmt.Sprintf("gaps%dAVX2", perWindow),
		"(words []uint64, last []uint32, logs []uint64, long []uint32, width, from, to int) (sum uint64, longs int)")
	words, last, logs, long := base("words"), base("last"), base("logs"), base("long")
	limit, block, pos := length("logs"), argument("from"), argument("width")
	width, drop := argument("width"), argument("width")
	sum, x := GP64(), GP64()
	XORQ(sum, sum)
	NEGQ(drop) // Shifts count modulo 64.
	IMULQ(block, pos)
	to, _ := Param("to").Resolve()
	longStart, _ := Param("long").Base().Resolve()

	Label("window")
	CMPQ(block, to.Addr)
	JGE(LabelRef("done"))
	next, gap := GP64(), GP64()
	MOVQ(pos, next)
	SHRQ(U8(6), next)
	MOVQ(words.Idx(next, 8), x)
	MOVQ(words.Idx(next, 8).Offset(8), next)
	SHLXQ(pos, x, x)
	SHRQ(U8(1), next)
	MOVQ(pos, gap)
	NOTQ(gap)
	SHRXQ(gap, next, next)
	ORQ(next, x)
	LEAQ(Mem{Base: pos}.Idx(width, uint8(perWindow)), pos)
	for k := range perWindow {
		SHRXQ(drop, x, next)
		SHLXQ(width, x, x)
		LEAL(Mem{Base: block, Disp: 1}, gap.As32())
		INCQ(block)
		SUBL(last.Idx(next, 4), gap.As32())
		MOVL(block.(reg.GPVirtual).As32(), last.Idx(next, 4))
		CMPQ(gap, limit)
		JAE(LabelRef(fmt.Sprint("long", k)))
		ADDQ(logs.Idx(gap, 8), sum)
		Label(fmt.Sprint("resume", k))
	}
	JMP(LabelRef("window"))
	for k := range perWindow {
		Label(fmt.Sprint("long", k))
		MOVL(gap.As32(), long)
		ADDQ(U8(4), long.Base)
		JMP(LabelRef(fmt.Sprint("resume", k)))
	}

	Label("done")
	SUBQ(longStart.Addr, long.Base)
	SHRQ(U8(2), long.Base)
	Store(sum, Return("sum"))
	Store(long.Base, Return("longs"))
	RET()
}
