package vector

import (
	"github.com/mmcloughlin/avo/operand"

	"github.com/drtsearch/drtsearch/gen/spec"
)

// counterMode makes one block in each lane. The counter is always a multiple of
// the lane count, so its low word never carries within a vector.
func (k *kernel) counterMode(m spec.CounterMode) {
	lanes := k.width() / 4
	state, end, frame := k.base("state"), k.sourceEnd(0), k.alignedFrame()
	laneNumbers := k.leaf(k.file.constant(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), false)
	input := func(i int) *value {
		v := k.leaf(at(state, 4*i), true)
		if i == m.Counter {
			return k.apply(opAdd, v, laneNumbers)
		}
		return v
	}
	k.Label("blocks")
	inputs := make([]*value, 16)
	for i := range inputs {
		inputs[i] = input(i)
	}
	slots := k.program(m.Program(), frame, inputs, func(x []*value) {
		k.writeBlocks(func(i int) *value { return k.apply(opAdd, x[i], input(i)) })
	})
	k.ADDQ(operand.U8(lanes), at(state, 4*m.Counter))
	k.advance(lanes*spec.BlockSize, lanes*spec.BlockSize, end, "blocks")
	k.AllocLocal(64 + slots*k.width())
}

// writeBlocks transposes 16 words from lanes to blocks, and XORs src with them into dst.
func (k *kernel) writeBlocks(word func(i int) *value) {
	// Element b of a quad holds four words of block b + 4n in its nth 128 bits.
	quad := func(first int) [4]*value {
		w0, w1, w2, w3 := word(first), word(first+1), word(first+2), word(first+3)
		low01, high01 := k.apply(opLow32, w0, w1), k.apply(opHigh32, w0, w1)
		low23, high23 := k.apply(opLow32, w2, w3), k.apply(opHigh32, w2, w3)
		return [4]*value{
			k.apply(opLow64, low01, low23), k.apply(opHigh64, low01, low23),
			k.apply(opLow64, high01, high23), k.apply(opHigh64, high01, high23),
		}
	}
	write := func(block, offset, selector int, a, b *value) {
		offset += block * spec.BlockSize
		k.store(k.xor(k.applyImm(opShuffle128, selector, a, b), k.leaf(at(k.src, offset), false)), at(k.dst, offset))
	}
	if !k.evex {
		for half := range 2 {
			p, q := quad(8*half), quad(8*half+4)
			for b := range 4 {
				write(b, 32*half, 0x20, p[b], q[b])
				write(b+4, 32*half, 0x31, p[b], q[b])
			}
		}
		return
	}
	p, q, r, s := quad(0), quad(4), quad(8), quad(12)
	for b := range 4 {
		for n, selector := range []int{evenElements, oddElements} {
			front, back := k.applyImm(opShuffle128, selector, p[b], q[b]), k.applyImm(opShuffle128, selector, r[b], s[b])
			write(b+4*n, 0, evenElements, front, back)
			write(b+4*n+8, 0, oddElements, front, back)
		}
	}
}
