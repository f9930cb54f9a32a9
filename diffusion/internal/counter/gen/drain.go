package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// repeated declares a 32-byte constant whose two halves are low, high.
func repeated(name string, low, high uint64) operand.Mem {
	constant := build.GLOBL(name, build.RODATA|build.NOPTR)
	for i, half := range []uint64{low, high, low, high} {
		build.DATA(8*i, operand.U64(half))
	}
	return constant
}

func filled(name string, pattern uint64) operand.Mem { return repeated(name, pattern, pattern) }

// drainKernel serves AVX-512 too: it runs once in up to 3,840 samples.
func drainKernel() {
	masks := map[int]operand.Mem{
		1: filled("bitMask", 0x5555555555555555),
		2: filled("pairMask", 0x3333333333333333),
		4: filled("nibbleMask", 0x0f0f0f0f0f0f0f0f),
	}
	byByte := repeated("byByte", 0x0d0905010c080400, 0x0f0b07030e0a0602)
	byteOnes, shortOnes := filled("byteOnes", 0x0101010101010101), filled("shortOnes", 0x0001000100010001)

	build.TEXT("drainAVX2", build.NOSPLIT, "func(totals *uint64, planes *uint32, words int)")
	build.Pragma("noescape")
	totals := build.Load(build.Param("totals"), build.GP64())
	planes := build.Load(build.Param("planes"), build.GP64())
	words := build.Load(build.Param("words"), build.GP64())
	zero := build.YMM()
	build.VPXOR(zero, zero, zero)

	build.Label("word")
	var sums [4]reg.VecVirtual // sums[b]: bit b, then bit b+4, of the word's four bytes
	for half := range 2 {
		var rows [planeCount]reg.VecVirtual
		for level := range rows {
			plane := operand.Mem{Base: planes, Disp: level*wordBytes + 32*half}
			rows[level] = build.YMM()
			build.VMOVDQU(plane, rows[level])
			build.VMOVDQU(zero, plane)
		}
		transposeBits(rows, masks)
		for _, row := range rows {
			build.VPSHUFB(byByte, row, row)
			build.VPMADDUBSW(byteOnes, row, row)
		}
		for b := range sums {
			low, high := build.YMM(), build.YMM()
			build.VPERM2I128(operand.U8(0x20), rows[b+4], rows[b], low)
			build.VPERM2I128(operand.U8(0x31), rows[b+4], rows[b], high)
			build.VPADDW(high, low, low)
			if half == 1 {
				build.VPADDW(sums[b], low, low)
				build.VPMADDWD(shortOnes, low, low)
			}
			sums[b] = low
		}
	}
	for k, row := range transposeDwords(sums) {
		for half := range 2 {
			total, wide := operand.Mem{Base: totals, Disp: 64*k + 32*half}, build.YMM()
			if half == 1 {
				build.VEXTRACTI128(operand.U8(1), row, row.AsX())
			}
			build.VPMOVZXDQ(row.AsX(), wide)
			build.VPADDQ(total, wide, wide)
			build.VMOVDQU(wide, total)
		}
	}
	build.ADDQ(operand.U32(32*8), totals)
	build.ADDQ(operand.U32(planeCount*wordBytes), planes)
	build.DECQ(words)
	build.JNZ(operand.LabelRef("word"))
	build.VZEROUPPER()
	build.RET()
}

// transposeBits turns eight planes into byte counters: afterwards each byte of
// rows[b] is the count of bit b of that byte.
func transposeBits(rows [planeCount]reg.VecVirtual, masks map[int]operand.Mem) {
	for distance := 1; distance < planeCount; distance *= 2 {
		for i := range rows {
			if i&distance != 0 {
				continue
			}
			low, high, swap := rows[i], rows[i+distance], build.YMM()
			build.VPSRLD(operand.U8(distance), low, swap)
			build.VPXOR(high, swap, swap)
			build.VPAND(masks[distance], swap, swap)
			build.VPXOR(swap, high, high)
			build.VPSLLD(operand.U8(distance), swap, swap)
			build.VPXOR(swap, low, low)
		}
	}
}

// transposeDwords transposes 4×4 dwords in each 128-bit half.
func transposeDwords(in [4]reg.VecVirtual) (out [4]reg.VecVirtual) {
	var pairs [4]reg.VecVirtual
	for i := range pairs {
		pairs[i], out[i] = build.YMM(), build.YMM()
	}
	for i := 0; i < 4; i += 2 {
		build.VPUNPCKLDQ(in[i+1], in[i], pairs[i])
		build.VPUNPCKHDQ(in[i+1], in[i], pairs[i+1])
	}
	for i := range 2 {
		build.VPUNPCKLQDQ(pairs[i+2], pairs[i], out[2*i])
		build.VPUNPCKHQDQ(pairs[i+2], pairs[i], out[2*i+1])
	}
	return out
}
