package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// distanceWords is how many 64-bit numbers of each run a turn takes.
const distanceWords = 32

// distanceKernel leaves a count in each 64-bit lane. Carry-save adders fold four vectors into one, so only that one's bits are looked up.
func distanceKernel(name string, u vectorUnit, nibbleWeights, nibbleMask operand.Mem) {
	build.TEXT(name, build.NOSPLIT, "func(counts *[8]uint64, a, b *uint64, turns int)")
	build.Pragma("noescape")
	a, b := build.Load(build.Param("a"), build.GP64()), build.Load(build.Param("b"), build.GP64())
	turns := build.Load(build.Param("turns"), build.GP64())
	load := func(from operand.Op) reg.VecVirtual {
		v := u.register()
		u.move(from, v)
		return v
	}
	weights, lowNibbles, zero := load(nibbleWeights), load(nibbleMask), u.register()
	u.xor(zero, zero, zero)
	ones, twos, total := load(zero), load(zero), load(zero)
	addWeight := func(x reg.VecVirtual) {
		high := u.register()
		build.VPSRLW(operand.U8(4), x, high)
		for _, nibbles := range []reg.VecVirtual{x, high} {
			u.and(lowNibbles, nibbles, nibbles)
			build.VPSHUFB(nibbles, weights, nibbles)
		}
		build.VPADDB(high, x, x)
		build.VPSADBW(zero, x, x)
		build.VPADDQ(x, total, total)
	}

	build.Label("turn")
	for offset := 0; offset < 8*distanceWords; offset += 4 * u.bytes {
		var x [4]reg.VecVirtual
		for i := range x {
			x[i] = load(operand.Mem{Base: a, Disp: offset + i*u.bytes})
			u.xor(operand.Mem{Base: b, Disp: offset + i*u.bytes}, x[i], x[i])
		}
		u.carrySave(ones, x[0], x[1])
		u.carrySave(ones, x[2], x[3])
		u.carrySave(twos, x[0], x[2])
		addWeight(x[0])
	}
	build.ADDQ(operand.U32(8*distanceWords), a)
	build.ADDQ(operand.U32(8*distanceWords), b)
	build.DECQ(turns)
	build.JNZ(operand.LabelRef("turn"))

	for _, lower := range []reg.VecVirtual{twos, ones} {
		build.VPADDQ(total, total, total)
		addWeight(lower)
	}
	u.move(total, operand.Mem{Base: build.Load(build.Param("counts"), build.GP64())})
	build.VZEROUPPER()
	build.RET()
}
