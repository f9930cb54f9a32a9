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

// Document is the run for people to read. It starts with the verdict, and with how the input was read.
func (r Report) Document() render.Document {
	doc := render.Document{render.Paragraph(r.verdict() + " " + r.InputText())}
	for _, warning := range r.Warnings {
		doc = append(doc, render.Paragraph(warning))
	}
	switch {
	case r.Verdict.Checks == 0:
		doc = append(doc, r.ownResults()...)
	case r.hasFew():
		doc = append(append(doc, render.Paragraph(r.grounds()), render.Paragraph(r.underAlphaText())), r.ownResults()...)
	default:
		doc = append(doc, render.Paragraph(r.grounds()), render.Paragraph(r.starsText()), r.testsTable())
		doc = append(doc, r.itemsSection(r.itemsTable(), "Starred or failed items")...)
	}
	for _, note := range r.Notes {
		doc = append(doc, render.Paragraph(note))
	}
	return doc
}

func (r Report) itemsSection(table render.Table, title string) render.Document {
	switch n := len(table.Rows); {
	case r.ListItems || r.ListPValues:
		return render.Document{render.Heading("All items"), table}
	case n > maxFlagged:
		table.Rows = table.Rows[:maxFlagged]
		return render.Document{render.Heading(fmt.Sprintf("%s: the first %d of %d (--items lists all)", title, maxFlagged, n)), table}
	case n > 0:
		return render.Document{render.Heading(title + " (--items lists all)"), table}
	}
	return nil
}

// VerdictText gives the verdict and its grounds.
func (r Report) VerdictText() string { return strings.TrimSpace(r.verdict() + " " + r.grounds()) }

func (r Report) verdict() string {
	prefix := ""
	if r.Interrupted {
		prefix = "Interrupted; so far: "
	}
	switch {
	case r.Verdict.Checks == 0:
		return prefix + "NO VERDICT: none of the tests applies to this input."
	case r.Verdict.Rejected:
		return fmt.Sprintf("%sFAIL: the input is not random, by %d of %s.", prefix, len(r.Verdict.Failed), counted(len(r.Items), "item"))
	}
	return prefix + "PASS: no evidence that the input is not random."
}

func (r Report) grounds() string {
	v := r.Verdict
	if v.Checks == 0 {
		return ""
	}
	return fmt.Sprintf("The worst of %s is %v (%v, p = %.2g), against a threshold of %.2g, which a random source crosses in at most %g%% of runs.",
		counted(v.Checks, "check"), r.Items[v.Worst].Item, v.WorstCheck, v.WorstP, v.Threshold, 100*v.Level)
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
	table := render.Table{Columns: slices.Concat(render.Left("test"), render.Right("items", "stars", "passed", "allowed", "uniformity"), render.Left("verdict"))}
	for first, end := 0, 0; first < len(r.Items); first = end {
		fewest, least, starred, verdict := r.Items[first], math.NaN(), 0, notApplicable
		for ; end < len(r.Items) && r.Items[end].Test == fewest.Test; end++ {
			s := r.Items[end]
			if s.Total > 0 && (fewest.Total == 0 || s.Passed*fewest.Total < fewest.Passed*s.Total) {
				fewest = s
			}
			if p := uniformity(s); p < least || math.IsNaN(least) {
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

func (r Report) itemsTable() render.Table {
	table := render.Table{Columns: slices.Concat(render.Left("item"), render.Right("passed"), render.Left(""), render.Right("allowed", "uniformity"), render.Left("", "verdict"))}
	listed := len(r.listedPValues(r.Items[0]))
	table.Columns = append(table.Columns, numberedColumns("p", listed)...)
	for i, s := range r.Items {
		if !r.ListItems && !r.ListPValues && !s.Starred() && !r.fails(i) {
			continue
		}
		passed, allowed := passCells(s)
		row := []string{s.String(), passed, starIf(s.ProportionFault), allowed, sixDecimals(uniformity(s)), starIf(s.UniformityFault), r.itemVerdict(i)}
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

func uniformity(s sts.Summary) float64 {
	if s.HasUniformity {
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
