package sts

import (
	"flag"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

var (
	calibrationSequences = flag.Int("sequences", 3000, "sequences for TestCalibration")
	calibrationLength    = flag.Int("length", 40000, "their length in bits")
)

// A runSeries cuts the sequences into runs of one size, and counts what the runs say.
type runSeries struct {
	size, runs, rejected int
	tallies              [len(allProfiles)]*tally
	// For each profile: runs with a star, stars, and stars expected.
	starredRuns, stars, expected [len(allProfiles)]float64
	last                         [len(allProfiles)]*Report
}

var allProfiles = [...]Profile{NIST, Paper, Corrected}

func (r *runSeries) add(s *suite, nist, corrected []Result) {
	for profile, results := range [...][]Result{NIST: nist, Paper: nist, Corrected: corrected} {
		if r.tallies[profile] == nil {
			r.tallies[profile] = newTally(configFor(Profile(profile)), s, false)
		}
		t := r.tallies[profile]
		if t.add(0, results, corrected); t.sequences < r.size {
			continue
		}
		r.last[profile], r.tallies[profile] = t.report(), nil
		v := r.last[profile].Verdict
		r.starredRuns[profile] += float64(min(v.Starred, 1))
		r.stars[profile] += float64(v.Starred)
		r.expected[profile] += v.ExpectedStarred
		if Profile(profile) == Corrected {
			r.runs++
			if v.Rejected {
				r.rejected++
			}
		}
	}
}

// TestCalibration runs an ideal generator through all profiles in one pass. With
// -v it prints the tables of docs/sts.md.
func TestCalibration(t *testing.T) {
	if testing.Short() {
		t.Skip("long")
	}
	series := []*runSeries{{size: 1}, {size: 3}}
	for size := 10; size < *calibrationSequences; size *= 10 {
		series = append(series, &runSeries{size: size})
	}
	whole := &runSeries{size: *calibrationSequences}
	series = append(series, whole)

	tester, generator := mustTester(t, DefaultConfig(), *calibrationLength), idealGenerator(1)
	data := make([]byte, (*calibrationLength+7)/8)
	var corrected []Result
	for range *calibrationSequences {
		_, _ = generator.Read(data) // It never fails.
		results := tester.Test(data)
		corrected = tester.corrected(corrected)
		for _, r := range series {
			r.add(tester.suite, results, corrected)
		}
	}
	t.Logf("\n%s\n%s", testTable(whole.last[NIST], whole.last[Corrected]), runTable(series))

	for _, r := range series {
		if chance := 1 - (distuv.Binomial{N: float64(r.runs), P: verdictLevel}).CDF(float64(r.rejected-1)); chance < 0.011 {
			t.Errorf("%d of %d runs of %d sequences were rejected", r.rejected, r.runs, r.size)
		}
	}
	for _, s := range whole.last[Corrected].Items {
		// Allow chance 4.5 deviations, and the asymptotic laws half of alpha.
		if want := 0.01 * float64(s.Total); math.Abs(float64(s.Total-s.Passed)-want) > 4.5*math.Sqrt(want)+want/2 {
			t.Errorf("%v failed %d of %d sequences", s.Item, s.Total-s.Passed, s.Total)
		}
	}
}

func testTable(reports ...*Report) string {
	table := "| test | p-values | nist: failed | least uniformity | corrected: failed | least uniformity |\n" + strings.Repeat("| --- ", 6) + "|\n"
	for _, test := range AllTests() {
		var cells string
		var passed, total int
		for _, report := range reports {
			uniformity := 1.0
			passed, total = 0, 0
			for _, s := range report.Items {
				if s.Test == test {
					passed, total, uniformity = passed+s.Passed, total+s.Total, min(uniformity, s.Uniformity)
				}
			}
			cells += fmt.Sprintf(" %.3f%% | %.2g |", 100*float64(total-passed)/float64(total), uniformity)
		}
		if total > 0 {
			table += fmt.Sprintf("| %v | %d |%s\n", test, total, cells)
		}
	}
	return table
}

func runTable(series []*runSeries) string {
	table := "| sequences a run | runs | rejected | nist | paper | corrected |\n" + strings.Repeat("| --- ", 6) + "|\n"
	for _, r := range series {
		runs := float64(r.runs)
		table += fmt.Sprintf("| %d | %d | %d (%.2f%%) |", r.size, r.runs, r.rejected, 100*float64(r.rejected)/runs)
		for profile := range allProfiles {
			table += fmt.Sprintf(" %.0f%%, %.2f (%.2f) |", 100*r.starredRuns[profile]/runs, r.stars[profile]/runs, r.expected[profile]/runs)
		}
		table += "\n"
	}
	return table
}
