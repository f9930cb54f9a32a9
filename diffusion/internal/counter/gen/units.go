package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// vectorUnit is the little that the kernels need of an instruction set.
type vectorUnit struct {
	bytes    int
	register func() reg.VecVirtual
	move     func(from, to operand.Op)
	xor, and func(a, b, to operand.Op)
	// carrySave adds x and y to sum, and leaves the carry in x.
	carrySave func(sum, x, y reg.VecVirtual)
	// swap exchanges the masked bits of high with those so far above them in low.
	swap func(low, high, mask reg.VecVirtual, distance operand.U8)
	// addLanes returns a YMM with the 16-bit sums of a's 128-bit lanes, and then of b's.
	addLanes func(a, b reg.VecVirtual) reg.VecVirtual
}

var avx512 = vectorUnit{
	bytes:    64,
	register: build.ZMM,
	move:     func(from, to operand.Op) { build.VMOVDQU32(from, to) },
	xor:      func(a, b, to operand.Op) { build.VPXORD(a, b, to) },
	and:      func(a, b, to operand.Op) { build.VPANDD(a, b, to) },
	carrySave: func(sum, x, y reg.VecVirtual) {
		build.VPTERNLOGD(operand.U8(0x96), y, x, sum)
		// The carry is x where x = y, and the complement of the new sum elsewhere.
		build.VPTERNLOGD(operand.U8(0xd4), sum, y, x)
	},
	swap: func(low, high, mask reg.VecVirtual, distance operand.U8) {
		down, up := build.ZMM(), build.ZMM()
		build.VPSRLD(distance, low, down)
		build.VPSLLD(distance, high, up)
		build.VPTERNLOGD(operand.U8(0xd8), mask, down, high)
		build.VPTERNLOGD(operand.U8(0xe4), mask, up, low)
	},
	addLanes: func(a, b reg.VecVirtual) reg.VecVirtual {
		low, high, sum := build.ZMM(), build.ZMM(), build.YMM()
		build.VSHUFI64X2(operand.U8(0x44), b, a, low)
		build.VSHUFI64X2(operand.U8(0xee), b, a, high)
		build.VPADDW(high, low, low)
		build.VSHUFI64X2(operand.U8(0xd8), low, low, low)
		build.VEXTRACTI64X4(operand.U8(1), low, sum)
		build.VPADDW(low.AsY(), sum, sum)
		return sum
	},
}

var avx2 = vectorUnit{
	bytes:    32,
	register: build.YMM,
	move:     build.VMOVDQU,
	xor:      build.VPXOR,
	and:      build.VPAND,
	carrySave: func(sum, x, y reg.VecVirtual) {
		differ := build.YMM()
		build.VPXOR(x, y, differ)
		build.VPAND(y, x, x)
		build.VPAND(sum, differ, y)
		build.VPXOR(differ, sum, sum)
		build.VPOR(y, x, x)
	},
	swap: func(low, high, mask reg.VecVirtual, distance operand.U8) {
		differ := build.YMM()
		build.VPSRLD(distance, low, differ)
		build.VPXOR(high, differ, differ)
		build.VPAND(mask, differ, differ)
		build.VPXOR(differ, high, high)
		build.VPSLLD(distance, differ, differ)
		build.VPXOR(differ, low, low)
	},
	addLanes: func(a, b reg.VecVirtual) reg.VecVirtual {
		low, high := build.YMM(), build.YMM()
		build.VPERM2I128(operand.U8(0x20), b, a, low)
		build.VPERM2I128(operand.U8(0x31), b, a, high)
		build.VPADDW(high, low, low)
		return low
	},
}
