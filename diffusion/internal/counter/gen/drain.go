package main

import (
	"slices"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// repeated declares a 64-byte constant whose every quarter is low, high.
func repeated(name string, low, high uint64) operand.Mem {
	constant := build.GLOBL(name, build.RODATA|build.NOPTR)
	for i, half := range slices.Repeat([]uint64{low, high}, 4) {
		build.DATA(8*i, operand.U64(half))
	}
	return constant
}

func filled(name string, pattern uint64) operand.Mem { return repeated(name, pattern, pattern) }

// drainConstants has, for each distance in bits, the mask of the bits that are swapped.
type drainConstants struct {
	masks                       map[int]operand.Mem
	byByte, byteOnes, shortOnes operand.Mem
}

func newDrainConstants() drainConstants {
	return drainConstants{
		map[int]operand.Mem{1: filled("bitMask", 0x5555555555555555), 2: filled("pairMask", 0x3333333333333333), 4: filled("nibbleMask", 0x0f0f0f0f0f0f0f0f)},
		repeated("byByte", 0x0d0905010c080400, 0x0f0b07030e0a0602), filled("byteOnes", 0x0101010101010101), filled("shortOnes", 0x0001000100010001),
	}
}

func drainKernel(name string, v vectorUnit, c drainConstants) {
	build.TEXT(name, build.NOSPLIT, "func(totals *uint64, planes *uint32, words int)")
	build.Pragma("noescape")
	totals := build.Load(build.Param("totals"), build.GP64())
	planes := build.Load(build.Param("planes"), build.GP64())
	words := build.Load(build.Param("words"), build.GP64())
	zero := v.register()
	v.xor(zero, zero, zero)

	build.Label("word")
	var sums [4]reg.VecVirtual // sums[b]: bit b, then bit b+4, of the word's four bytes
	for part := 0; part < wordBytes; part += v.bytes {
		var rows [planeCount]reg.VecVirtual
		for level := range rows {
			plane := operand.Mem{Base: planes, Disp: level*wordBytes + part}
			rows[level] = v.register()
			v.move(plane, rows[level])
			v.move(zero, plane)
		}
		transposeBits(v, rows, c.masks)
		for _, row := range rows {
			build.VPSHUFB(c.byByte, row, row)
			build.VPMADDUBSW(c.byteOnes, row, row)
		}
		for b := range sums {
			sum := v.addLanes(rows[b], rows[b+4])
			if part > 0 {
				build.VPADDW(sums[b], sum, sum)
			}
			if sums[b] = sum; part+v.bytes == wordBytes {
				build.VPMADDWD(c.shortOnes, sum, sum)
			}
		}
	}
	for k, row := range transposeDwords(sums) {
		for part := 0; part < wordBytes; part += v.bytes {
			total, wide, narrow := operand.Mem{Base: totals, Disp: wordBytes*k + part}, v.register(), row.AsX()
			if v.bytes == wordBytes {
				narrow = row.AsY()
			} else if part > 0 {
				build.VEXTRACTI128(operand.U8(1), row, narrow)
			}
			build.VPMOVZXDQ(narrow, wide)
			build.VPADDQ(total, wide, wide)
			v.move(wide, total)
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
func transposeBits(v vectorUnit, rows [planeCount]reg.VecVirtual, masks map[int]operand.Mem) {
	for distance := 1; distance < planeCount; distance *= 2 {
		mask := v.register()
		v.move(masks[distance], mask)
		for i := range rows {
			if i&distance == 0 {
				v.swap(rows[i], rows[i+distance], mask, operand.U8(distance))
			}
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
