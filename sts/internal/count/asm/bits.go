package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func loadWords() {
	kernel("loadWordsAVX2", "(words []uint64, data []byte)")
	words, data := base("words"), base("data")
	reverse := constant(0x0001020304050607, 0x08090a0b0c0d0e0f)
	loop(length("words"), 4, func(i reg.Register) {
		v := load(data.Idx(i, 8))
		VPSHUFB(reverse, v, v)
		VMOVDQU(v, words.Idx(i, 8))
	})
	finish()
}

func prefixOnes() {
	kernel("prefixOnesAVX2", "(sums []int32, words []uint64)")
	sums, words, total := base("sums"), base("words"), GP32()
	XORL(total, total)
	loop(length("sums"), 8, func(i reg.Register) {
		for k := range 8 {
			ones := GP64()
			MOVQ(words.Idx(i, 8).Offset(8*k), ones)
			POPCNTQ(ones, ones)
			ADDL(ones.As32(), total)
			MOVL(total, sums.Idx(i, 4).Offset(4*k))
		}
	})
	RET()
}

// shiftedIn returns the four words at from, each moved left by n bits and filled from the next.
func shiftedIn(from Mem, n int) reg.VecVirtual {
	v, next := load(from), load(from.Offset(8))
	VPSLLQ(U8(n), v, v)
	VPSRLQ(U8(64-n), next, next)
	VPOR(next, v, v)
	return v
}

func changes() {
	kernel("changesAVX2", "(words []uint64, n int) int")
	words, sum, none := base("words"), zero(), zero()
	nibble, onesOf := constant(0x0f0f0f0f0f0f0f0f), constant(0x0302020102010100, 0x0403030203020201)
	loop(argument("n"), 4, func(i reg.Register) {
		low, high := shiftedIn(words.Idx(i, 8), 1), YMM()
		VPXOR(words.Idx(i, 8), low, low)
		VPSRLQ(U8(4), low, high)
		for _, v := range []reg.Register{low, high} {
			VPAND(nibble, v, v)
			VPSHUFB(v, onesOf, v)
		}
		VPADDB(high, low, low)
		VPSADBW(none, low, low)
		VPADDQ(low, sum, sum)
	})
	returnSum(sum)
}

func markRuns() {
	kernel("markRunsAVX2", "(starts, words []uint64, shifts *[5]uint64)")
	starts, words, table := base("starts"), base("words"), Mem{Base: argument("shifts")}
	var shifts [5]reg.Register
	for k := range shifts {
		shifts[k] = YMM()
		VPBROADCASTQ(table.Offset(8*k), shifts[k])
	}
	loop(length("starts"), 4, func(i reg.Register) {
		high, low := load(words.Idx(i, 8)), shiftedIn(words.Idx(i, 8), 32)
		for _, shift := range shifts {
			for _, v := range []reg.Register{high, low} {
				moved := YMM()
				VPSLLVQ(shift, v, moved)
				VPAND(moved, v, v)
			}
		}
		VPSRLQ(U8(32), low, low)
		VPBLENDD(U8(0x55), low, high, high)
		VMOVDQU(high, starts.Idx(i, 8))
	})
	finish()
}

// matrixRanks takes eight matrices at a time, one in each lane.
func matrixRanks() {
	kernel("matrixRanksAVX2", "(ranks []uint32, words []uint64)")
	ranks, words, rows := base("ranks"), base("words"), AllocLocal(32*vectorBytes)
	const matrixBytes, held = 128, 8
	loop(length("ranks"), 8, func(i reg.Register) {
		for row := 0; row < 32; row += 4 {
			var v [4]reg.VecVirtual
			for k := range v {
				v[k] = YMM()
				VBROADCASTI128(words.Offset(k*matrixBytes+4*row), v[k])
				VINSERTI128(U8(1), words.Offset((k+4)*matrixBytes+4*row), v[k], v[k])
			}
			for range 2 {
				next := [4]reg.VecVirtual{YMM(), YMM(), YMM(), YMM()}
				for k := range 2 {
					VPUNPCKLDQ(v[k+2], v[k], next[2*k])
					VPUNPCKHDQ(v[k+2], v[k], next[2*k+1])
				}
				v = next
			}
			for k := range v {
				VMOVDQU(v[k], rows.Offset((row+k)*vectorBytes))
			}
		}
		rank, one := zero(), constant(1<<32|1)
		for first := 0; first < 32; first += held {
			var block []reg.VecVirtual
			for k := range held {
				block = append(block, load(rows.Offset((first+k)*vectorBytes)))
			}
			if first > 0 {
				end := GP64()
				MOVQ(U32(first*vectorBytes), end)
				loop(end, vectorBytes, func(j reg.Register) { eliminate(load(rows.Idx(j, 1)), block) })
			}
			for k, pivot := range block {
				eliminate(pivot, block[k+1:])
				VMOVDQU(pivot, rows.Offset((first+k)*vectorBytes))
				VPMINUD(one, pivot, pivot)
				VPADDD(pivot, rank, rank)
			}
		}
		VMOVDQU(rank, ranks.Idx(i, 4))
		ADDQ(U32(8*matrixBytes), words.Base)
	})
	finish()
}

func eliminate(pivot reg.VecVirtual, rows []reg.VecVirtual) {
	for _, row := range rows {
		sum := YMM()
		VPXOR(pivot, row, sum)
		VPMINUD(sum, row, row)
	}
}
