package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// addKernel emits a Harley–Seal adder tree over the 16 batches of each word.
func addKernel(name string, v vectorUnit) {
	build.TEXT(name, build.NOSPLIT, "func(planes, a, b *uint32, words int)")
	build.Pragma("noescape")
	planes := build.Load(build.Param("planes"), build.GP64())
	a := build.Load(build.Param("a"), build.GP64())
	b := build.Load(build.Param("b"), build.GP64())
	words := build.Load(build.Param("words"), build.GP64())
	stride, offset := build.GP64(), build.GP64()
	build.IMUL3Q(operand.U8(wordBytes), words, stride)

	build.Label("word")
	for part := 0; part < wordBytes; part += v.bytes {
		build.MOVQ(operand.U32(part), offset)
		var sums [planeCount]reg.VecVirtual
		plane := func(level int) operand.Mem { return operand.Mem{Base: planes, Disp: level*wordBytes + part} }
		for level := range sums {
			sums[level] = v.register()
			v.move(plane(level), sums[level])
		}
		// carryInto absorbs 2^level batches and returns their carry into that level.
		var carryInto func(level int) reg.VecVirtual
		carryInto = func(level int) reg.VecVirtual {
			if level == 0 {
				x := v.register()
				v.move(operand.Mem{Base: a, Index: offset, Scale: 1}, x)
				v.xor(operand.Mem{Base: b, Index: offset, Scale: 1}, x, x)
				if part == 0 {
					// b comes from the L2 cache, at a stride that the hardware does not foresee.
					build.PREFETCHT0(operand.Mem{Base: b, Index: offset, Scale: 1, Disp: 2 * wordBytes})
				}
				build.ADDQ(stride, offset)
				return x
			}
			x := carryInto(level - 1)
			v.carrySave(sums[level-1], x, carryInto(level-1))
			return x
		}
		carry := carryInto(batchLevels)
		for _, sum := range sums[batchLevels:] {
			next := v.register()
			v.and(sum, carry, next)
			v.xor(carry, sum, sum)
			carry = next
		}
		for level, sum := range sums {
			v.move(sum, plane(level))
		}
	}
	build.ADDQ(operand.U32(wordBytes), a)
	build.ADDQ(operand.U32(wordBytes), b)
	build.ADDQ(operand.U32(planeCount*wordBytes), planes)
	build.DECQ(words)
	build.JNZ(operand.LabelRef("word"))
	build.VZEROUPPER()
	build.RET()
}
