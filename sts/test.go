// Package sts is the statistical test suite of NIST SP 800-22 rev. 1a.
//
// [Run] tests a stream of sequences and sums them up in a [Report]. A [Tester]
// gives the p-values of one sequence at a time. Bits are read from each byte most
// significant first. Results depend neither on the processor's back end, nor on
// the number of jobs, nor on which other tests run.
package sts

import (
	"fmt"
	"slices"
	"strings"

	"github.com/drtsearch/drtsearch/internal/names"
)

// Test is one of the 15 tests.
type Test uint8

// The tests, with the names and in the order of NIST's program, STS 2.1.2.
const (
	Frequency Test = iota
	BlockFrequency
	CumulativeSums
	Runs
	LongestRun
	Rank
	FFT
	NonOverlappingTemplate
	OverlappingTemplate
	Universal
	ApproximateEntropy
	RandomExcursions
	RandomExcursionsVariant
	Serial
	LinearComplexity
)

var testNames = []string{
	"Frequency", "BlockFrequency", "CumulativeSums", "Runs", "LongestRun", "Rank", "FFT",
	"NonOverlappingTemplate", "OverlappingTemplate", "Universal", "ApproximateEntropy",
	"RandomExcursions", "RandomExcursionsVariant", "Serial", "LinearComplexity",
}

// String returns the test's name in STS 2.1.2.
func (t Test) String() string { return nameOf(testNames, "Test", int(t)) }

// AllTests returns the 15 tests in order.
func AllTests() []Test {
	tests := make([]Test, len(testNames))
	for i := range tests {
		tests[i] = Test(i)
	}
	return tests
}

// ParseTests reads names joined by commas, or "all", and returns each test once,
// in order. Case, hyphens, underscores and spaces do not matter.
func ParseTests(list string) ([]Test, error) {
	var tests []Test
	for name := range strings.SplitSeq(list, ",") {
		if i := indexOf(testNames, name); i >= 0 {
			tests = append(tests, Test(i))
		} else if indexOf([]string{"all"}, name) == 0 {
			tests = append(tests, AllTests()...)
		} else {
			return nil, fmt.Errorf("unknown test %.40q%s: use all, or any of %s", name, names.Hint(name, testNames), strings.Join(testNames, ", "))
		}
	}
	slices.Sort(tests)
	return slices.Compact(tests), nil
}

// Profile says which constants give the p-values, and how they are summed up.
type Profile uint8

const (
	// NIST gives the p-values and the stars of STS 2.1.2, with its approximations and roundings.
	NIST Profile = iota
	// Paper is NIST with the interval for the pass proportion left unrounded.
	Paper
	// Corrected uses exact probabilities and corrected variances, and rounds or drops nothing.
	Corrected
)

var profileNames = []string{"nist", "paper", "corrected"}

// String returns the name that ParseProfile reads.
func (p Profile) String() string { return nameOf(profileNames, "Profile", int(p)) }

// ParseProfile reads nist, paper or corrected, in any case.
func ParseProfile(name string) (Profile, error) {
	i := indexOf(profileNames, name)
	if i < 0 {
		return 0, fmt.Errorf("unknown profile %.40q%s: use nist, paper or corrected", name, names.Hint(name, profileNames))
	}
	return Profile(i), nil
}

func nameOf(list []string, kind string, i int) string {
	if i >= len(list) {
		return fmt.Sprintf("%s(%d)", kind, i)
	}
	return list[i]
}

func indexOf(list []string, name string) int {
	return slices.IndexFunc(list, func(known string) bool { return names.Same(known, name) })
}
