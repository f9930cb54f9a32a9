// Command neon writes the NEON kernels of package count: those of the tests that score a search's candidates.
package main

import (
	"log"

	"github.com/drtsearch/drtsearch/internal/arm64"
)

// Every kernel has up to three pointers, and then a count.
const to, from, other, left, scratch arm64.R = 0, 1, 2, 3, 4

type file struct{ arm64.File }

func main() {
	var f file
	for _, kernel := range []func(){f.loadWords, f.prefixOnes, f.changes, f.markRuns, f.matrixRanks, f.addCounts, f.sumSquares} {
		kernel()
	}
	f.fold("foldSmall2NEON", 2)
	f.fold("foldSmall4NEON", 4)
	if err := f.Create("kernels_arm64.s"); err != nil {
		log.Fatal(err)
	}
}

// arguments loads the pointers that have names, and then n.
func (f *file) arguments(pointers ...string) (bytes int) {
	for i, name := range pointers {
		if name != "" {
			f.Argument(arm64.R(i), name, bytes)
			bytes += 8
		}
	}
	f.Argument(left, "n", bytes)
	return bytes + 8
}

func (f *file) zero(v arm64.V) { f.Do(arm64.Xor, arm64.B, v, v, v) }

// finishSum returns the sum of a vector's two 64-bit lanes.
func (f *file) finishSum(name string, sum arm64.V, arguments int) {
	f.Do(arm64.AddPairs, arm64.D, sum, sum, sum)
	f.Line("FMOVD F%d, ret+%d(FP)", sum, arguments)
	f.End(name, 0, arguments+8)
}

// loadWords takes 8 words at a time.
func (f *file) loadWords() {
	arguments := f.arguments("words", "data")
	f.Label("next")
	f.LoadNext(0, 4, from)
	for v := range arm64.V(4) {
		f.Do(arm64.Reverse64, arm64.B, v, v)
	}
	f.StoreNext(0, 4, to)
	f.Repeat(left, 8, "next")
	f.End("loadWordsNEON", 0, arguments)
}

// onesOfWords leaves the ones of the 8 words in registers 0 to 3 in the 16-bit lanes of register 0.
func (f *file) onesOfWords() {
	for v := range arm64.V(4) {
		f.Do(arm64.CountOnes, arm64.B, v, v)
	}
	f.Do(arm64.AddPairs, arm64.B, 0, 0, 1)
	f.Do(arm64.AddPairs, arm64.B, 2, 2, 3)
	f.Do(arm64.AddPairs, arm64.B, 0, 0, 2)
	f.Do(arm64.WidenPairs, arm64.B, 0, 0)
}

// prefixOnes takes 8 words at a time.
func (f *file) prefixOnes() {
	const zero, before = 4, 5
	arguments := f.arguments("sums", "words")
	f.zero(zero)
	f.zero(before)
	f.Label("next")
	f.LoadNext(0, 4, from)
	f.onesOfWords()
	for bytes := 2; bytes < 16; bytes *= 2 {
		f.DoWith(arm64.Extract, arm64.B, 16-bytes, 1, zero, 0)
		f.Do(arm64.Add, arm64.H, 0, 0, 1)
	}
	f.Do(arm64.AddLow, arm64.H, 1, before, 0)
	f.Do(arm64.AddHigh, arm64.H, 2, before, 0)
	f.StoreNext(1, 2, to)
	f.Line("VDUP V2.S[3], V%d.S4", before)
	f.Repeat(left, 8, "next")
	f.End("prefixOnesNEON", 0, arguments)
}

// changes takes 8 words at a time, and reads one more.
func (f *file) changes() {
	const following, sum = 4, 8
	arguments := f.arguments("", "words")
	f.Line("ADD $8, %v, %v", from, other)
	f.zero(sum)
	f.Label("next")
	f.LoadNext(0, 4, from)
	f.LoadNext(following, 4, other)
	for v := range arm64.V(4) {
		f.DoWith(arm64.ShiftRight, arm64.D, 63, following+v, following+v)
		f.Line("VSLI $1, %s, %s", v.As(arm64.D), (following + v).As(arm64.D))
		f.Do(arm64.Xor, arm64.B, v, v, following+v)
	}
	f.onesOfWords()
	f.Do(arm64.WidenPairs, arm64.H, 0, 0)
	f.Do(arm64.WidenPairs, arm64.S, 0, 0)
	f.Do(arm64.Add, arm64.D, sum, sum, 0)
	f.Repeat(left, 8, "next")
	f.finishSum("changesNEON", sum, arguments)
}

// markRuns takes 8 words at a time, and reads one more. Like its twin, it shifts each word and each word's second half with what follows.
func (f *file) markRuns() {
	const steps, high, low, shifted, amounts = 5, 0, 4, 8, 16
	arguments := f.arguments("starts", "words", "shifts")
	for step := range arm64.V(steps) {
		f.Broadcast(amounts+step, arm64.D, other)
		f.Line("ADD $8, %v", other)
	}
	f.Line("ADD $8, %v, %v", from, other)
	f.Label("next")
	f.LoadNext(high, 4, from)
	f.LoadNext(shifted, 4, other)
	for v := range arm64.V(4) {
		f.DoWith(arm64.ShiftLeft, arm64.D, 32, low+v, high+v)
		f.DoWith(arm64.InsertRight, arm64.D, 32, low+v, shifted+v)
	}
	for step := range arm64.V(steps) {
		for v := range arm64.V(8) {
			f.Do(arm64.ShiftBy, arm64.D, shifted+v, v, amounts+step)
			f.Do(arm64.And, arm64.B, v, v, shifted+v)
		}
	}
	for v := range arm64.V(4) {
		f.DoWith(arm64.InsertRight, arm64.D, 32, high+v, low+v)
	}
	f.StoreNext(high, 4, to)
	f.Repeat(left, 8, "next")
	f.End("markRunsNEON", 0, arguments)
}

