package sts

import (
	"fmt"
	"testing"

	"github.com/drtsearch/drtsearch/internal/cpu/cputest"
)

// benchmarkTester cycles through several sequences, so that no branch is learnt.
func benchmarkTester(b *testing.B, c Config, length int, data []byte) {
	tester, size := mustTester(b, c, length), length/8
	b.SetBytes(int64(size))
	b.ReportAllocs()
	tester.Test(data)
	for i := 0; b.Loop(); i++ {
		tester.Test(data[i%(len(data)/size)*size:])
	}
}

func BenchmarkTest(b *testing.B) {
	data := randomBytes(1, 32<<17)
	cputest.Each(b, func(b *testing.B) {
		for _, test := range AllTests() {
			b.Run(test.String(), func(b *testing.B) { benchmarkTester(b, configFor(NIST, test), 1<<20, data) })
		}
		others := append(AllTests()[:FFT], AllTests()[FFT+1:]...)
		b.Run("AllButFFT", func(b *testing.B) { benchmarkTester(b, configFor(NIST, others...), 1<<20, data) })
	})
}

// BenchmarkSubset times short sequences and the cheap tests, as a search uses them.
func BenchmarkSubset(b *testing.B) {
	c := configFor(Corrected, Frequency, BlockFrequency, CumulativeSums, Runs, LongestRun, Rank, ApproximateEntropy, Serial)
	c.SerialM, c.ApproximateEntropyM = 9, 8
	const size = 64 << 13
	biased := randomBytes(2, size)
	for i, x := range randomBytes(3, size) {
		biased[i] |= x
	}
	cputest.Each(b, func(b *testing.B) {
		b.Run("random", func(b *testing.B) { benchmarkTester(b, c, 1<<16, randomBytes(1, size)) })
		b.Run("biased", func(b *testing.B) { benchmarkTester(b, c, 1<<16, biased) })
		b.Run("zeros", func(b *testing.B) { benchmarkTester(b, c, 1<<16, make([]byte, size)) })
	})
}

// cycle reads its data over and over.
type cycle struct {
	data []byte
	at   int
}

func (c *cycle) Read(p []byte) (int, error) {
	n := copy(p, c.data[c.at:])
	c.at = (c.at + n) % len(c.data)
	return n, nil
}

// BenchmarkRun times all 15 tests, with reading and the summary. One op is one sequence.
func BenchmarkRun(b *testing.B) {
	data := randomBytes(1, 64<<17)
	cputest.Each(b, func(b *testing.B) {
		for _, length := range []int{1 << 20, 1e6} {
			for _, jobs := range []int{1, 2} {
				b.Run(fmt.Sprintf("bits=%d/jobs=%d", length, jobs), func(b *testing.B) {
					b.SetBytes(int64(length / 8))
					o := Options{Length: length, Sequences: b.N, Jobs: jobs}
					if _, err := Run(b.Context(), &cycle{data: data}, DefaultConfig(), o); err != nil {
						b.Fatal(err)
					}
				})
			}
		}
	})
}
