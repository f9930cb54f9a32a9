package stsreport

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/sts"
)

// With so few sequences, proportions and uniformity say nothing, and each test's own result is shown instead.
const fewSequences = 9

func (r Report) hasFew() bool { return r.Sequences <= fewSequences }

func (r Report) expectedUnderAlpha() float64 { return r.Config.Alpha * float64(r.Verdict.PValues) }

func (r Report) underAlphaText() string {
	return fmt.Sprintf("Under α = %g: %d of %s; chance alone gives %.1f on average. By NIST's rule each such p-value fails its test, "+
		"as some do in most random inputs; the verdict allows for that.", r.Config.Alpha, r.Verdict.UnderAlpha, counted(r.Verdict.PValues, "p-value"), r.expectedUnderAlpha())
}

// ownResult is the row of a test or an item, whose summaries are items from first to before end.
func (r Report) ownResult(name string, first, end int) []string {
	applied, under, smallest, decides := 0, 0, 1.0, false
	for i, s := range r.Items[first:end] {
		if applied, under, decides = applied+s.Applied, under+s.UnderAlpha, decides || r.fails(first+i); s.Applied > 0 {
			smallest = min(smallest, s.SmallestP)
		}
	}
	result := "pass"
	switch {
	case applied == 0:
		return []string{name, "0", "-", "-", notApplicable}
	case decides:
		result = "FAIL"
	case under == applied:
		result = "fail"
	case under > 0:
		result = fmt.Sprintf("%d of %d fail", under, applied)
	}
	return []string{name, strconv.Itoa(applied), strconv.Itoa(under), sixDecimals(smallest), result}
}

func ownResultTable(title string) render.Table {
	return render.Table{Columns: slices.Concat(render.Left(title), render.Right("p-values", "under α", "smallest"), render.Left("result"))}
}

// ownResults has one row a test, and then the items that were asked for, or that fail within a test of several.
func (r Report) ownResults() render.Document {
	tests, items := ownResultTable("test"), ownResultTable("item")
	listed := len(r.listedPValues(r.Items[0]))
	if r.Sequences == 1 {
		listed = 0
	}
	items.Columns = append(items.Columns, numberedColumns("p", listed)...)
	var end int
	for first := 0; first < len(r.Items); first = end {
		end = first + len(slices.DeleteFunc(slices.Clone(r.Items), func(s sts.Summary) bool { return s.Test != r.Items[first].Test }))
		tests.Add(r.ownResult(r.Items[first].Test.String(), first, end)...)
		for i, s := range r.Items[first:end] {
			if r.ListItems || r.ListPValues || end-first > 1 && (s.UnderAlpha > 0 || r.fails(first+i)) {
				row := r.ownResult(s.String(), first+i, first+i+1)
				for _, p := range s.PValues[:listed] {
					row = append(row, sixDecimals(p))
				}
				items.Add(row...)
			}
		}
	}
	doc := render.Document{tests}
	if r.Verdict.Rejected {
		doc = append(doc, render.Paragraph("FAIL marks what decides the verdict."))
	}
	return append(doc, r.itemsSection(items, "Failing items of the tests that have several")...)
}
