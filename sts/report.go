package sts

import (
	"fmt"
	"math"

	"github.com/drtsearch/drtsearch/sts/internal/tail"
)

// UniformityThreshold is the uniformity p-value under which an item is starred.
const UniformityThreshold = 0.0001

// The fewest p-values for the uniformity test: STS 2.1.2 computes it from 10, and
// SP 800-22, 4.2.2, asks for 55.
const (
	minUniformityNIST = 10
	minUniformity     = 55
)

// A Report sums up the sequences of a [Run].
type Report struct {
	Config            Config
	Length, Sequences int
	// LeftoverBits follow the last whole sequence. They are counted only when
	// Options.Sequences is 0; otherwise the rest of the input is not read.
	LeftoverBits int64
	// Items are in the order of STS 2.1.2.
	Items   []Summary
	Verdict Verdict
	// Notes are sentences on what was not tested or not computed, and why.
	Notes []string
}

// A Summary is the analysis of one item over all sequences (SP 800-22, 4.2).
type Summary struct {
	Item
	// Total counts the sequences that the item applies to, and Passed those with a p-value of at least alpha.
	Passed, Total int
	// Applied and UnderAlpha are Total and its failures, with nothing rounded or dropped. SmallestP is the least of those p-values.
	Applied, UnderAlpha int
	SmallestP           float64
	// MinPassed and MaxPassed are the ends of the profile's range for Passed, both allowed.
	MinPassed, MaxPassed int
	// Histogram counts the p-values in tenths.
	Histogram [10]int
	// Uniformity is the p-value of the histogram, if there were enough sequences for HasUniformity.
	Uniformity    float64
	HasUniformity bool
	// The faults are the two stars of NIST's report.
	ProportionFault, UniformityFault bool
	// PValues has one entry a sequence, NaN where the item does not apply. It needs Options.KeepPValues.
	PValues []float64
}

// Starred reports whether the item has either fault.
func (s Summary) Starred() bool { return s.ProportionFault || s.UniformityFault }

// A tally adds up results, in any order.
type tally struct {
	config    Config
	length    int
	keep      bool
	sequences int
	items     []Summary
	evidence  []evidence
}

func newTally(c Config, s *suite, keep bool) *tally {
	t := &tally{config: c, length: s.length, keep: keep, evidence: make([]evidence, len(s.items))}
	for _, item := range s.items {
		t.items = append(t.items, Summary{Item: item})
	}
	return t
}

func (t *tally) add(index int, results, corrected []Result) {
	t.sequences++
	for i, result := range results {
		s := &t.items[i]
		for t.keep && len(s.PValues) <= index {
			s.PValues = append(s.PValues, math.NaN())
		}
		if result.Status != Applicable {
			continue
		}
		t.evidence[i].add(corrected[i])
		p := result.P
		if s.Applied++; s.Applied == 1 || p < s.SmallestP {
			s.SmallestP = p
		}
		if p < t.config.Alpha {
			s.UnderAlpha++
		}
		if t.keep {
			s.PValues[index] = p
		}
		if t.config.Profile != Corrected {
			// STS 2.1.2 prints six decimals, reads them back as float32, and takes an excursion's 0 for "not applicable".
			p = float64(float32(math.RoundToEven(p*1e6) / 1e6))
			if p == 0 && (s.Test == RandomExcursions || s.Test == RandomExcursionsVariant) {
				continue
			}
		}
		s.Total++
		s.Histogram[tenth(p)]++
		if p >= t.config.Alpha {
			s.Passed++
		}
	}
}

func tenth(p float64) int { return min(int(p*10), 9) }

func (t *tally) report() *Report {
	for i := range t.items {
		if s := &t.items[i]; s.Total > 0 {
			s.analyse(t.config)
		}
	}
	return &Report{
		Config: t.config, Length: t.length, Sequences: t.sequences,
		Items: t.items, Verdict: t.verdict(), Notes: t.notes(),
	}
}

func (s *Summary) analyse(c Config) {
	total := float64(s.Total)
	margin := float64(3 * math.Sqrt((1-c.Alpha)*c.Alpha/total))
	low, high := (1-c.Alpha-margin)*total, (1-c.Alpha+margin)*total
	if c.Profile != NIST {
		low = math.Ceil(low)
	}
	s.MinPassed, s.MaxPassed = max(int(low), 0), min(int(high), s.Total)
	s.ProportionFault = s.Passed < s.MinPassed || s.Passed > s.MaxPassed

	least := minUniformityNIST
	if c.Profile == Corrected {
		least = minUniformity
	}
	if s.HasUniformity = s.Total >= least; s.HasUniformity {
		s.Uniformity = tail.ChiSquare(9, unevenness(&s.Histogram, s.expectedInBin(c.Profile))).P
		s.UniformityFault = s.Uniformity < UniformityThreshold
	}
}

func (s Summary) expectedInBin(p Profile) float64 {
	if p == Corrected {
		return float64(s.Total) / 10
	}
	return float64(s.Total / 10)
}

// unevenness is the chi-square statistic of a histogram.
func unevenness(histogram *[10]int, expected float64) (chi2 float64) {
	for _, n := range histogram {
		d := float64(n) - expected
		chi2 += d * d / expected
	}
	return chi2
}

func (t *tally) notes() (notes []string) {
	note := func(format string, args ...any) { notes = append(notes, fmt.Sprintf(format, args...)) }
	var missing, rough, dropped, withoutCycles int
	for i, s := range t.items {
		switch {
		case s.NotApplicable != "":
			if i == 0 || t.items[i-1].Test != s.Test {
				note("%v is not applicable: %s.", s.Test, s.NotApplicable)
			}
			continue
		case s.Total > 0 && !s.HasUniformity:
			missing++
		case s.Total > 0 && s.Total < minUniformity:
			rough++
		}
		withoutCycles = max(withoutCycles, t.sequences-t.evidence[i].total)
		dropped += t.evidence[i].total - s.Total
	}
	if withoutCycles > 0 {
		note("The excursion tests are not applicable to %d of %d sequences: %v.", withoutCycles, t.sequences, TooFewCycles)
	}
	if dropped > 0 {
		note("As in STS 2.1.2, excursion p-values that print as 0 (%d here) are left out of the table; the verdict and the corrected profile count them.", dropped)
	}
	if missing > 0 {
		note("Too few sequences for the uniformity test, which wants %d: not computed for %d of %d items.", minUniformity, missing, len(t.items))
	}
	if rough > 0 {
		note("Too few sequences for the uniformity test, which wants %d: computed for %d of %d items as in STS 2.1.2, but left out of the verdict.", minUniformity, rough, len(t.items))
	}
	return notes
}