// interleave, done twice, transposes the words of four registers.
func (f *file) interleave(dst, src arm64.V) {
	for i := range arm64.V(4) {
		f.Do([]arm64.Op{arm64.ZipLow, arm64.ZipHigh}[i%2], arm64.S, dst+i, src+i/2, src+i/2+2)
	}
}

// matrixRanks has one matrix in each of four lanes. The first rows do not fit the registers, and stay in the frame.
func (f *file) matrixRanks() {
	const rows, inFrame, matrixBytes, frame = 32, 8, 128, other
	const pivot, sum, one, spare arm64.V = 0, 1, 2, 4
	arguments := f.arguments("ranks", "words")
	f.PointAtFrame(frame)
	f.PointAtConstants(scratch)
	f.Label("next")
	for first := 0; first < rows; first += 4 {
		for matrix := range 4 {
			f.Load(arm64.V(matrix), from.At(matrix*matrixBytes+4*first))
		}
		if f.interleave(spare, 0); first >= inFrame {
			f.interleave(arm64.V(first), spare)
			continue
		}
		f.interleave(0, spare)
		for i := range 4 {
			f.Store(arm64.V(i), frame.At(16*(first+i)))
		}
	}
	f.zero(sum)
	f.Load(one, scratch.At(f.Constant(1)))
	for i := range rows {
		row := arm64.V(i)
		if i < inFrame {
			row = pivot
			f.Load(pivot, frame.At(16*i))
		}
		f.Do(arm64.Min, arm64.S, spare, row, one)
		f.Do(arm64.Add, arm64.S, sum, sum, spare)
		for j := i + 1; j < rows; j++ {
			lowered, target := spare+arm64.V(j%2), arm64.V(j)
			if j < inFrame {
				target = lowered + 2
				f.Load(target, frame.At(16*j))
			}
			// Adding the pivot lowers a row just when the row has the pivot's top bit.
			f.Do(arm64.Xor, arm64.B, lowered, target, row)
			if f.Do(arm64.Min, arm64.S, target, target, lowered); j < inFrame {
				f.Store(target, frame.At(16*j))
			}
		}
	}
	f.StoreNext(sum, 1, to)
	f.Line("ADD $%d, %v", 4*matrixBytes, from)
	f.Repeat(left, 4, "next")
	f.End("matrixRanksNEON", 16*inFrame, arguments)
}

// addCounts takes 16 at a time.
func (f *file) addCounts() {
	arguments := f.arguments("dst", "src")
	f.Line("MOVD %v, %v", to, other)
	f.Label("next")
	f.LoadNext(0, 4, other)
	f.LoadNext(4, 4, from)
	for v := range arm64.V(4) {
		f.Do(arm64.Add, arm64.S, v, v, 4+v)
	}
	f.StoreNext(0, 4, to)
	f.Repeat(left, 16, "next")
	f.End("addCountsNEON", 0, arguments)
}

// sumSquares takes 16 at a time.
func (f *file) sumSquares() {
	const low, high, sum = 4, 5, 6
	arguments := f.arguments("", "counts")
	f.zero(sum)
	f.Label("next")
	f.LoadNext(0, 4, from)
	for v := range arm64.V(4) {
		f.Do(arm64.MulLow, arm64.S, low, v, v)
		f.Do(arm64.MulHigh, arm64.S, high, v, v)
		f.Do(arm64.Add, arm64.D, low, low, high)
		f.Do(arm64.Add, arm64.D, sum, sum, low)
	}
	f.Repeat(left, 16, "next")
	f.finishSum("sumSquaresNEON", sum, arguments)
}

// fold writes 16 counts at a time, of the n that dst has. src has so many parts of that size.
func (f *file) fold(name string, parts int) {
	const heads = 4
	arguments := f.arguments("dst", "src")
	for part := range arm64.R(parts) {
		f.Line("MOVD $%d, %v", 4*int(part), scratch+part)
		f.Line("MADD %v, %v, %v, %[1]v", scratch+part, from, left)
	}
	f.Label("next")
	for part := range arm64.V(parts) {
		f.LoadNext(heads+4*part, 4, from)
	}
	for n := arm64.V(2 * parts); n >= 4; n /= 2 {
		for v := range n {
			f.Do(arm64.AddPairs, arm64.S, heads+v, heads+2*v, heads+2*v+1)
		}
	}
	for part := range arm64.R(parts) {
		f.LoadNext(0, 4, scratch+part)
		for v := range arm64.V(4) {
			f.Do(arm64.Add, arm64.S, heads+v, heads+v, v)
		}
	}
	f.StoreNext(heads, 4, to)
	f.Repeat(left, 16, "next")
	f.End(name, 0, arguments)
}
