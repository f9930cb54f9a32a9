package sts

import (
	"math"

	"github.com/drtsearch/drtsearch/sts/internal/tail"
)

// designRuns follows SP 800-22, 2.3.
func designRuns(_ Config, length int) design {
	n := float64(length)
	return design{minLength: minBits, needs: minBitsNeed, build: func(w *workspace) (func(), scorer) {
		return nil, func(results []Result, _ bool) {
			ones := float64(w.bits.Ones(length)) / n
			if math.Abs(ones-0.5) > 2/math.Sqrt(n) {
				results[0] = Result{LogP: balance(w.bits).Log}
				return
			}
			changeRate := 2 * ones * (1 - ones)
			excess := float64(w.bits.Runs()) - float64(n*changeRate)
			results[0] = resultOf(tail.Normal(excess / (changeRate * math.Sqrt(n))))
		}
	}}
}

// designLongestRun follows SP 800-22, 2.4.
func designLongestRun(_ Config, n int) design {
	block, shortest, nist := 10000, 10, []float64{0.0882, 0.2092, 0.2483, 0.1933, 0.1208, 0.0675, 0.0727}
	switch {
	case n < 6272:
		block, shortest, nist = 8, 1, []float64{0.21484375, 0.3671875, 0.23046875, 0.1875}
	case n < 750000:
		block, shortest = 128, 4
		nist = []float64{0.1174035788, 0.242955959, 0.249363483, 0.17517706, 0.102701071, 0.112398847}
	}
	exact := longestRunProbabilities(block, shortest, len(nist))
	return design{minLength: 128, needs: "16 blocks", corrects: true, build: func(w *workspace) (func(), scorer) {
		classes, finder := make([]int, len(nist)), w.runFinder()
		return func() { finder.Longest(classes, w.bits, block, shortest) }, fitScorer(classes, nist, exact)
	}}
}

func longestRunProbabilities(block, shortest, classes int) []float64 {
	var probabilities []float64
	below := 0.0
	// within[i] is the chance that a zero and i-1 further bits hold no run above the limit.
	within := make([]float64, block+2)
	for limit := shortest; limit < shortest+classes-1; limit++ {
		within[0] = 2
		for i := 1; i < len(within); i++ {
			if i <= limit+1 {
				within[i] = 1
			} else { // The first run that is too long ends here, and follows a zero.
				within[i] = within[i-1] - math.Ldexp(within[i-limit-2], -limit-2)
			}
		}
		probabilities = append(probabilities, within[block+1]-below)
		below = within[block+1]
	}
	return withRest(probabilities)
}
