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

// A vector is one input with the p-values that each test prints for it.
type vector struct {
	input  string
	length int
	want   map[string]string
}

func readVectors(t *testing.T, name string) (vectors []vector) {
	rows, err := csv.NewReader(bytes.NewReader(readTestdata(t, name))).ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("%s has %d rows: %v", name, len(rows), err)
	}
	for i, row := range rows[1:] {
		if !slices.Equal(row[:2], rows[i][:2]) {
			length, _ := strconv.Atoi(row[1])
			vectors = append(vectors, vector{row[0], length, map[string]string{}})
		}
		vectors[len(vectors)-1].want[row[2]] = row[3]
	}
	return vectors
}

func (v vector) data() []byte {
	if v.input == "salsa20" {
		return salsaStream(v.length)
	}
	return expansion(v.input, v.length)
}

func (v vector) check(t *testing.T, c Config, data []byte) {
	tester := mustTester(t, c, v.length)
	got := printed(tester.Items(), tester.Test(data))
	for _, test := range testNames {
		if got[test] != v.want[test] {
			t.Errorf("%s:\n got %s\nwant %s", test, got[test], v.want[test])
		}
	}
}

func TestPValuesMatchNIST(t *testing.T) {
	for _, v := range readVectors(t, "pvalues.csv") {
		t.Run(fmt.Sprint(v.input, "/", v.length), func(t *testing.T) {
			if testing.Short() && v.length > 400000 {
				t.Skip("long")
			}
			data := v.data()
			cputest.Each(t, func(t *testing.T) { v.check(t, DefaultConfig(), data) })
		})
	}
}

func TestOtherParametersMatchNIST(t *testing.T) {
	v := readVectors(t, "pvalues-parameters.csv")[0]
	v.check(t, Config{
		Alpha: 0.01, BlockFrequencyM: 20001, NonOverlappingM: 12, OverlappingM: 10,
		ApproximateEntropyM: 7, SerialM: 5, LinearComplexityM: 1001,
	}, v.data())
}

func TestHundredMillionBits(t *testing.T) {
	if testing.Short() {
		t.Skip("long")
	}
	v := readVectors(t, "pvalues-long.csv")[0]
	v.check(t, DefaultConfig(), v.data())

	// Constant input makes every count and every square as large as it can be.
	tester := mustTester(t, configFor(NIST, Frequency, BlockFrequency, CumulativeSums, ApproximateEntropy, Serial), v.length)
	for i, r := range tester.Test(bytes.Repeat([]byte{0xff}, v.length/8)) {
		if r.P != 0 || r.LogP > -0.4*float64(v.length) {
			t.Errorf("%v on all ones: %+v", tester.suite.items[i], r)
		}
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
