package sts

import (
	"math"
	"sync"

	"github.com/drtsearch/drtsearch/sts/internal/spectrum"
	"github.com/drtsearch/drtsearch/sts/internal/tail"
)

// designFFT follows SP 800-22, 2.6.
func designFFT(_ Config, length int) design {
	n := float64(length)
	plan := sync.OnceValue(func() *spectrum.Plan { return spectrum.NewPlan(length) })
	return design{minLength: 1000, needs: minBitsNeed, corrects: true, build: func(w *workspace) (func(), scorer) {
		counter, below := plan().NewCounter(), 0
		// The constant is ln 20 as STS 2.1.2 rounds it.
		measure := func() { below = counter.CountBelow(w.bits.Words(), math.Sqrt(2.995732274*n)) }
		return measure, func(results []Result, corrected bool) {
			bins, divisor := n/2, 4.0
			if corrected { // Pareschi, Rovatti and Setti measured 3.8.
				bins, divisor = float64(length/2), 3.8
			}
			excess := float64(below) - float64(0.95*bins)
			results[0] = resultOf(tail.Normal(excess / math.Sqrt(n*0.95*0.05/divisor)))
		}
	}}
}
