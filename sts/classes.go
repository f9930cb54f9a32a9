package sts

import "github.com/drtsearch/drtsearch/sts/internal/tail"

// minExpected is the usual least expected count for a chi-square test.
const minExpected = 5

// fit is Pearson's test of counts against the probabilities of their classes.
func fit(counts []int, probabilities []float64) Result {
	total := 0
	for _, n := range counts {
		total += n
	}
	chi2 := 0.0
	for i, n := range counts {
		expected := float64(float64(total) * probabilities[i])
		d := float64(n) - expected
		chi2 += d * d / expected
	}
	return resultOf(tail.ChiSquare(len(counts)-1, chi2))
}

// fitScorer scores counts against STS 2.1.2's probabilities or the exact ones.
func fitScorer(counts []int, nist, exact []float64) scorer {
	return func(results []Result, corrected bool) {
		if corrected {
			results[0] = fit(counts, exact)
		} else {
			results[0] = fit(counts, nist)
		}
	}
}

// withRest appends the probability that the given classes leave.
func withRest(probabilities []float64) []float64 {
	rest := 1.0
	for _, p := range probabilities {
		rest -= p
	}
	return append(probabilities, rest)
}
