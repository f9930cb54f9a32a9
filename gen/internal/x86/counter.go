package x86

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"

	"github.com/drtsearch/drtsearch/gen/internal/dataflow"
	"github.com/drtsearch/drtsearch/gen/spec"
)

// counterMode makes one block in each lane. The counter is always a multiple of
// the lane count, so its low word never carries within a vector.
//
// Most of the first round does not depend on that word. It is done ahead, into
// the frame, and again only when the word wraps.
func (k *kernel) counterMode(m spec.CounterMode) {
	lanes := k.width() / 4
	state, end, frame := k.base("state"), k.sourceEnd(0), k.alignedFrame()
	reserved := k.prepareAmounts(m.Program().Steps(), frame)
	a := dataflow.NewAllocator(k, k.address(at(frame, reserved+16*k.width())))
	counter := at(state, 4*m.Counter)
	laneNumbers := k.leaf(k.file.constant(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), false)
	stored := func(i int) *value { return k.leaf(at(state, 4*i), true) }
	input := func(i int) *value {
		if i == m.Counter {
			return k.Apply(opAdd, stored(i), laneNumbers)
		}
		return stored(i)
	}
	fixed, varying := splitSteps(m.Rounds[0], m.Counter)

	k.JMP(operand.LabelRef("ahead"))
	k.Label("next")
	k.CMPL(counter, operand.U8(0))
	k.JNE(operand.LabelRef("blocks"))
	k.Label("ahead")
	vars := dataflow.Variables{}
	for i := range 16 {
		vars[i] = stored(i)
	}
	for _, s := range fixed {
		vars[s.Target] = dataflow.Lower(k, s.Value, vars)
	}
	for i := range 16 {
		if ahead := at(frame, reserved+i*k.width()); vars[i] != stored(i) {
			k.write(vars[i], ahead)
			vars[i] = k.leaf(ahead, false)
		}
	}
	a.Flush()

	k.Label("blocks")
	vars[m.Counter] = input(m.Counter)
	p := m.Program()
	p.Setup, p.Rounds = varying, slices.Concat(m.Rounds[1:], m.Rounds[:1])
	a.Program(p, true, vars, func(x []*value) {
		k.writeBlocks(func(i int) *value { return k.Apply(opAdd, x[i], input(i)) })
	})
	k.ADDQ(operand.U8(lanes), counter)
	k.advance(lanes*spec.BlockSize, lanes*spec.BlockSize, end, "next")
	k.claimFrame(a)
}

// splitSteps separates the steps that may run first, without variable x, from the rest.
func splitSteps(steps []spec.Step, x int) (fixed, varying []spec.Step) {
	written, read := []int{x}, []int{}
	for _, s := range steps {
		uses := append(s.Value.Numbers(spec.KindVar), s.Target)
		if slices.Contains(read, s.Target) || slices.ContainsFunc(uses, func(v int) bool { return slices.Contains(written, v) }) {
			varying, written, read = append(varying, s), append(written, s.Target), append(read, uses...)
		} else {
			fixed = append(fixed, s)
		}
	}
	return fixed, varying
}

// writeBlocks transposes 16 words from lanes to blocks, and XORs src with them into dst.
func (k *kernel) writeBlocks(word func(i int) *value) {
	// Element b of a quad holds four words of block b + 4n in its nth 128 bits.
	quad := func(first int) [4]*value {
		w0, w1, w2, w3 := word(first), word(first+1), word(first+2), word(first+3)
		low01, high01 := k.Apply(opLow32, w0, w1), k.Apply(opHigh32, w0, w1)
		low23, high23 := k.Apply(opLow32, w2, w3), k.Apply(opHigh32, w2, w3)
		return [4]*value{
			k.Apply(opLow64, low01, low23), k.Apply(opHigh64, low01, low23),
			k.Apply(opLow64, high01, high23), k.Apply(opHigh64, high01, high23),
		}
	}
	write := func(block, offset, selector int, a, b *value) {
		offset += block * spec.BlockSize
		k.write(k.Xor(k.ApplyWith(opShuffle128, selector, a, b), k.leaf(at(k.src, offset), false)), at(k.dst, offset))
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
			front, back := k.ApplyWith(opShuffle128, selector, p[b], q[b]), k.ApplyWith(opShuffle128, selector, r[b], s[b])
			write(b+4*n, 0, evenElements, front, back)
			write(b+4*n+8, 0, oddElements, front, back)
		}
	}
}
