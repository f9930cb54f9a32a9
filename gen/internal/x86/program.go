package x86

import (
	"math/bits"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/drtsearch/drtsearch/gen/internal/dataflow"
	"github.com/drtsearch/drtsearch/gen/internal/golang"
	"github.com/drtsearch/drtsearch/gen/spec"
)

// Form adds the kernel that runs p on one or more batches of 16 lanes.
func (f *File) Form(name string, p spec.Program, t Target, shape golang.FormShape) {
	k := f.kernel(name, golang.FormSignature, t)
	flip := k.base("flip")
	k.batches(p, shape == golang.Rest, k.sourceEnd(6), func(i int, word *value) *value {
		if i >= shape.Flipped(p) {
			return word
		}
		return k.Xor(word, k.leaf(at(flip, 4*i), true))
	})
}

// Batch adds the kernel that runs p on one or more batches, in which each word fills 64 bytes at its own size.
func (f *File) Batch(name string, p spec.Program, t Target) {
	k := f.kernel(name, golang.BatchSignature(p.Bits()), t)
	k.word = p.Bits()
	k.batches(p, false, k.sourceEnd(uint8(bits.TrailingZeros8(uint8(k.word/8)))), func(_ int, word *value) *value { return word })
}

func (k *kernel) batches(p spec.Program, peeled bool, end reg.Register, input func(i int, word *value) *value) {
	const wordBytes = golang.RowBytes
	half, frame := k.GP64(), k.alignedFrame()
	a := dataflow.NewAllocator(k, k.address(at(frame, k.prepareAmounts(p.Steps(), frame))))
	if !k.evex {
		k.XORQ(half, half)
	}
	k.Label("batch")
	inputs := dataflow.Variables{}
	for i := range p.Inputs {
		inputs[i] = input(i, k.leaf(at(k.src, i*wordBytes), false))
	}
	a.Program(p, peeled, inputs, func(outputs []*value) {
		for i, v := range outputs {
			k.write(v, at(k.dst, i*wordBytes))
		}
	})
	done := 0
	if !k.evex {
		k.Comment("A batch is two vectors wide.")
		k.ADDQ(operand.U8(32), k.dst)
		k.ADDQ(operand.U8(32), k.src)
		k.XORQ(operand.U8(1), half)
		k.JNZ(operand.LabelRef("batch"))
		done = wordBytes
	}
	k.advance(len(p.Outputs)*wordBytes-done, p.Inputs*wordBytes-done, end, "batch")
	k.claimFrame(a)
	k.VZEROUPPER()
	k.RET()
}
