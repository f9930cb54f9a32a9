package x86

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/drtsearch/drtsearch/gen/spec"
)

// rabbit keeps the even state words in one register and the odd ones in another,
// so that each register takes one formula. The counters are a single 256-bit
// addition in general registers, whose carry stays in the flags for the whole
// loop: nothing else in it may write CF.
func (k *kernel) rabbit(r spec.Rabbit) {
	state := k.base("state")
	blocks := k.Load(k.Param("src").Len(), k.GP64())
	k.SHRQ(operand.U8(4), blocks)
	x, carry := at(state, 4*spec.RabbitX), at(state, 4*spec.RabbitCarry)
	first := k.load128(x)
	even, odd := k.pick(evenElements, first, x.Offset(16)), k.pick(oddElements, first, x.Offset(16))
	var counters [4]reg.Register
	increments := make([]uint32, 8)
	for j := range increments {
		increments[j] = r.Increment(j)
	}
	for i := range counters {
		counters[i] = k.GP64()
		k.MOVQ(at(state, 4*spec.RabbitC+8*i), counters[i])
	}
	// Output word i takes the high half of odd word i+2 and the low half of odd word i+1.
	halves := k.load128(k.file.constant(0x05040b0a, 0x09080f0e, 0x0d0c0302, 0x01000706))
	k.BTL(operand.U8(0), carry)

	k.Label("block")
	for i, c := range counters {
		k.ADCQ(k.file.constant(increments...).Offset(8*i), c)
	}
	low, high := k.XMM(), k.XMM()
	for i, pair := range []reg.Register{low, high} {
		k.VMOVQ(counters[2*i], pair)
		k.VPINSRQ(operand.U8(1), counters[2*i+1], pair, pair)
	}
	g := func(x reg.Register, selector int) reg.Register {
		return k.narrow(r.G(spec.Var(0), spec.Var(1)), map[int]reg.Register{0: x, 1: k.pick(selector, low, high)})
	}
	gEven, gOdd := g(even, evenElements), g(odd, oddElements)
	const previous = 0b10_01_00_11
	gEvenBefore, gOddBefore := k.pick(previous, gEven, gEven), k.pick(previous, gOdd, gOdd)
	mix := func(j int, g, g1, g2 reg.Register) reg.Register {
		return k.narrow(r.Mix(j, spec.Var(0), spec.Var(1), spec.Var(2)), map[int]reg.Register{0: g, 1: g1, 2: g2})
	}
	k.VMOVDQA(mix(0, gEven, gOddBefore, gEvenBefore), even)
	k.VMOVDQA(mix(1, gOdd, gEven, gOddBefore), odd)
	out := k.XMM()
	k.VPSHUFB(halves, odd, out)
	k.VPXOR(even, out, out)
	k.VPXOR(at(k.src, 0), out, out)
	k.VMOVDQU(out, at(k.dst, 0))
	k.LEAQ(at(k.src, 16), k.src)
	k.LEAQ(at(k.dst, 16), k.dst)
	k.DECQ(blocks)
	k.JNZ(operand.LabelRef("block"))

	k.SETCS(carry)
	for i, c := range counters {
		k.MOVQ(c, at(state, 4*spec.RabbitC+8*i))
	}
	k.VPUNPCKLDQ(odd, even, out)
	k.VMOVDQU(out, x)
	k.VPUNPCKHDQ(odd, even, out)
	k.VMOVDQU(out, x.Offset(16))
}
