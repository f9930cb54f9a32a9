package sts

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/drtsearch/drtsearch/sts/internal/tail"
)

// verdictLevel is the false-alarm rate that the verdict is built to stay under.
const verdictLevel = 0.01

// A Verdict is one answer for a whole run.
//
// Stars cannot give it: an ideal generator earns one in about half of all runs.
// Instead each item's corrected p-values take up to two checks, and the input is
// rejected if any check falls under Level divided by the number of checks. That
// bound holds however the items are correlated. The verdict does not depend on the
// profile or on alpha.
type Verdict struct {
	// Rejected says that the input is not random.
	Rejected bool
	// Checks counts the checks made. If it is 0, no test applied and there is no verdict.
	Checks int
	// Level is the false-alarm rate allowed for the run, and Threshold is Level/Checks.
	Level, Threshold float64
	// Failed lists the items that have a check under Threshold, as indexes into Report.Items.
	Failed []int
	// Worst is the index of the item whose check has the smallest p-value, WorstP.
	Worst      int
	WorstCheck Check
	WorstP     float64
	// Starred counts the starred items, and ExpectedStarred is how many chance alone gives on average.
	Starred         int
	ExpectedStarred float64
	// PValues counts those of all items and sequences, and UnderAlpha the ones under alpha.
	PValues, UnderAlpha int
}

// Check is one of the verdict's two checks of an item.
type Check uint8

const (
	// SmallPValues is Fisher's combination of the p-values. It finds one very bad
	// sequence as well as a slight flaw in all.
	SmallPValues Check = iota
	// UnevenPValues is the chi-square test of their histogram, from 55 sequences on.
	UnevenPValues
)

// String gives the finding in words.
func (c Check) String() string {
	return nameOf([]string{"p-values too small", "p-values not uniform"}, "Check", int(c))
}

// evidence is what the verdict keeps of one item.
type evidence struct {
	total     int
	histogram [10]int
	// surprise is the sum of -ln p in fixed point, which no order of addition changes.
	surprise uint64
}

const (
	surpriseUnit = 1 << 24
	maxSurprise  = 1 << 62
)

func (e *evidence) add(r Result) {
	e.total++
	e.histogram[tenth(r.P)]++
	e.surprise = min(e.surprise+uint64(min(-r.LogP*surpriseUnit, maxSurprise)), maxSurprise)
}

// tailAllowance is how many times too small a single p-value may be. Chi-square
// laws are that far out in the tails when they rest on counts of about 5.
const tailAllowance = 20

// fewSequences is the most for which one p-value can decide the verdict, so that the allowance matters.
const fewSequences = 9

// allowance is none for a few sequences of the tests whose p-values are right far into the tail.
func allowance(test Test, sequences int) float64 {
	if sequences <= fewSequences && slices.Contains([]Test{Frequency, BlockFrequency, CumulativeSums, Runs, Serial}, test) {
		return 1
	}
	return tailAllowance
}

// checks returns the item's checks, in the order of Check.
//
// Even corrected p-values are discrete and only asymptotically uniform, which
// enough sequences would expose in any generator. So each check forgives an error
// that is larger for shorter sequences.
func (e *evidence) checks(test Test, sequences, length int) []tail.Prob {
	if e.total == 0 {
		return nil
	}
	total, coarseness := float64(e.total), 1/math.Sqrt(float64(length))
	surprise := float64(e.surprise)/surpriseUnit/(1.05+10*coarseness) - math.Log(allowance(test, sequences))
	checks := []tail.Prob{tail.ChiSquare(2*e.total, 2*surprise)}
	if e.total >= minUniformity {
		distance := math.Sqrt(unevenness(&e.histogram, total/10)) - (0.05+60*coarseness)*math.Sqrt(total)
		checks = append(checks, tail.ChiSquare(9, distance*math.Abs(distance)))
	}
	return checks
}

func (t *tally) verdict() Verdict {
	v := Verdict{Level: verdictLevel, WorstP: 1}
	smallest, worstLog := make([]float64, len(t.items)), math.Inf(1)
	for i, s := range t.items {
		smallest[i] = 1
		for check, p := range t.evidence[i].checks(s.Test, t.sequences, t.length) {
			v.Checks++
			smallest[i] = min(smallest[i], p.P)
			if p.Log < worstLog {
				v.Worst, v.WorstCheck, v.WorstP, worstLog = i, Check(check), p.P, p.Log
			}
		}
		if s.Starred() {
			v.Starred++
		}
		v.PValues, v.UnderAlpha = v.PValues+s.Applied, v.UnderAlpha+s.UnderAlpha
		v.ExpectedStarred += s.starChance(t.config)
	}
	v.Threshold = v.Level / float64(max(v.Checks, 1))
	for i, p := range smallest {
		if p < v.Threshold {
			v.Rejected, v.Failed = true, append(v.Failed, i)
		}
	}
	return v
}

// starredUnevenness is the chi-square statistic whose p-value is UniformityThreshold.
const starredUnevenness = 33.71995

// starChance is the probability of a star if the item's p-values are uniform.
func (s Summary) starChance(c Config) float64 {
	if s.Total == 0 {
		return 0
	}
	passed := distuv.Binomial{N: float64(s.Total), P: 1 - c.Alpha}
	clean := passed.CDF(float64(s.MaxPassed)) - passed.CDF(float64(s.MinPassed-1))
	if s.HasUniformity {
		// Cutting the expected count to an integer inflates the statistic.
		exact, used := float64(s.Total)/10, s.expectedInBin(c.Profile)
		clean *= 1 - tail.ChiSquare(9, (starredUnevenness*used-10*(exact-used)*(exact-used))/exact).P
	}
	return 1 - clean
}
