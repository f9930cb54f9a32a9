package stsreport

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/sts"
)

// maxFlagged keeps the verdict on the screen when nearly every item fails.
const maxFlagged = 12

// Document is the run for people to read, the verdict first.
func (r Report) Document() render.Document {
	doc := render.Document{render.Paragraph(r.VerdictText())}
	if r.Verdict.Checks > 0 {
		doc = append(doc, render.Paragraph(r.starsText()))
	}
	doc = append(doc, render.Paragraph(r.InputText()), r.testsTable())

	var listed []int
	for i, s := range r.Items {
		if r.ListItems || r.ListPValues || s.Starred() || r.fails(i) {
			listed = append(listed, i)
		}
	}
	switch {
	case r.ListItems || r.ListPValues:
		doc = append(doc, render.Heading("All items"), r.itemsTable(listed))
	case len(listed) > maxFlagged:
		doc = append(doc, render.Heading(fmt.Sprintf("The first %d of %d starred or failed items (--items lists all)", maxFlagged, len(listed))),
			r.itemsTable(listed[:maxFlagged]))
	case len(listed) > 0:
		doc = append(doc, render.Heading("Starred or failed items (--items lists all)"), r.itemsTable(listed))
	}
	for _, note := range r.Notes {
		doc = append(doc, render.Paragraph(note))
	}
	return doc
}

// VerdictText gives the verdict and its grounds.
func (r Report) VerdictText() string {
	v, prefix := r.Verdict, ""
	if r.Interrupted {
		prefix = "Interrupted; so far: "
	}
	if v.Checks == 0 {
		return prefix + "NO VERDICT: none of the tests applies to this input."
	}
	grounds := fmt.Sprintf("The worst of %s is %v (%v, p = %.2g), against a threshold of %.2g, which a random source crosses in at most %g%% of runs.",
		counted(v.Checks, "check"), r.Items[v.Worst].Item, v.WorstCheck, v.WorstP, v.Threshold, 100*v.Level)
	if v.Rejected {
		return fmt.Sprintf("%sFAIL: the input is not random, by %d of %s. %s", prefix, len(v.Failed), counted(len(r.Items), "item"), grounds)
	}
	return prefix + "PASS: no evidence that the input is not random. " + grounds
}

func (r Report) starsText() string {
	return fmt.Sprintf("Starred: %d of %s; chance alone gives %.1f on average. A sequence passes an item at p >= %g. "+
		"An item gets a star if its passes fall outside the allowed range, or its uniformity is under %g. A test's row has the worst figures of its items.",
		r.Verdict.Starred, counted(len(r.Items), "item"), r.Verdict.ExpectedStarred, r.Config.Alpha, sts.UniformityThreshold)
}

// InputText says what was tested, what was left over and what was assumed.
func (r Report) InputText() string {
	sentences := []string{fmt.Sprintf("Tested %s of %d bits from %s (%s) with profile %v.",
		counted(r.Sequences, "sequence"), r.Length, r.Source, r.Input, r.Config.Profile)}
	if !r.Unread && r.LeftoverBits > 0 {
		sentences = append(sentences, fmt.Sprintf("Left over and not tested: %s.", counted(r.LeftoverBits, "bit")))
	}
	return strings.Join(append(sentences, r.Assumed...), " ")
}

func counted[T int | int64](count T, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprint(count, " ", noun)
}

const notApplicable = "n/a"

// testsTable has one row a test, with the worst figures of its items.
func (r Report) testsTable() render.Table {
	table := render.Table{Columns: slices.Concat(render.Left("test"), render.Right("items", "stars", "passed", "allowed", r.pValueTitle()), render.Left("verdict"))}
	for first, end := 0, 0; first < len(r.Items); first = end {
		fewest, least, starred, verdict := r.Items[first], math.NaN(), 0, notApplicable
		for ; end < len(r.Items) && r.Items[end].Test == fewest.Test; end++ {
			s := r.Items[end]
			if s.Total > 0 && (fewest.Total == 0 || s.Passed*fewest.Total < fewest.Passed*s.Total) {
				fewest = s
			}
			if p := r.pValue(s); p < least || math.IsNaN(least) {
				least = p
			}
			if s.Starred() {
				starred++
			}
			if verdict != "FAIL" && r.whyNotApplicable(end) == "" {
				verdict = r.itemVerdict(end)
			}
		}
		passed, allowed := passCells(fewest)
		table.Add(fewest.Test.String(), strconv.Itoa(end-first), strconv.Itoa(starred), passed, allowed, sixDecimals(least), verdict)
	}
	return table
}

func (r Report) itemsTable(items []int) render.Table {
	table := render.Table{Columns: slices.Concat(render.Left("item"), render.Right("passed"), render.Left(""), render.Right("allowed", r.pValueTitle()), render.Left("", "verdict"))}
	listed := len(r.listedPValues(r.Items[0]))
	if r.showsSingleP() {
		listed = 0
	}
	table.Columns = append(table.Columns, numberedColumns("p", listed)...)
	for _, i := range items {
		s := r.Items[i]
		passed, allowed := passCells(s)
		row := []string{s.String(), passed, starIf(s.ProportionFault), allowed, sixDecimals(r.pValue(s)), starIf(s.UniformityFault), r.itemVerdict(i)}
		for _, p := range s.PValues[:listed] {
			row = append(row, sixDecimals(p))
		}
		table.Add(row...)
	}
	return table
}

func (r Report) itemVerdict(item int) string {
	switch {
	case r.fails(item):
		return "FAIL"
	case r.whyNotApplicable(item) != "":
		return notApplicable
	}
	return "pass"
}

// A single sequence has no uniformity, so its own p-value takes that column.
func (r Report) showsSingleP() bool { return len(r.Items[0].PValues) == 1 }

func (r Report) pValueTitle() string {
	if r.showsSingleP() {
		return "p-value"
	}
	return "uniformity"
}

func (r Report) pValue(s sts.Summary) float64 {
	switch {
	case r.showsSingleP():
		return s.PValues[0]
	case s.HasUniformity:
		return s.Uniformity
	}
	return math.NaN()
}

func passCells(s sts.Summary) (passed, allowed string) {
	if s.Total == 0 {
		return "-", "-"
	}
	return fmt.Sprintf("%d/%d", s.Passed, s.Total), fmt.Sprintf("%d-%d", s.MinPassed, s.MaxPassed)
}

func sixDecimals(p float64) string {
	if math.IsNaN(p) {
		return "-"
	}
	return fmt.Sprintf("%.6f", p)
}
