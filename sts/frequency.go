package sts

import (
	"fmt"
	"math"

	"github.com/drtsearch/drtsearch/sts/internal/count"
	"github.com/drtsearch/drtsearch/sts/internal/tail"
)

// The shortest sequence that SP 800-22 allows for any test, and why.
const (
	minBits     = 100
	minBitsNeed = "the normal approximation"
)

// balance is the p-value of Frequency (SP 800-22, 2.1).
func balance(b *count.Bits) tail.Prob {
	n := b.Len()
	return tail.Normal(float64(2*b.Ones(n)-n) / math.Sqrt(float64(n)))
}

func designFrequency(Config, int) design {
	return design{minLength: minBits, needs: minBitsNeed, build: func(w *workspace) (func(), scorer) {
		return nil, func(results []Result, _ bool) { results[0] = resultOf(balance(w.bits)) }
	}}
}

// designBlockFrequency follows SP 800-22, 2.2.
func designBlockFrequency(c Config, n int) design {
	m := c.BlockFrequencyM
	d := design{minLength: minBits, needs: minBitsNeed, corrects: true}
	if m > minBits {
		d.minLength, d.needs = m, fmt.Sprintf("one block of m = %d", m)
	}
	d.build = func(w *workspace) (func(), scorer) {
		var imbalance int64
		measure := func() { imbalance = w.bits.BlockImbalance(m) }
		return measure, func(results []Result, corrected bool) {
			chi2, blocks := float64(imbalance)/float64(m), float64(n/m)
			if corrected { // A block's term has variance 2(1 - 1/m), not 2.
				chi2 = blocks + (chi2-blocks)/math.Sqrt(1-1/float64(m))
			}
			results[0] = resultOf(tail.ChiSquare(n/m, chi2))
		}
	}
	return d
}
