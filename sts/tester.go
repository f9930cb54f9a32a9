package sts

import (
	"fmt"
	"slices"

	"github.com/drtsearch/drtsearch/sts/internal/count"
	"github.com/drtsearch/drtsearch/sts/internal/tail"
)

// An Item is one of the p-values that a test gives for each sequence.
type Item struct {
	Test Test
	// Label tells a test's items apart: "forward", "000000001", "x=-4". It is empty if there is only one.
	Label string
	// NotApplicable says why sequences of this length cannot take the test. It is empty if they can.
	NotApplicable string
}

// String returns the test's name and the label.
func (i Item) String() string {
	if i.Label == "" {
		return i.Test.String()
	}
	return i.Test.String() + " " + i.Label
}

// Status says whether an item applies to a sequence.
type Status uint8

const (
	// Applicable means that there is a p-value.
	Applicable Status = iota
	// TooShort means that no sequence of this length can take the test; see [Item].
	TooShort
	// TooFewCycles means that the walk returns to zero under 500 times, too few for the excursion tests.
	TooFewCycles
)

// String gives the status in words.
func (s Status) String() string {
	return nameOf([]string{"applicable", "sequence too short", "under 500 excursion cycles"}, "Status", int(s))
}

// A Result is the outcome of one item on one sequence. P and LogP are 0 unless Status is Applicable.
type Result struct {
	// P is the p-value, from 0 to 1.
	P float64
	// LogP is the natural logarithm of P. It is finite, and goes on falling after P
	// underflows. Where Runs sets P to 0 because the ones are out of balance, LogP
	// is that of Frequency.
	LogP   float64
	Status Status
}

func resultOf(p tail.Prob) Result { return Result{P: p.P, LogP: p.Log} }

// A scorer turns the counts of the current sequence into one test's results.
type scorer func(results []Result, corrected bool)

// A design is a test at one length with its parameters. Goroutines may share it.
type design struct {
	labels []string // Nil for one item.
	// minLength is the shortest sequence that the test takes, and needs says why.
	minLength int
	needs     string
	// corrects says that the corrected profile changes the p-values.
	corrects bool
	// build returns the test for one goroutine. Its measure may be nil; if not, it
	// runs once a sequence, before the scorer.
	build func(w *workspace) (measure func(), score scorer)
}

var designers = [...]func(c Config, n int) design{
	Frequency:               designFrequency,
	BlockFrequency:          designBlockFrequency,
	CumulativeSums:          designCumulativeSums,
	Runs:                    designRuns,
	LongestRun:              designLongestRun,
	Rank:                    designRank,
	FFT:                     designFFT,
	NonOverlappingTemplate:  designNonOverlapping,
	OverlappingTemplate:     designOverlapping,
	Universal:               designUniversal,
	ApproximateEntropy:      designApproximateEntropy,
	RandomExcursions:        designExcursions,
	RandomExcursionsVariant: designExcursionsVariant,
	Serial:                  designSerial,
	LinearComplexity:        designLinearComplexity,
}

// A suite is the read-only part of a Tester.
type suite struct {
	length  int
	profile Profile
	items   []Item
	// designs holds the tests that apply, and firstItem where each starts in items.
	designs   []design
	firstItem []int
}

func newSuite(c Config, length int) *suite {
	s := &suite{length: length, profile: c.Profile}
	for _, test := range AllTests() {
		if len(c.Tests) > 0 && !slices.Contains(c.Tests, test) {
			continue
		}
		d := designers[test](c, length)
		if d.labels == nil {
			d.labels = []string{""}
		}
		reason := ""
		switch {
		case d.minLength > MaxLength:
			reason = "no sequence is long enough for " + d.needs
		case length < d.minLength:
			reason = fmt.Sprintf("needs sequences of at least %d bits, for %s", d.minLength, d.needs)
		default:
			s.designs, s.firstItem = append(s.designs, d), append(s.firstItem, len(s.items))
		}
		for _, label := range d.labels {
			s.items = append(s.items, Item{test, label, reason})
		}
	}
	return s
}

// A workspace holds a sequence and the counts that several tests share.
type workspace struct {
	bits       *count.Bits
	runs       *count.RunFinder
	patterns   *patterns
	excursions *count.Excursions
}

func (w *workspace) runFinder() *count.RunFinder {
	if w.runs == nil {
		w.runs = count.NewRunFinder(w.bits.Len())
	}
	return w.runs
}

// A Tester tests sequences of one length, one at a time, without allocating.
// It is not safe for concurrent use: give each goroutine its own.
type Tester struct {
	suite    *suite
	bits     *count.Bits
	measures []func()
	scorers  []scorer
	results  []Result
}

// NewTester returns a Tester for sequences of length bits.
func NewTester(c Config, length int) (*Tester, error) {
	if err := c.validateFor(length); err != nil {
		return nil, err
	}
	return newSuite(c, length).newTester(), nil
}

func (s *suite) newTester() *Tester {
	w := &workspace{bits: count.NewBits(s.length)}
	t := &Tester{suite: s, bits: w.bits, results: make([]Result, len(s.items))}
	for _, d := range s.designs {
		measure, score := d.build(w)
		if measure != nil {
			t.measures = append(t.measures, measure)
		}
		t.scorers = append(t.scorers, score)
	}
	for i, item := range s.items {
		if item.NotApplicable != "" {
			t.results[i].Status = TooShort
		}
	}
	return t
}

// Items lists what Test returns, in the order of STS 2.1.2.
func (t *Tester) Items() []Item { return slices.Clone(t.suite.items) }

// Test tests the sequence at the start of data, and returns one result an item.
// The results are read-only, and valid until the next call. Test panics if data is
// shorter than a sequence.
func (t *Tester) Test(data []byte) []Result {
	if len(data) < (t.suite.length+7)/8 {
		panic(fmt.Sprintf("sts: %d bytes do not hold a sequence of %d bits", len(data), t.suite.length))
	}
	return t.testFrom(data, 0)
}

func (t *Tester) testFrom(data []byte, skipBits int) []Result {
	t.bits.Load(data, skipBits)
	for _, measure := range t.measures {
		measure()
	}
	for i, score := range t.scorers {
		score(t.results[t.suite.firstItem[i]:], t.suite.profile == Corrected)
	}
	return t.results
}

// corrected appends to dst[:0] the corrected profile's results for the last sequence.
func (t *Tester) corrected(dst []Result) []Result {
	dst = append(dst[:0], t.results...)
	for i, score := range t.scorers {
		if t.suite.profile != Corrected && t.suite.designs[i].corrects {
			score(dst[t.suite.firstItem[i]:], true)
		}
	}
	return dst
}
