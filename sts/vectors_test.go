package sts

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/drtsearch/drtsearch/internal/cpu/cputest"
)

func readTestdata(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// printed gives each test's p-values as STS 2.1.2 prints them.
func printed(items []Item, results []Result) map[string]string {
	lines := map[string]string{}
	for i, item := range items {
		if name := item.Test.String(); results[i].Status != TooShort {
			lines[name] = strings.TrimSpace(fmt.Sprintf("%s %.6f", lines[name], results[i].P))
		}
	}
	return lines
}

func TestPValuesMatchNIST(t *testing.T) {
	rows, err := csv.NewReader(bytes.NewReader(readTestdata(t, "pvalues.csv"))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for rows = rows[1:]; len(rows) > 0; {
		input, bits := rows[0][0], rows[0][1]
		want := map[string]string{}
		for ; len(rows) > 0 && rows[0][0] == input && rows[0][1] == bits; rows = rows[1:] {
			want[rows[0][2]] = rows[0][3]
		}
		t.Run(input+"/"+bits, func(t *testing.T) {
			length, _ := strconv.Atoi(bits)
			if testing.Short() && (input != "salsa20" || length > 400000) {
				t.Skip("long")
			}
			data := salsaStream(length)
			if input != "salsa20" {
				data = expansion(input, length)
			}
			cputest.Each(t, func(t *testing.T) {
				tester := mustTester(t, DefaultConfig(), length)
				got := printed(tester.Items(), tester.Test(data))
				for _, test := range testNames {
					if got[test] != want[test] {
						t.Errorf("%s:\n got %s\nwant %s", test, got[test], want[test])
					}
				}
			})
		})
	}
}

func TestSummaryMatchesNIST(t *testing.T) {
	if testing.Short() {
		t.Skip("long")
	}
	report, err := Run(t.Context(), bytes.NewReader(salsaStream(20e6)), DefaultConfig(), Options{Length: 1e6, Sequences: 20})
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(string(readTestdata(t, "finalAnalysisReport.txt")), "\n")[7:][:188]
	for i, line := range lines {
		s := report.Items[i]
		star := map[bool]string{true: "*"}
		got := fmt.Sprintf("%s %.6f %s %d/%d %s %v", strings.Trim(fmt.Sprint(s.Histogram), "[]"),
			s.Uniformity, star[s.UniformityFault], s.Passed, s.Total, star[s.ProportionFault], s.Test)
		if !slices.Equal(strings.Fields(got), strings.Fields(line)) {
			t.Errorf("item %d:\n got %s\nwant %s", i, got, line)
		}
		if want := map[int]int{20: 18, 11: 9}[s.Total]; s.MinPassed != want {
			t.Errorf("item %d: at least %d of %d must pass, want %d", i, s.MinPassed, s.Total, want)
		}
	}
	if report.Verdict.Rejected {
		t.Errorf("Salsa20 was rejected: %+v", report.Verdict)
	}
}
