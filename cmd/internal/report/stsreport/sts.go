// Package stsreport shows a run of the NIST suite.
package stsreport

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/stsrun"
	"github.com/drtsearch/drtsearch/internal/names"
	"github.com/drtsearch/drtsearch/sts"
)

// Format is a Format or NIST's layout. It is a flag value.
type Format struct {
	render.Format
	NIST bool
}

func (f Format) String() string {
	if f.NIST {
		return "nist"
	}
	return f.Format.String()
}

// Set reads a format's name.
func (f *Format) Set(name string) error {
	if f.NIST = strings.EqualFold(name, "nist"); !f.NIST && f.Format.Set(name) != nil {
		return errors.New("use text, json, csv, markdown or nist" + names.Hint(name, []string{"text", "json", "csv", "markdown", "nist"}))
	}
	return nil
}

// HasProse reports whether the layout holds the verdict and the notes.
func (f Format) HasProse() bool { return !f.NIST && f.Format != render.CSV }

// Report is a run of the suite, and how much of it to show.
type Report struct {
	stsrun.Result
	// ListItems and ListPValues ask for every item, and for every p-value.
	ListItems, ListPValues bool
}

// Write prints the run.
func (r Report) Write(w io.Writer, format Format) error {
	switch {
	case format.NIST:
		_, err := io.WriteString(w, r.nistLayout())
		return err
	case format.Format == render.JSON:
		return render.WriteJSON(w, r.json())
	case format.Format == render.CSV:
		return r.csv().WriteCSV(w)
	}
	return render.Write(w, format.Format, struct{}{}, render.Table{}, r.Document())
}

const stsVersion = 1

type stsJSON struct {
	Version      int            `json:"version"`
	Verdict      stsVerdictJSON `json:"verdict"`
	Source       string         `json:"source"`
	Input        string         `json:"input"`
	Length       int            `json:"length"`
	Sequences    int            `json:"sequences"`
	LeftoverBits *int64         `json:"leftover_bits"`
	Interrupted  bool           `json:"interrupted"`
	Profile      string         `json:"profile"`
	Alpha        float64        `json:"alpha"`
	Parameters   map[string]int `json:"parameters"`
	Notes        []string       `json:"notes"`
	Items        []stsItemJSON  `json:"items"`
}

type stsVerdictJSON struct {
	Result              string   `json:"result"`
	Level               float64  `json:"level"`
	Checks              int      `json:"checks"`
	Threshold           float64  `json:"threshold"`
	SmallestP           *float64 `json:"smallest_p"`
	Starred             int      `json:"starred"`
	ExpectedStarred     float64  `json:"expected_starred"`
	UniformityThreshold float64  `json:"uniformity_threshold"`
	PValues             int      `json:"p_values"`
	UnderAlpha          int      `json:"under_alpha"`
	ExpectedUnderAlpha  float64  `json:"expected_under_alpha"`
}

type stsItemJSON struct {
	Test            string     `json:"test"`
	Label           string     `json:"label,omitempty"`
	Passed          int        `json:"passed"`
	Total           int        `json:"total"`
	MinPassed       int        `json:"min_passed"`
	MaxPassed       int        `json:"max_passed"`
	Uniformity      *float64   `json:"uniformity"`
	Histogram       [10]int    `json:"histogram"`
	ProportionFault bool       `json:"proportion_fault"`
	UniformityFault bool       `json:"uniformity_fault"`
	FailsVerdict    bool       `json:"fails_verdict"`
	UnderAlpha      int        `json:"under_alpha"`
	SmallestP       *float64   `json:"smallest_p"`
	NotApplicable   string     `json:"not_applicable,omitempty"`
	PValues         []*float64 `json:"p_values,omitempty"`
}

func nullUnless[T int64 | float64](known bool, value T) *T {
	if !known {
		return nil
	}
	return &value
}

