package sts

import (
	"fmt"
	"math"
	"sync"

	"github.com/drtsearch/drtsearch/sts/internal/count"
	"github.com/drtsearch/drtsearch/sts/internal/tail"
)

// patterns gives Serial and ApproximateEntropy their sums from one count of the
// widest patterns that either needs.
type patterns struct {
	// A width is 0 when its test does not run.
	serialWidth, entropyWidth int
	windows                   *count.Windows

	// squares[i] is the sum of the squared counts of patterns of serialWidth-i bits.
	squares [3]uint64
	// deficit is n·(ln 2 - ApEn).
	deficit float64
}

// sharePatterns returns the workspace's patterns, with their measure for the first caller.
func (w *workspace) sharePatterns(serialWidth, entropyWidth int) (measure func()) {
	if w.patterns == nil {
		w.patterns = new(patterns)
		measure = func() { w.patterns.measure(w.bits) }
	}
	p := w.patterns
	p.serialWidth, p.entropyWidth = max(p.serialWidth, serialWidth), max(p.entropyWidth, entropyWidth)
	p.windows = count.NewWindows(max(p.serialWidth, p.entropyWidth), w.bits.Len())
	return measure
}

func (p *patterns) measure(b *count.Bits) {
	p.windows.CountCyclic(b)
	counts := p.windows.Counts
	for width := max(p.serialWidth, p.entropyWidth); ; width-- {
		if i := p.serialWidth - width; p.serialWidth > 0 && i >= 0 && i < len(p.squares) {
			p.squares[i] = count.SumSquares(counts)
		}
		if width > 0 && width == p.entropyWidth {
			p.deficit = entropyDeficit(counts)
		}
		if width == 0 {
			return
		}
		counts = count.Shorten(counts)
	}
}

// xLogXTable spares a logarithm for every count that is common at usual lengths.
var xLogXTable = sync.OnceValue(func() *[4096]float64 {
	var table [4096]float64
	for x := 1; x < len(table); x++ {
		table[x] = xLogX(uint32(x))
	}
	return &table
})

func xLogX(x uint32) float64 { return float64(float64(x) * math.Log(float64(x))) }

// entropyDeficit sums, over all contexts, how far the next bit falls short of ln 2 in entropy.
func entropyDeficit(counts []uint32) float64 {
	table, sum := xLogXTable(), 0.0
	for i := 0; i+1 < len(counts); i += 2 {
		zeros, ones := counts[i], counts[i+1]
		both := zeros + ones
		term := float64(float64(both) * math.Ln2)
		if int(both) < len(table) {
			term += table[zeros] + table[ones] - table[both]
		} else {
			term += xLogX(max(zeros, 1)) + xLogX(max(ones, 1)) - xLogX(both)
		}
		sum += term
	}
	return sum
}

// designSerial follows SP 800-22, 2.11.
func designSerial(c Config, n int) design {
	m := c.SerialM
	d := design{
		labels:    []string{"1", "2"},
		minLength: max(minBits, 1<<m),
		needs:     fmt.Sprintf("the patterns of m = %d bits", m),
	}
	d.build = func(w *workspace) (func(), scorer) {
		return w.sharePatterns(m, 0), func(results []Result, _ bool) {
			// The differences of ψ² are taken in integers, where nothing cancels.
			s, scale := w.patterns.squares, math.Ldexp(1, m-2)/float64(n)
			first, shorter := int64(2*s[0]-s[1]), int64(2*s[1]-s[2])
			results[0] = resultOf(tail.ChiSquare(1<<(m-1), 2*scale*float64(first)))
			results[1] = resultOf(tail.ChiSquare(1<<(m-2), scale*float64(2*first-shorter)))
		}
	}
	return d
}

// designApproximateEntropy follows SP 800-22, 2.12.
func designApproximateEntropy(c Config, n int) design {
	m := c.ApproximateEntropyM
	d := design{minLength: max(minBits, 32<<m), needs: fmt.Sprintf("m = %d to be at most log2(n) - 5", m), corrects: true}
	d.build = func(w *workspace) (func(), scorer) {
		return w.sharePatterns(0, m+1), func(results []Result, corrected bool) {
			chi2 := 2 * w.patterns.deficit
			if corrected { // Williams's correction: a context seen 1/r times adds more than 1 on average.
				r := math.Ldexp(1, m) / float64(n)
				chi2 /= 1 + r/2 + 7*r*r/6
			}
			results[0] = resultOf(tail.ChiSquare(1<<m, chi2))
		}
	}
	return d
}
