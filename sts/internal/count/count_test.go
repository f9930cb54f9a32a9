package count

import (
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/drtsearch/drtsearch/internal/cpu"
	"github.com/drtsearch/drtsearch/internal/cpu/cputest"
)

// The package above checks the counts against bit-by-bit tests. These tests hold
// each kernel to its Go twin, over widths and lengths that those do not reach.

func drawData(t *rapid.T, bytes int) []byte {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	data, kind, period := make([]byte, bytes), random.IntN(5), 1+random.IntN(40)
	for i := range data {
		x := random.Uint32()
		data[i] = byte([]uint32{x, x, x | x>>8 | x>>16, x & (x >> 8), 0}[kind])
		if kind == 1 && i >= period && x>>24 != 0 {
			data[i] = data[i-period]
		}
	}
	return data
}

// onEveryBackEnd returns what count gives in plain Go, and requires the same of the kernels.
func onEveryBackEnd[T any](t *rapid.T, n int, count func(b *Bits) T) (b *Bits, want T) {
	data, skip := drawData(t, n/8+2), rapid.IntRange(0, 7).Draw(t, "skip")
	b = NewBits(n)
	for level := range cputest.Levels {
		b.Load(data, skip)
		got := count(b)
		if level == cpu.Generic {
			want = got
		} else if !reflect.DeepEqual(got, want) {
			t.Fatalf("%v differs from plain Go", level)
		}
	}
	return b, want
}

// upTo is uniform, where rapid's ranges favour small numbers.
func upTo(t *rapid.T, name string, n int) int {
	return 1 + rand.New(rand.NewPCG(rapid.Uint64().Draw(t, name), uint64(n))).IntN(n)
}

func TestCheapCounts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, m := upTo(t, "n", 100000), upTo(t, "m", 32)
		onEveryBackEnd(t, n, func(b *Bits) []int {
			ranks, finder := b.Ranks(), NewRunFinder(n)
			finder.mark(b, m)
			return append(ranks[:], b.Runs(), b.Ones(n), finder.starts.Ones(n), finder.starts.Ones(n/2))
		})
	})
}

func TestWindows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		width, n := upTo(t, "width", 18), 64+upTo(t, "n", 400000)
		from, windows := upTo(t, "from", min(n-32, 200)), NewWindows(width, n)
		b, got := onEveryBackEnd(t, n, func(b *Bits) []uint32 {
			windows.Count(b, from, n)
			if SumSquares(windows.Counts) != sumSquaresGo(windows.Counts) {
				t.Fatal("the sums of squares differ")
			}
			return slices.Clone(windows.Counts)
		})
		want := make([]uint32, 1<<width)
		for pos := from; pos+width <= n; pos++ {
			want[b.window(pos)>>(64-width)]++
		}
		if !slices.Equal(got, want) {
			t.Fatal("the counts differ from those taken one by one")
		}
	})
}

func TestGaps(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		width, n, skip := upTo(t, "width", 13), upTo(t, "n", 100000), upTo(t, "skipped", 3000)
		gaps := NewGaps(width)
		gaps.logs = gaps.logs[:upTo(t, "table", len(gaps.logs))] // To reach the long gaps.
		b, got := onEveryBackEnd(t, n, func(b *Bits) float64 { return gaps.SumLogs(b, skip) })
		want, last := 0.0, make([]int, 1<<width)
		for i := 1; i <= n/width; i++ {
			block := b.window((i-1)*width) >> (64 - width)
			if i > skip {
				want += math.Log2(float64(i - last[block]))
			}
			last[block] = i
		}
		if math.Abs(got-want) > 1e-6 {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestComplexity(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := upTo(t, "m", 300)
		complexity := NewComplexity(m)
		onEveryBackEnd(t, m*upTo(t, "blocks", 1100), func(b *Bits) []int {
			classes := make([]int, m+1)
			complexity.Count(classes, b, 0)
			return classes
		})
	})
}

// avo hands out registers 16 to 31 without a word when it runs short.
func TestAVX2KernelsUseNoAVX512Registers(t *testing.T) {
	source, err := os.ReadFile("kernels_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	wide := regexp.MustCompile(`\b([XY](1[6-9]|[23]\d)|[ZK]\d+)\b`)
	for _, kernel := range strings.Split(string(source), "// func ")[1:] {
		if name, _, _ := strings.Cut(kernel, "("); strings.HasSuffix(name, "AVX2") && wide.MatchString(kernel) {
			t.Errorf("%s uses %s", name, wide.FindString(kernel))
		}
	}
}