func (r Report) json() stsJSON {
	c, v := r.Config, r.Verdict
	out := stsJSON{
		Version: stsVersion, Source: r.Source, Input: r.Input, Length: r.Length, Sequences: r.Sequences,
		LeftoverBits: nullUnless(!r.Unread, r.LeftoverBits), Interrupted: r.Interrupted,
		Profile: c.Profile.String(), Alpha: c.Alpha,
		Verdict: stsVerdictJSON{
			r.result(), v.Level, v.Checks, v.Threshold, nullUnless(v.Checks > 0, v.WorstP),
			v.Starred, v.ExpectedStarred, sts.UniformityThreshold, v.PValues, v.UnderAlpha, r.expectedUnderAlpha(),
		},
		Parameters: map[string]int{
			"block_frequency_m": c.BlockFrequencyM, "non_overlapping_m": c.NonOverlappingM, "overlapping_m": c.OverlappingM,
			"approximate_entropy_m": c.ApproximateEntropyM, "serial_m": c.SerialM, "linear_complexity_m": c.LinearComplexityM,
		},
		Notes: append([]string{}, slices.Concat(r.Assumed, r.Warnings, r.Notes)...),
	}
	for i, s := range r.Items {
		item := stsItemJSON{
			Test: s.Test.String(), Label: s.Label, Passed: s.Passed, Total: s.Total, MinPassed: s.MinPassed, MaxPassed: s.MaxPassed,
			Uniformity: nullUnless(s.HasUniformity, s.Uniformity), Histogram: s.Histogram,
			ProportionFault: s.ProportionFault, UniformityFault: s.UniformityFault,
			UnderAlpha: s.UnderAlpha, SmallestP: nullUnless(s.Applied > 0, s.SmallestP), FailsVerdict: r.fails(i), NotApplicable: r.whyNotApplicable(i),
		}
		for _, p := range r.listedPValues(s) {
			item.PValues = append(item.PValues, nullUnless(!math.IsNaN(p), p))
		}
		out.Items = append(out.Items, item)
	}
	return out
}

func (r Report) csv() render.Table {
	table := render.Table{Columns: render.Left("test", "label", "passed", "total", "min_passed", "max_passed", "uniformity",
		"proportion_fault", "uniformity_fault", "fails_verdict", "not_applicable")}
	table.Columns = slices.Concat(table.Columns, numberedColumns("c", 10), numberedColumns("p", len(r.listedPValues(r.Items[0]))))
	numberIf := func(known bool, p float64) string {
		if !known {
			return ""
		}
		return render.Number(p)
	}
	for i, s := range r.Items {
		row := []string{
			s.Test.String(), s.Label, strconv.Itoa(s.Passed), strconv.Itoa(s.Total), strconv.Itoa(s.MinPassed), strconv.Itoa(s.MaxPassed),
			numberIf(s.HasUniformity, s.Uniformity), strconv.FormatBool(s.ProportionFault), strconv.FormatBool(s.UniformityFault),
			strconv.FormatBool(r.fails(i)), r.whyNotApplicable(i),
		}
		for _, count := range s.Histogram {
			row = append(row, strconv.Itoa(count))
		}
		for _, p := range r.listedPValues(s) {
			row = append(row, numberIf(!math.IsNaN(p), p))
		}
		table.Add(row...)
	}
	return table
}

func numberedColumns(prefix string, count int) (columns []render.Column) {
	for i := range count {
		columns = append(columns, render.Right(fmt.Sprint(prefix, i+1))...)
	}
	return columns
}

func (r Report) result() string {
	switch {
	case r.Verdict.Checks == 0:
		return "none"
	case r.Verdict.Rejected:
		return "fail"
	}
	return "pass"
}

func (r Report) fails(item int) bool {
	_, found := slices.BinarySearch(r.Verdict.Failed, item)
	return found
}

func (r Report) listedPValues(s sts.Summary) []float64 {
	if !r.ListPValues {
		return nil
	}
	return s.PValues
}

// whyNotApplicable is empty for an item that applied to any sequence.
func (r Report) whyNotApplicable(item int) string {
	s := r.Items[item]
	if s.Total > 0 || s.NotApplicable != "" || r.fails(item) {
		return s.NotApplicable
	}
	return sts.TooFewCycles.String()
}
