package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	planeBytes = 64
	sweepSteps = 8
)

// transpose works on the first 256 lanes of 64 planes, eight planes at a time.
func transpose() {
	kernel("transposeAVX2", "(rows *uint64)")
	rows, end := Mem{Base: argument("rows")}, GP64()
	masks := map[int]uint64{
		32: 0x00000000ffffffff, 16: 0x0000ffff0000ffff, 8: 0x00ff00ff00ff00ff,
		4: 0x0f0f0f0f0f0f0f0f, 2: 0x3333333333333333, 1: 0x5555555555555555,
	}
	for _, stride := range []int{8, 1} {
		var mask [3]reg.VecVirtual
		for level := range mask {
			mask[level] = constant(masks[stride<<level])
		}
		step := 8 / stride * planeBytes
		MOVQ(U32(8*step), end)
		loop(end, step, func(i reg.Register) {
			var v [8]reg.VecVirtual
			for k := range v {
				v[k] = load(rows.Idx(i, 1).Offset(k * stride * planeBytes))
			}
			for level := range mask {
				for k := range v {
					if k>>level&1 == 0 {
						swapBits(v[k], v[k+1<<level], mask[level], stride<<level)
					}
				}
			}
			for k := range v {
				VMOVDQU(v[k], rows.Idx(i, 1).Offset(k*stride*planeBytes))
			}
		})
	}
	finish()
}

func swapBits(upper, lower, mask reg.VecVirtual, span int) {
	swap := YMM()
	VPSRLQ(U8(span), lower, swap)
	VPXOR(upper, swap, swap)
	VPAND(mask, swap, swap)
	VPXOR(swap, upper, upper)
	VPSLLQ(U8(span), swap, swap)
	VPXOR(swap, lower, lower)
}

// masseyISA picks the instructions: ternary for AVX-512, and wide for all 512 lanes.
type masseyISA struct{ ternary, wide bool }

func (s masseyISA) vector() reg.Register {
	if s.wide {
		return ZMM()
	}
	return YMM()
}

// pick returns the AVX2 or the AVX-512 form of an instruction.
func (s masseyISA) pick(avx2 func(x, y, dst Op), avx512 func(...Op)) func(x, y, dst Op) {
	if s.ternary {
		return func(x, y, dst Op) { avx512(x, y, dst) }
	}
	return avx2
}

func (s masseyISA) move(from, to Op) {
	if s.ternary {
		VMOVDQU64(from, to)
	} else {
		VMOVDQU(from, to)
	}
}

func (s masseyISA) load(from Op) reg.Register {
	v := s.vector()
	s.move(from, v)
	return v
}

// xorAnd does dst ^= mask & x.
func (s masseyISA) xorAnd(mask, x, dst Op) {
	if s.ternary {
		VPTERNLOGQ(U8(0x78), mask, x, dst)
		return
	}
	both := YMM()
	VPAND(mask, x, both)
	VPXOR(both, dst, dst)
}

// massey takes eight steps in each sweep over the planes. The steps are the stages
// of a pipeline: a plane passes through them all between one load and one store.
// The first planes of a sweep only set up the stages, one each.
func massey(name string, s masseyISA) {
	kernel(name, "(current, previous, slack, masks *uint64, steps, slackBits int)")
	current, previous := Mem{Base: argument("current")}, Mem{Base: argument("previous")}
	slack, masks := Mem{Base: argument("slack")}, Mem{Base: argument("masks")}
	left, slackEnd := argument("steps"), argument("slackBits")
	SHLQ(U8(6), left)
	SHLQ(U8(6), slackEnd)

	var wrong, grow []Op
	var delayed []reg.Register // What each stage hands on with the next plane.
	keep := func(v reg.Register, slot int) Op {
		if s.ternary {
			return v
		}
		VMOVDQU(v, masks.Offset(slot*vectorBytes)) // AVX2 has too few registers.
		return masks.Offset(slot * vectorBytes)
	}
	// pass takes a plane through the stages so far. It renames registers, and moves none.
	pass := func(now, old reg.Register) reg.Register {
		for stage := range delayed {
			s.xorAnd(wrong[stage], old, now)
			s.xorAnd(grow[stage], now, old)
			old, delayed[stage] = delayed[stage], old
		}
		return old
	}

	Label("sweep")
	for stage := range sweepSteps {
		now := s.load(current.Offset(stage * planeBytes))
		spare := pass(now, s.load(previous.Offset(stage*planeBytes)))
		grows := s.load(slack.Idx(slackEnd, 1).Offset(-planeBytes))
		s.pick(VPANDN, VPANDNQ)(now, grows, grows)
		s.updateSlack(slack, slackEnd, grows)
		wrong, grow = append(wrong, keep(now, 2*stage)), append(grow, keep(grows, 2*stage+1))
		delayed = append(delayed, spare) // Its value is never used.
		SUBQ(U8(planeBytes), left)
		JZ(LabelRef("done"))
	}
	ADDQ(U32(sweepSteps*planeBytes), current.Base)
	ADDQ(U32(sweepSteps*planeBytes), previous.Base)

	i, now, old := GP64(), s.vector(), s.vector()
	XORQ(i, i)
	Label("planes")
	for range sweepSteps + 1 { // After this many, the registers have their first names again.
		s.move(current.Idx(i, 1), now)
		s.move(previous.Idx(i, 1), old)
		old = pass(now, old)
		s.move(now, current.Idx(i, 1))
		s.move(old, previous.Idx(i, 1))
		ADDQ(U8(planeBytes), i)
		CMPQ(i, left)
		JEQ(LabelRef("sweep"))
	}
	JMP(LabelRef("planes"))
	Label("done")
	finish()
}

// updateSlack complements the slack where grows is set, and adds one elsewhere.
func (s masseyISA) updateSlack(slack Mem, end, grows reg.Register) {
	flip := s.vector()
	if s.ternary {
		s.move(grows, flip)
		VPTERNLOGQ(U8(0xff), grows, grows, flip)
	} else {
		VPCMPEQD(grows, grows, flip)
	}
	loop(end, planeBytes, func(i reg.Register) {
		bit, flipped := s.load(slack.Idx(i, 1)), s.vector()
		s.pick(VPXOR, VPXORQ)(flip, bit, flipped)
		s.move(flipped, slack.Idx(i, 1))
		if s.ternary {
			VPTERNLOGQ(U8(0xea), grows, bit, flip) // flip&bit | grows
		} else {
			VPOR(grows, bit, bit)
			VPAND(bit, flip, flip)
		}
	})
}
