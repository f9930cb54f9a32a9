package neon

import (
	"fmt"

	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/internal/dataflow"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/arm64"
)

const state = third

// Stream adds the kernel that XORs one or more whole chunks with keystream. ops is nil for a parametric one.
func (f *File) Stream(name string, mode spec.Mode, ops []drt.Op) {
	var frameBytes int
	switch mode := mode.(type) {
	case spec.CounterMode:
		frameBytes = f.begin(mode.Program().Steps(), ops, 1, "state").counterMode(mode)
	case spec.Rabbit:
		frameBytes = f.begin(mode.Next(), ops, 1, "state").rabbit(mode)
	case spec.HC128:
		frameBytes = f.begin([]spec.Step{{Value: mode.Update(0, spec.Var)}, {Value: mode.Update(1, spec.Var)}}, ops, 1, "state").hc128(mode)
	}
	f.End(name, frameBytes, fullArguments)
}

// counterMode makes one block in each lane. The counter is always a multiple of the lane count, so its low word never carries within a vector.
func (k *kernel) counterMode(m spec.CounterMode) (frameBytes int) {
	const lanes = vectorBytes / 4
	spread := k.reserved
	a, vars := dataflow.NewAllocator(k, at(frame, spread+16*vectorBytes)), dataflow.Variables{}
	keep := func(i int) {
		word := k.Leaf(at(state, 4*i), true)
		if i == m.Counter {
			word = k.Binary(spec.KindAdd, word, k.constant(0, 1, 2, 3))
		}
		k.Write(word, at(frame, spread+i*vectorBytes))
		a.Flush()
	}
	first := func(i int) *value { return k.Leaf(at(frame, spread+i*vectorBytes), false) }
	for i := range 16 {
		if vars[i] = first(i); i != m.Counter && i != m.Counter+1 {
			keep(i)
		}
	}
	k.Label("blocks")
	keep(m.Counter)
	keep(m.Counter + 1)
	a.Program(m.Program(), false, vars, func(x []*value) {
		for quad := 0; quad < 16; quad += lanes {
			var words [lanes]*value
			for i := range words {
				words[i] = k.Binary(spec.KindAdd, x[quad+i], first(quad+i))
			}
			for block, v := range k.transpose(words) {
				offset := block*spec.BlockSize + 4*quad
				k.Write(k.Xor(v, k.Leaf(at(src, offset), false)), at(dst, offset))
			}
		}
	})
	k.Line("MOVD %s, %v", state.At(4*m.Counter), scratch)
	k.Line("ADD $%d, %v", lanes, scratch)
	k.Line("MOVD %v, %s", scratch, state.At(4*m.Counter))
	k.advance(lanes*spec.BlockSize, lanes*spec.BlockSize, "blocks")
	return a.FrameEnd()
}

func (k *kernel) transpose(rows [4]*value) [4]*value {
	low, high := k.onWords(arm64.ZipLow), k.onWords(arm64.ZipHigh)
	for range 2 {
		rows = [4]*value{k.Apply(low, rows[0], rows[2]), k.Apply(high, rows[0], rows[2]), k.Apply(low, rows[1], rows[3]), k.Apply(high, rows[1], rows[3])}
	}
	return rows
}

// rabbit keeps the even state words in one register and the odd ones in another, so that each takes one formula. The
// counters are a single 256-bit addition in general registers, whose carry stays in the flags for the whole loop.
func (k *kernel) rabbit(r spec.Rabbit) (frameBytes int) {
	const even, odd, halves, low, high, gEven, gOdd, gEvenBefore, gOddBefore, out = 0, 1, 2, 3, 4, 5, 6, 7, 8, 9
	const counters, increments, left = firstFree, firstFree + 4, end
	k.Line("SUB %v, %v", src, left)
	k.Line("VLD2 (%v), [V%d.S4, V%d.S4]", state, even, odd)
	for i := range arm64.R(4) {
		k.Line("MOVD %s, %v", state.At(4*spec.RabbitC+8*int(i)), counters+i)
		k.Line("MOVD $%#x, %v", uint64(r.Increment(2*int(i)+1))<<32|uint64(r.Increment(2*int(i))), increments+i)
	}
	// Output word i takes the high half of odd word i+2 and the low half of odd word i+1.
	k.Load(halves, constants.At(k.Constant(0x05040b0a, 0x09080f0e, 0x0d0c0302, 0x01000706)))
	k.Line("MOVWU %s, %v", state.At(4*spec.RabbitCarry), scratch)
	k.Line("CMP $1, %v", scratch)

	k.Label("block")
	for i := range arm64.R(4) {
		k.Line("ADCS %v, %v", increments+i, counters+i)
		k.Line("VMOV %v, V%d.D[%d]", counters+i, low+i/2, i%2)
	}
	k.Do(arm64.Evens, arm64.S, gEven, low, high)
	k.Do(arm64.Odds, arm64.S, gOdd, low, high)
	for _, half := range [][3]arm64.V{{even, gEven, gEvenBefore}, {odd, gOdd, gOddBefore}} {
		k.narrow(half[1], r.G(spec.Var(0), spec.Var(1)), map[int]arm64.V{0: half[0], 1: half[1]})
		k.DoWith(arm64.Extract, arm64.B, 12, half[2], half[1], half[1])
	}
	k.narrow(even, r.Mix(0, spec.Var(0), spec.Var(1), spec.Var(2)), map[int]arm64.V{0: gEven, 1: gOddBefore, 2: gEvenBefore})
	k.narrow(odd, r.Mix(1, spec.Var(0), spec.Var(1), spec.Var(2)), map[int]arm64.V{0: gOdd, 1: gEven, 2: gOddBefore})
	k.Do(arm64.Shuffle, arm64.B, out, odd, halves)
	k.LoadNext(low, 1, src)
	k.Do(arm64.Xor, arm64.B, out, out, even)
	k.Do(arm64.Xor, arm64.B, out, out, low)
	k.StoreNext(out, 1, dst)
	k.Repeat(left, r.Chunk(), "block")

	k.Line("CSET CS, %v", scratch)
	k.Line("MOVW %v, %s", scratch, state.At(4*spec.RabbitCarry))
	for i := range arm64.R(4) {
		k.Line("MOVD %v, %s", counters+i, state.At(4*spec.RabbitC+8*int(i)))
	}
	k.Line("VST2 [V%d.S4, V%d.S4], (%v)", even, odd, state)
	return k.reserved
}

