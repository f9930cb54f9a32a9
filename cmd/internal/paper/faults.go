package paper

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/drtsearch/drtsearch/sts"
)

// Test is one of the suite's 15 tests, under the paper's name for it.
type Test sts.Test

type testName struct {
	short string
	items int
	// The paper writes NOT-1 for one failed template, but Seri for one failed serial item.
	alwaysCounted bool
}

// testNames is the paper's Table 2.
var testNames = [...]testName{
	sts.Frequency:               {"Freq", 1, false},
	sts.BlockFrequency:          {"BF", 1, false},
	sts.CumulativeSums:          {"CS", 2, true},
	sts.Runs:                    {"Run", 1, false},
	sts.LongestRun:              {"LR", 1, false},
	sts.Rank:                    {"Rank", 1, false},
	sts.FFT:                     {"FFT", 1, false},
	sts.NonOverlappingTemplate:  {"NOT", 148, true},
	sts.OverlappingTemplate:     {"OT", 1, false},
	sts.Universal:               {"Uni", 1, false},
	sts.ApproximateEntropy:      {"AE", 1, false},
	sts.RandomExcursions:        {"RE", 8, true},
	sts.RandomExcursionsVariant: {"REV", 18, true},
	sts.Serial:                  {"Seri", 2, false},
	sts.LinearComplexity:        {"LC", 1, false},
}

func findTest(name string) (Test, error) {
	i := slices.IndexFunc(testNames[:], func(t testName) bool { return t.short == name })
	if i < 0 {
		return 0, fmt.Errorf("%.40q is not a test of the NIST suite", name)
	}
	return Test(i), nil
}

// String returns the paper's abbreviation.
func (t Test) String() string { return testNames[t].short }

// MarshalText writes the abbreviation.
func (t Test) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText reads the abbreviation.
func (t *Test) UnmarshalText(text []byte) (err error) {
	*t, err = findTest(string(text))
	return err
}

// Faults counts the failed items of each Test in one run.
type Faults [len(testNames)]uint8

// ParseFaults reads the paper's notation, such as "FFT NOT-2". A name with no
// count is one fault, and the empty text is none.
func ParseFaults(text string) (Faults, error) {
	var faults Faults
	for _, field := range strings.Fields(text) {
		name, digits, counted := strings.Cut(field, "-")
		test, err := findTest(name)
		if err != nil {
			return Faults{}, err
		}
		count := 1
		if counted {
			count, err = strconv.Atoi(digits)
		}
		if items := testNames[test].items; err != nil || count < 1 || count > items || faults[test] > 0 {
			return Faults{}, fmt.Errorf("%.40q is not a fault: name each test once, with a count from 1 to %d", field, items)
		}
		faults[test] = uint8(count)
	}
	return faults, nil
}

// String writes the paper's notation, and nothing for a run without faults.
func (f Faults) String() string {
	var fields []string
	for test, count := range f {
		switch name := testNames[test]; {
		case count == 0:
		case count == 1 && !name.alwaysCounted:
			fields = append(fields, name.short)
		default:
			fields = append(fields, fmt.Sprintf("%s-%d", name.short, count))
		}
	}
	return strings.Join(fields, " ")
}

// Total returns the number of failed items.
func (f Faults) Total() int {
	total := 0
	for _, count := range f {
		total += int(count)
	}
	return total
}

// MarshalText writes the paper's notation.
func (f Faults) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

// UnmarshalText reads the paper's notation.
func (f *Faults) UnmarshalText(text []byte) (err error) {
	*f, err = ParseFaults(string(text))
	return err
}
