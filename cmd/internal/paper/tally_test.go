package paper

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// printedResult is the paper's appendix, as if it had been computed.
func printedResult(t *testing.T) Result {
	t.Helper()
	result := Result{Version: Version, Control: Cells{}}
	for _, spec := range fullPlan(t).Specs() {
		if faults, ok := spec.Printed(); ok {
			result.Cells = append(result.Cells, Cell{Spec: spec, Faults: faults})
		}
	}
	return result
}

func TestAppendixAddsUpToTable6(t *testing.T) {
	cells := printedResult(t).Cells
	if len(cells) != 720 {
		t.Fatalf("the paper prints %d cells, want 720", len(cells))
	}
	var got []string
	for _, c := range cells.Comparisons() {
		got = append(got, fmt.Sprint(c.Variant.Cipher, c.FaultFree.Baseline, c.FaultFree.Variant))
	}
	want := []string{"hc128{68 120} {72 120}", "rabbit{58 120} {64 120}", "salsa20{53 120} {67 120}", "pooled{179 360} {203 360}"}
	if !slices.Equal(got, want) {
		t.Errorf("fault-free runs are %v, want %v", got, want)
	}
}

// The expected slips were found by recounting the appendix with another program.
func TestAppendixAddsUpToTables3To5ButForSlips(t *testing.T) {
	var slips []string
	for _, row := range printedResult(t).Cells.TallyRows() {
		if row.Computed != *row.Printed {
			slips = append(slips, fmt.Sprintf("%s/%s/%d %v", row.Cipher, row.Operator, row.Method, row.Computed))
		}
	}
	want := []string{
		"hc128/drt/1 {18 6 3 2 1}", "hc128/drt/0 {72 48 33 9 6}",
		"rabbit/rot/1 {12 12 8 3 1}", "rabbit/rot/2 {10 14 9 3 2}",
		"salsa20/rot/3 {9 15 11 4 0}", "salsa20/rot/0 {53 67 43 20 4}",
	}
	if !slices.Equal(slips, want) {
		t.Errorf("the entries that differ are %q, want %q", slips, want)
	}
}

func TestPartOfTheRunsIsNotSetBesideAPrintedTotal(t *testing.T) {
	rows := printedResult(t).Cells[:Cases+1].TallyRows()
	if len(rows) != 3 || rows[0].Printed == nil || rows[1].Printed != nil || rows[2].Printed != nil {
		t.Errorf("one method and one more case give %+v", rows)
	}
}

func TestPrintedValuesFeedNoComputedOne(t *testing.T) {
	cells := printedResult(t).Cells
	for i := range cells {
		cells[i].Faults = Faults{}
	}
	for _, row := range cells.TallyRows() {
		if row.Computed.B != 0 || row.Appendix.B == 0 || row.Printed.B == 0 {
			t.Errorf("runs without faults give %+v", row)
		}
	}
	for _, c := range cells.Comparisons() {
		if c.FaultFree.P != 1 || c.SingleFault != nil {
			t.Errorf("runs without faults give %+v", c)
		}
	}
	if got := len(cells.Differing()); got != 720-179-203 {
		t.Errorf("%d cells differ, want all those printed with a fault", got)
	}
}

func TestResultReadsBack(t *testing.T) {
	want := printedResult(t)
	want.Cells[0].Marginal = []Item{{Test: 7, Label: "000000001", Passed: 980, Total: 1000, MinPassed: 981, Uniformity: 0.5, Fault: true}}
	data, err := want.Compact()
	if err != nil {
		t.Fatal(err)
	}
	if got, err := ParseResult(data); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("the result does not read back: %v", err)
	}
	for text, want := range map[string]string{
		`{"version":2,"cells":{}}`: "format 2",
		`{}`:                       "no format version",
		string(data[:100]):         "not a result",
		`{"version":1,"cells":[{"faults":"Foo"}]}`: "not a test",
	} {
		if _, err := ParseResult([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("ParseResult(%s) = %v, want %q", text, err, want)
		}
	}
}
