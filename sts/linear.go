package sts

import (
	"fmt"
	"math"
	"slices"

	"github.com/drtsearch/drtsearch/sts/internal/count"
)

// designRank follows SP 800-22, 2.5.
func designRank(Config, int) design {
	probabilities := withRest([]float64{rankProbability(32), rankProbability(31)})
	return design{minLength: 38 * count.MatrixBits, needs: "38 matrices", build: func(w *workspace) (func(), scorer) {
		return nil, func(results []Result, _ bool) {
			classes := w.bits.Ranks()
			results[0] = fit(classes[:], probabilities)
		}
	}}
}

// rankProbability is the chance that a random 32 × 32 matrix has the given rank (SP 800-22, 3.5).
func rankProbability(rank int) float64 {
	p := math.Ldexp(1, -(32-rank)*(32-rank))
	for i := range rank {
		independent := 1 - math.Ldexp(1, i-32)
		p *= independent * independent / (1 - math.Ldexp(1, i-rank))
	}
	return p
}

// designLinearComplexity follows SP 800-22, 2.10.
func designLinearComplexity(c Config, _ int) design {
	m := c.LinearComplexityM
	nist := []float64{0.01047, 0.03125, 0.125, 0.5, 0.25, 0.0625, 0.020833}
	exact := []float64{1.0 / 96, 1.0 / 32, 1.0 / 8, 1.0 / 2, 1.0 / 4, 1.0 / 16, 1.0 / 48}
	// The statistic T rounds to the complexity less ⌈m/2⌉, negated when m is odd.
	if m%2 == 1 {
		slices.Reverse(nist)
		slices.Reverse(exact)
	}
	d := design{minLength: 200 * m, needs: fmt.Sprintf("200 blocks of m = %d", m), corrects: true}
	d.build = func(w *workspace) (func(), scorer) {
		classes, complexity := make([]int, len(exact)), count.NewComplexity(m)
		return func() { complexity.Count(classes, w.bits, (m+1)/2-3) }, fitScorer(classes, nist, exact)
	}
	return d
}
