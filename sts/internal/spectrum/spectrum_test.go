package spectrum

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
	"pgregory.net/rapid"

	"github.com/drtsearch/drtsearch/internal/cpu"
	"github.com/drtsearch/drtsearch/internal/cpu/cputest"
)

// pack leaves ones after the last bit, which must be ignored.
func pack(n int, bit func(i int) bool) []uint64 {
	words := slices.Repeat([]uint64{math.MaxUint64}, ceilDiv(n, 64))
	for i := range n {
		if !bit(i) {
			words[i/64] &^= 1 << (63 - i%64)
		}
	}
	return words
}

type input struct {
	name  string
	words []uint64
}

func inputs(n int, seed uint64) []input {
	r := rand.New(rand.NewPCG(seed, 1))
	pattern := r.Perm(1000)
	return []input{
		{"random", pack(n, func(int) bool { return r.Float64() < 0.5 })},
		{"biased", pack(n, func(int) bool { return r.Float64() < 0.7 })},
		{"constant", pack(n, func(int) bool { return true })},
		{"alternating", pack(n, func(i int) bool { return i%2 == 0 })},
		{"periodic", pack(n, func(i int) bool { return pattern[i%777] < 500 })},
		{"noisy square wave", pack(n, func(i int) bool { return (i%37 < 18) != (r.Float64() < 0.1) })},
		{"step", pack(n, func(i int) bool { return i < n/3 })},
	}
}

// magnitudes is the outside reference: gonum's float64 transform, all n bins.
func magnitudes(words []uint64, n int) []float64 {
	signs := make([]float64, n)
	for i := range signs {
		signs[i] = float64(words[i/64]>>(63-i%64)&1)*2 - 1
	}
	result := make([]float64, n)
	for k, z := range fourier.NewFFT(n).Coefficients(nil, signs) {
		result[k], result[(n-k)%n] = cmplx.Abs(z), cmplx.Abs(z)
	}
	return result
}

func countBelow(values []float64, threshold float64) (count int) {
	for _, v := range values {
		if v < threshold {
			count++
		}
	}
	return count
}

func nistThreshold(n int) float64 { return math.Sqrt(2.995732274 * float64(n)) }

// Besides NIST's threshold, this tries two that graze a bin far more closely
// than float32 can tell.
func TestCountMatchesFloat64(t *testing.T) {
	lengths := []int{2, 3, 10, 100, 101, 400, 625, 1000, 1009, 1024, 4096, 10000, 15625, 16800, 28125, 65536, 100000}
	if !testing.Short() {
		lengths = append(lengths, 387840, 1000000, 1<<20)
	}
	for _, n := range lengths {
		counter := NewPlan(n).NewCounter()
		for _, in := range inputs(n, 1) {
			half, usual := magnitudes(in.words, n)[:n/2], nistThreshold(n)
			nearest := slices.MinFunc(half, func(a, b float64) int { return cmp.Compare(math.Abs(a-usual), math.Abs(b-usual)) })
			thresholds := []float64{usual}
			if nearest > 1 {
				thresholds = append(thresholds, nearest*(1-1e-9), nearest*(1+1e-9))
			}
			for level := range cputest.Levels {
				if counter.plan.grid == nil && level != cpu.Generic {
					return
				}
				for _, threshold := range thresholds {
					if got, want := counter.CountBelow(in.words, threshold), countBelow(half, threshold); got != want {
						t.Errorf("%v, %s, n = %d, threshold %v: got %d, want %d", level, in.name, n, threshold, got, want)
					}
				}
			}
		}
	}
}

func TestCountAtAnyLengthAndTileSize(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(2, 1500).Draw(t, "n")
		in := rapid.SampledFrom(inputs(n, rapid.Uint64().Draw(t, "seed"))).Draw(t, "input")
		threshold := nistThreshold(n)
		want := countBelow(magnitudes(in.words, n)[:n/2], threshold)
		tiled := newChirp(n, 1<<rapid.IntRange(4, 12).Draw(t, "log size"))
		if got := tiled.countBelow(in.words, threshold*threshold, make([]complex128, tiled.scratchSize())); got != want {
			t.Errorf("in tiles: got %d, want %d", got, want)
		}
		if got := NewPlan(n).NewCounter().CountBelow(in.words, threshold); got != want {
			t.Errorf("got %d, want %d", got, want)
		}
	})
}

