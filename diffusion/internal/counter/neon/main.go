// Command neon writes the NEON kernels of package counter.
package main

import (
	"log"

	"github.com/drtsearch/drtsearch/internal/arm64"
)

const (
	planeCount  = 8
	batchLevels = 4  // log2 of the batches in one call
	wordBytes   = 64 // one word of 16 samples
	vectorBytes = 16
)

func main() {
	var f arm64.File
	addKernel(&f)
	drainKernel(&f)
	if err := f.Create("counter_arm64.s"); err != nil {
		log.Fatal(err)
	}
}

// addKernel is a Harley–Seal adder tree over the 16 batches of each word, half a word at a time. Each value takes two registers.
func addKernel(f *arm64.File) {
	const planes, a, b, words, stride, nextA, nextB arm64.R = 0, 1, 2, 3, 4, 5, 6
	const pair, spare, firstFree = 2, 2 * planeCount, 2*planeCount + 2
	f.Argument(planes, "planes", 0)
	f.Argument(a, "a", 8)
	f.Argument(b, "b", 16)
	f.Argument(words, "words", 24)
	f.Line("LSL $6, %v, %v", words, stride)
	do := func(op arm64.Op, to, x, y arm64.V) {
		for i := range arm64.V(pair) {
			f.Do(op, arm64.B, to+i, x+i, y+i)
		}
	}
	f.Label("word")
	for half := 0; half < wordBytes; half += pair * vectorBytes {
		f.Line("ADD $%d, %v, %v", half, a, nextA)
		f.Line("ADD $%d, %v, %v", half, b, nextB)
		for level := range planeCount {
			f.Line("FLDPQ %s, (F%d, F%d)", planes.At(level*wordBytes+half), pair*level, pair*level+1)
		}
		// carryInto absorbs 2^level batches, and leaves their carry into that level in x.
		var carryInto func(level int, x arm64.V)
		carryInto = func(level int, x arm64.V) {
			if level == 0 {
				f.Line("VLD1.P (%v)(%v), [V%d.B16, V%d.B16]", nextA, stride, x, x+1)
				f.Line("VLD1.P (%v)(%v), [V%d.B16, V%d.B16]", nextB, stride, spare, spare+1)
				do(arm64.Xor, x, x, spare)
				return
			}
			sum, y := arm64.V(pair*(level-1)), x+pair
			carryInto(level-1, x)
			carryInto(level-1, y)
			// The carry is x where x and y agree, and the old sum elsewhere.
			do(arm64.Xor, y, x, y)
			do(arm64.InsertIf, x, sum, y)
			do(arm64.Xor, sum, sum, y)
		}
		carry, next := arm64.V(firstFree), arm64.V(spare)
		carryInto(batchLevels, carry)
		for sum := arm64.V(pair * batchLevels); sum < pair*planeCount; sum, carry, next = sum+pair, next, carry {
			do(arm64.And, next, sum, carry)
			do(arm64.Xor, sum, sum, carry)
		}
		for level := range planeCount {
			f.Line("FSTPQ (F%d, F%d), %s", pair*level, pair*level+1, planes.At(level*wordBytes+half))
		}
	}
	f.Line("ADD $%d, %v", wordBytes, a)
	f.Line("ADD $%d, %v", wordBytes, b)
	f.Line("ADD $%d, %v", planeCount*wordBytes, planes)
	f.Repeat(words, 1, "word")
	f.End("addNEON", 0, 32)
}

// drainKernel turns the planes into a byte for each bit of each lane, and adds those up.
func drainKernel(f *arm64.File) {
	const totals, planes, words, constants arm64.R = 0, 1, 2, 3
	const rows, sums, masks, zero, down, up, picked arm64.V = 0, 8, 16, 19, 20, 21, 22
	f.Argument(totals, "totals", 0)
	f.Argument(planes, "planes", 8)
	f.Argument(words, "words", 16)
	f.PointAtConstants(constants)
	for i, mask := range []uint32{0x55555555, 0x33333333, 0x0f0f0f0f, 0} {
		f.Load(masks+arm64.V(i), constants.At(f.Constant(mask)))
	}
	f.Label("word")
	for part := 0; part < wordBytes; part += vectorBytes {
		for level := range planeCount {
			f.Load(rows+arm64.V(level), planes.At(level*wordBytes+part))
			f.Store(zero, planes.At(level*wordBytes+part))
		}
		// After these swaps, each byte of row b is the count of bit b of that byte.
		for step := range arm64.V(3) {
			for low, distance := rows, arm64.V(1)<<step; low < rows+planeCount; low++ {
				if low&distance == 0 {
					f.DoWith(arm64.ShiftRight, arm64.B, int(distance), down, low)
					f.DoWith(arm64.ShiftLeft, arm64.B, int(distance), up, low+distance)
					f.Do(arm64.InsertIf, arm64.B, low+distance, down, masks+step)
					f.Do(arm64.InsertUnless, arm64.B, low, up, masks+step)
				}
			}
		}
		for bit := range arm64.V(planeCount) {
			before := sums + bit
			if part == 0 {
				before = zero
			}
			f.Do(arm64.AddLow, arm64.B, sums+bit, before, rows+bit)
			f.Do(arm64.AddHigh, arm64.B, sums+bit, sums+bit, rows+bit)
		}
	}
	// The four rows become a table of 16-bit counts, with bit b of byte k at 4b + k.
	for i := range arm64.V(4) {
		f.Do(arm64.ZipLow, arm64.D, down, sums+2*i, sums+2*i+1)
		f.Do(arm64.ZipHigh, arm64.D, up, sums+2*i, sums+2*i+1)
		f.Do(arm64.Add, arm64.H, rows+i, down, up)
	}
	place := func(bit int) uint32 { return 0xffff0100 + 0x202*uint32(4*(bit%8)+bit/8) }
	for bit := 0; bit < 32; bit += 2 {
		f.Load(picked, constants.At(f.Constant(place(bit), ^uint32(0), place(bit+1), ^uint32(0))))
		f.Line("VTBL V%d.B16, [V0.B16, V1.B16, V2.B16, V3.B16], V%[1]d.B16", picked)
		f.Load(up, totals.At(0))
		f.Do(arm64.Add, arm64.D, up, up, picked)
		f.StoreNext(up, 1, totals)
	}
	f.Line("ADD $%d, %v", planeCount*wordBytes, planes)
	f.Repeat(words, 1, "word")
	f.End("drainNEON", 0, 24)
}
