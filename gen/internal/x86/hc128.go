package x86

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/drtsearch/drtsearch/gen/spec"
)

const tableBytes = 4 * spec.HC128Words

// hc128 makes three passes for each table, since the update never reads the other
// table and the filter reads nothing else: a vector update into the frame, scalar
// lookups, and a vector XOR that also copies the table back.
func (k *kernel) hc128(h spec.HC128) {
	state, end, frame := k.base("state"), k.sourceEnd(0), k.alignedFrame()
	// The new table has the end of the old one before it, and room after it.
	fresh, filtered := at(frame, 64), at(frame, 128+tableBytes)
	k.AllocLocal(192 + 2*tableBytes)
	k.Label("chunk")
	for table := range 2 {
		own, other := at(state, 4*spec.HC128Stride*table), at(state, 4*spec.HC128Stride*(1-table))
		k.hc128Update(h, table, own, fresh)
		k.repeat(fmt.Sprintf("filter%d", table), 0, tableBytes, 64, func(i reg.Register) {
			for j := 0; j < 64; j += 4 {
				low, high, sum := k.GP64(), k.GP64(), k.GP32()
				k.MOVBLZX(fresh.Offset(j-4*12).Idx(i, 1), low.As32())
				k.MOVBLZX(fresh.Offset(j-4*12+2).Idx(i, 1), high.As32())
				k.MOVL(other.Idx(low, 4), sum)
				k.ADDL(other.Offset(4*256).Idx(high, 4), sum)
				k.MOVL(sum, filtered.Offset(j).Idx(i, 1))
			}
		})
		k.repeat(fmt.Sprintf("output%d", table), 0, tableBytes, 64, func(i reg.Register) {
			for j := 0; j < 64; j += 32 {
				words := k.YMM()
				k.VMOVDQU(fresh.Offset(j).Idx(i, 1), words)
				k.VMOVDQU(words, own.Offset(j).Idx(i, 1))
				k.VPXOR(filtered.Offset(j).Idx(i, 1), words, words)
				k.VPXOR(at(k.src, table*tableBytes+j).Idx(i, 1), words, words)
				k.VMOVDQU(words, at(k.dst, table*tableBytes+j).Idx(i, 1))
			}
		})
	}
	k.advance(h.Chunk(), h.Chunk(), end, "chunk")
}

// hc128Update computes three words a step, which is as many as the tap at j-3
// allows. The fourth lane is garbage, and the next store covers it.
func (k *kernel) hc128Update(h spec.HC128, table int, old, fresh operand.Mem) {
	const stepBytes, steps, unroll = 12, 171, 5
	for offset := -48; offset < 0; offset += 16 {
		k.VMOVDQU(k.load128(old.Offset(tableBytes+offset)), fresh.Offset(offset))
	}
	// recent[n] is the result of n+1 steps ago.
	var recent [4]reg.Register
	for n := range recent {
		recent[n] = k.load128(old.Offset(tableBytes - stepBytes*(n+1)))
	}
	run := func(count int, old, fresh operand.Mem) {
		r := recent
		for offset := 0; offset < count*stepBytes; offset += stepBytes {
			tenBack := k.pick(0b01_00_10_10, r[3], r[2])
			k.VPSRLDQ(operand.U8(4), tenBack, tenBack)
			next := k.narrow(h.Update(table, spec.Var), map[int]reg.Register{
				0: k.load128(old.Offset(offset)), 3: r[0], 10: tenBack, 511: k.load128(old.Offset(offset + 4)),
			})
			k.VMOVDQU(next, fresh.Offset(offset))
			r = [4]reg.Register{next, r[0], r[1], r[2]}
		}
		for n := 3; n >= 0; n-- {
			k.VMOVDQA(r[n], recent[n])
		}
	}
	run(1, old, fresh)
	k.Comment("The last word's tap at j-511 is the new first word.")
	k.VMOVD(recent[0], old.Offset(tableBytes))
	k.repeat(fmt.Sprintf("update%d", table), stepBytes, steps*stepBytes, unroll*stepBytes, func(i reg.Register) {
		run(unroll, old.Idx(i, 1), fresh.Idx(i, 1))
	})
}

// repeat emits a loop whose index runs from first up to limit.
func (k *kernel) repeat(label string, first, limit, step int, body func(index reg.Register)) {
	index := k.GP64()
	k.MOVQ(operand.U32(first), index)
	k.Label(label)
	body(index)
	k.ADDQ(operand.U32(step), index)
	k.CMPQ(index, operand.U32(limit))
	k.JB(operand.LabelRef(label))
}
