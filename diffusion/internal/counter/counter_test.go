package counter

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/drtsearch/drtsearch/internal/cpu/cputest"
)

func TestCountsMatchABitByBitLoop(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(1, 2))
		for _, words := range []int{1, 8, 16} {
			planes := make([]Planes, words)
			a, b := make([][laneCount]uint32, Batches*words), make([][laneCount]uint32, Batches*words)
			got, want := make([]uint64, 32*words), make([]uint64, 32*words)
			for _, adds := range []int{MaxAdds, 1, 6} {
				for range adds {
					for i := range a {
						for lane := range laneCount {
							// Bits 0 and 31 always differ, which fills their counters to the top.
							difference := random.Uint32()&random.Uint32() | 0x80000001
							a[i][lane] = random.Uint32()
							b[i][lane] = a[i][lane] ^ difference
							for bit := range 32 {
								want[32*(i%words)+bit] += uint64(difference >> bit & 1)
							}
						}
					}
					Add(planes, a, b)
				}
				Drain(got, planes)
				if !slices.Equal(got, want) {
					t.Fatalf("%d words, %d adds:\n got %v\nwant %v", words, adds, got, want)
				}
			}
		}
	})
}

func TestExcessesMatchAPlainLoop(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(3, 4))
		for _, samples := range []uint64{1, 1024, 1<<31 - 1, 1 << 31, 1 << 40} {
			var counts []uint64
			var squares, greatest uint64
			for n := range 70 {
				if gotSquares, gotGreatest := Excesses(counts, samples); gotSquares != squares || gotGreatest != greatest {
					t.Fatalf("%v of %d: got %d and %d, want %d and %d", counts, samples, gotSquares, gotGreatest, squares, greatest)
				}
				count := random.Uint64N(samples + 1)
				if n > 60 {
					count = samples * uint64(n%2)
				}
				e := max(count, samples-count) - min(count, samples-count)
				counts, squares, greatest = append(counts, count), squares+e*e, max(greatest, e)
			}
		}
	})
}

func TestDistanceCountsEveryBit(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(5, 6))
		for _, difference := range []func() uint64{random.Uint64, func() uint64 { return 1<<64 - 1 }} {
			var a, b []uint64
			var want uint64
			for range 300 {
				if got := Distance(a, b); got != want {
					t.Fatalf("%d numbers: got %d, want %d", len(a), got, want)
				}
				x, d := random.Uint64(), difference()
				for a, b = append(a, x), append(b, x^d); d != 0; d >>= 1 {
					want += d & 1
				}
			}
		}
	})
}