const (
	tableBytes = 4 * spec.HC128Words
	// These point into the table as it was, and as it becomes.
	old, fresh = firstFree, firstFree + 1
)

// hc128 makes two passes for each table, since the update never reads the other table
// and the filter reads nothing else: a vector update into the frame, and then the lookups.
func (k *kernel) hc128(h spec.HC128) (frameBytes int) {
	const otherLow, otherHigh, low, high = firstFree + 2, firstFree + 3, firstFree + 4, firstFree + 5
	// The new table has the end of the old one before it, and room after it.
	start := k.reserved + 48
	point := func(table int) {
		k.Line("ADD $%d, %v, %v", 4*spec.HC128Stride*table, state, old)
		k.Line("ADD $%d, %v, %v", start, frame, fresh)
	}
	k.Label("chunk")
	for table := range 2 {
		point(table)
		k.hc128Update(h, table)
		point(table)
		k.Line("ADD $%d, %v, %v", 4*spec.HC128Stride*(1-table), state, otherLow)
		k.Line("ADD $%d, %v, %v", 4*256, otherLow, otherHigh)
		k.Line("MOVD $%d, %v", tableBytes, part)
		label := fmt.Sprint("output", table)
		k.Label(label)
		for word := range 16 {
			k.Line("MOVBU %s, %v", fresh.At(4*(word-12)), low)
			k.Line("MOVBU %s, %v", fresh.At(4*(word-12)+2), high)
			k.Line("MOVWU (%v)(%v<<2), %[2]v", otherLow, low)
			k.Line("MOVWU (%v)(%v<<2), %[2]v", otherHigh, high)
			k.Line("ADDW %v, %v", high, low)
			k.Line("VMOV %v, V%d.S[%d]", low, word/4, word%4)
		}
		k.LoadNext(4, 4, fresh)
		k.StoreNext(4, 4, old)
		k.LoadNext(8, 4, src)
		for v := range arm64.V(4) {
			k.Do(arm64.Xor, arm64.B, v, v, 4+v)
			k.Do(arm64.Xor, arm64.B, v, v, 8+v)
		}
		k.StoreNext(0, 4, dst)
		k.Repeat(part, 64, label)
	}
	k.Line("CMP %v, %v", end, src)
	k.Line("BLO chunk")
	return start + tableBytes + vectorBytes
}

// hc128Update computes three words a step, which is as many as the tap at j-3 allows. The fourth
// lane is garbage, and the next store covers it. Step n leaves its words in register n mod 5.
func (k *kernel) hc128Update(h spec.HC128, table int) {
	const stepBytes, steps, kept = 12, 171, 5
	const own, next, tenBack = kept, kept + 1, kept + 2
	for offset := -48; offset < 0; offset += vectorBytes {
		k.Load(0, old.At(tableBytes+offset))
		k.Store(0, fresh.At(offset))
	}
	for back := 1; back < kept; back++ {
		k.Load(arm64.V(kept-back), old.At(tableBytes-stepBytes*back))
	}
	step := func(n int) {
		before := func(back int) arm64.V { return arm64.V((n + kept - back) % kept) }
		k.Load(own, old.At(n*stepBytes))
		k.Load(next, old.At(n*stepBytes+4))
		k.DoWith(arm64.Extract, arm64.B, 12, tenBack, before(4), before(4))
		k.DoWith(arm64.Extract, arm64.B, 12, tenBack, tenBack, before(3))
		k.narrow(before(0), h.Update(table, spec.Var), map[int]arm64.V{0: own, 3: before(1), 10: tenBack, 511: next})
		k.Store(before(0), fresh.At(n*stepBytes))
	}
	step(0)
	k.Line("FMOVS F0, %s // The last word's tap at j-511 is the new first word.", old.At(tableBytes))
	k.Line("MOVD $%d, %v", steps-1, part)
	label := fmt.Sprint("update", table)
	k.Label(label)
	for n := range kept {
		step(n + 1)
	}
	k.Line("ADD $%d, %v", kept*stepBytes, old)
	k.Line("ADD $%d, %v", kept*stepBytes, fresh)
	k.Repeat(part, kept, label)
}