// A single one among zeros puts every bin but the first at exactly 2.
func TestCountWhenEveryBinIsInDoubt(t *testing.T) {
	const n = 1 << 14
	counter, words := NewPlan(n).NewCounter(), pack(n, func(i int) bool { return i == 77 })
	if under, over := counter.CountBelow(words, 2-1e-7), counter.CountBelow(words, 2+1e-7); under != 0 || over != n/2-1 {
		t.Errorf("got %d and %d, want 0 and %d", under, over, n/2-1)
	}
}

func TestFloat32ErrorStaysWellWithinTolerance(t *testing.T) {
	lengths := []int{10000, 28125, 1 << 16}
	if !testing.Short() {
		lengths = append(lengths, 1000000, 1<<20)
	}
	for _, n := range lengths {
		s, threshold := newGrid(n).newScreen(), nistThreshold(n)
		for _, in := range inputs(n, 2) {
			want := magnitudes(in.words, n)
			allowed := tolerance(n, threshold, slices.Max(want))
			for level := range cputest.Levels {
				worst := 0.0
				s.transformColumns(in.words)
				for row := range s.rows {
					if row%lanes == 0 {
						s.startBand(row / lanes)
						s.finishBand()
					}
					s.readRow(s.otherRow, row)
					for j, power := range s.otherRow {
						if exact := want[row+j*s.down.length]; exact < 1.5*threshold {
							worst = max(worst, math.Abs(math.Sqrt(float64(power))-exact))
						}
					}
				}
				if !(worst < allowed/2) {
					t.Errorf("%v, %s, n = %d: error %g is over half the tolerance %g", level, in.name, n, worst, allowed)
				}
			}
		}
	}
}

func BenchmarkCountBelow(b *testing.B) {
	for _, n := range []int{1 << 20, 1000000, 1000003} {
		r, counter := rand.New(rand.NewPCG(1, 2)), NewPlan(n).NewCounter()
		// Enough sequences to meet bins in doubt at their usual rate.
		words := make([]uint64, 64*ceilDiv(n, 64))
		for i := range words {
			words[i] = r.Uint64()
		}
		for level := range cputest.Levels {
			b.Run(fmt.Sprintf("%d/%v", n, level), func(b *testing.B) {
				counter.CountBelow(words, nistThreshold(n))
				for i := 0; b.Loop(); i++ {
					counter.CountBelow(words[i%64*ceilDiv(n, 64):], nistThreshold(n))
				}
			})
		}
	}
}

// With -cpu 2, this shows whether two cores hinder each other in the shared cache.
func BenchmarkCountBelowInParallel(b *testing.B) {
	const n = 1 << 20
	plan, words := NewPlan(n), inputs(n, 1)[0].words
	b.ResetTimer()
	b.RunParallel(func(pb *testing.PB) {
		for counter := plan.NewCounter(); pb.Next(); {
			counter.CountBelow(words, nistThreshold(n))
		}
	})
}

var long = flag.Bool("long", false, "also check 100 million bits, which takes minutes and 1.5 GB")

func TestHundredMillionBits(t *testing.T) {
	if !*long {
		t.Skip("needs -long")
	}
	const n = 100_000_000
	r, plan, threshold := rand.New(rand.NewPCG(5, 6)), NewPlan(n), nistThreshold(n)
	words := pack(n, func(int) bool { return r.Float64() < 0.51 })
	want := plan.chirp().countBelow(words, threshold*threshold, make([]complex128, plan.chirp().scratchSize()))
	if got := plan.NewCounter().CountBelow(words, threshold); got != want {
		t.Errorf("got %d, but float64 gives %d", got, want)
	}
}
