// Package searchreport shows the result of a search.
package searchreport

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/report/biasreport"
	"github.com/drtsearch/drtsearch/search"
)

// Write prints the advice of a search, its evidence and a short table.
func Write(w io.Writer, format render.Format, r *search.Result) error {
	return render.Write(w, format, r, data(r), summary(r, " --details prints every figure."))
}

// WriteDetails is Write with every figure after it.
func WriteDetails(w io.Writer, format render.Format, r *search.Result) error {
	return render.Write(w, format, r, data(r), append(summary(r, ""), details(r)...))
}

func summary(r *search.Result, hint string) render.Document {
	return render.Document{
		render.Heading(headline(r)), render.Paragraph(Evidence(r)), Table(r), render.Paragraph(shortLegend(r)), render.Paragraph(limits(r) + hint),
	}
}

// details has the scores, a table for each of several forms, the failed checks, and the attacks.
func details(r *search.Result) render.Document {
	doc := render.Document{render.Heading(title(r)), scoreTable(r)}
	if len(r.Forms) > 1 {
		for i, form := range r.Forms {
			table := labelledTable(r)
			addFormColumns(&table, r, i)
			doc = append(doc, biasreport.FormHeading(form.Name, form.Unit), table)
		}
	}
	if flaws := flawTable(r); len(flaws.Rows) > 0 {
		doc = append(doc, render.Heading("Checks that are worse than the original's"), flaws)
	}
	doc = append(append(doc, render.Paragraph(legend(r))), trailDetails(r)...)
	if r.Recommended[0].Attacks == nil {
		return doc
	}
	s := r.Config.AttackSettings()
	return append(doc, render.Heading("The last round that each attack reaches"), attackTable(r), render.Paragraph(fmt.Sprintf(
		"drtsearch attack --params SET --seed %d --effort %d --samples %s repeats them, and explains each round.", s.Seed, s.Effort, biasreport.SamplesText(s.Samples))))
}

func attackTable(r *search.Result) render.Table {
	table := render.Table{Columns: slices.Concat(render.Left("rank", "parameters", "attack"), render.Right("round"), render.Left("cost", "bias"))}
	for _, row := range allRows(r) {
		for _, f := range row.Attacks {
			set := row.Params.String()
			if len(row.Attacks) > 1 {
				set += " in " + f.Form
			}
			if n := len(f.Distinguishers); n > 0 {
				d := f.Distinguishers[n-1]
				table.Add(rowLabel(r, row), set, map[bool]string{true: "distinguisher", false: "estimate"}[d.Measured], strconv.Itoa(d.Round), biasreport.Power(d.Log2Data)+" pairs", biasreport.Bias(d))
			}
			if n := len(f.KeyRecovery); n > 0 {
				k := f.KeyRecovery[n-1]
				table.Add(rowLabel(r, row), set, "key recovery", strconv.Itoa(k.Round), biasreport.Power(k.Log2Time)+" time", fmt.Sprintf("%.2g", math.Abs(k.ForwardBias*k.BackwardBias)))
			}
		}
	}
	return table
}

// title names the cipher and the search.
func title(r *search.Result) string {
	c := r.Config
	if r.Search.Swept {
		c.Strategy = search.Exhaustive
	}
	title := fmt.Sprintf("%s: %s search of the %s space, seed %d", r.Cipher().Title, c.Strategy, c.Space, c.Seed)
	if c.Fix != "" {
		title += ", fixing " + c.Fix
	}
	if r.Interrupted {
		return title
	}
	size := render.Grouped(r.Search.SpaceSize)
	if r.Search.Log2SpaceSize > 0 {
		size = fmt.Sprintf("2^%.1f", r.Search.Log2SpaceSize)
	}
	return fmt.Sprintf("%s (%s evaluations in a space of %s)", title, render.Grouped(r.Search.Evaluations), size)
}

func allRows(r *search.Result) []search.Row { return slices.Concat(r.Recommended, r.Baselines) }

// rowLabel is a row's rank, with "=" if it is shared, or its name.
func rowLabel(r *search.Result, row search.Row) string {
	switch {
	case row.Name == search.Control:
		return "rotations"
	case row.Name != "":
		return string(row.Name)
	case tiedAt(r, row.Rank) > 1:
		return strconv.Itoa(row.Rank) + "="
	default:
		return strconv.Itoa(row.Rank)
	}
}

func tiedAt(r *search.Result, rank int) (n int) {
	for _, row := range r.Recommended {
		if row.Rank == rank {
			n++
		}
	}
	return n
}

func labelledTable(r *search.Result) render.Table {
	table := render.Table{Columns: render.Left("rank", "parameters")}
	for _, row := range allRows(r) {
		table.Add(rowLabel(r, row), row.Params.String())
	}
	return table
}

func addRowColumn(table *render.Table, r *search.Result, title string, cell func(search.Row) string) {
	table.Columns = append(table.Columns, render.Right(title)...)
	for i, row := range allRows(r) {
		table.Rows[i] = append(table.Rows[i], cell(row))
	}
}

// scoreTable has every row. A cipher with several forms has their figures in tables of their own.
func scoreTable(r *search.Result) render.Table {
	table := labelledTable(r)
	if len(r.Forms) == 1 {
		addFormColumns(&table, r, 0)
	} else {
		addRowColumn(&table, r, "clean at", cleanAt)
	}
	addRowColumn(&table, r, "score", func(row search.Row) string { return biasreport.Estimate(row.Score) })
	if hasChecks(r) {
		addRowColumn(&table, r, "checks", checksCell)
	}
	if r.Recommended[0].Cost != nil {
		addRowColumn(&table, r, "speed", SpeedCell)
		addRowColumn(&table, r, "time to clean", func(row search.Row) string { return ratio(row.Cost, row.Cost.TimeToClean) })
	}
	return table
}

func addFormColumns(table *render.Table, r *search.Result, form int) {
	round := r.Forms[form].Round
	scored := func(row search.Row) search.Round { return row.Forms[form].Rounds[round-1] }
	addRowColumn(table, r, "clean at", func(row search.Row) string { return biasreport.CleanRound(row.Forms[form].FirstCleanRound) })
	// At the scored round most ciphers still have a certain bit, whatever the set.
	if slices.ContainsFunc(allRows(r), func(row search.Row) bool { return scored(row).WorstBias < 0.99 }) {
		addRowColumn(table, r, fmt.Sprintf("worst bias @%d", round), func(row search.Row) string { return biasreport.PeakCell(scored(row).Peak) })
	}
	addRowColumn(table, r, fmt.Sprintf("worst bias @%d", round+1), func(row search.Row) string {
		return biasreport.PeakCell(row.Forms[form].Rounds[round].Peak)
	})
	addRowColumn(table, r, fmt.Sprintf("mean square @%d", round), func(row search.Row) string { return biasreport.MeanSquareCell(scored(row).Summary) })
	addRowColumn(table, r, fmt.Sprintf("STS @%d", round), func(row search.Row) string { return biasreport.Estimate(row.Forms[form].STS) })
}

func hasChecks(r *search.Result) bool {
	return r.Recommended[0].Checks != nil || r.Recommended[0].Trails != nil
}

// checksCell counts each kind of trail as one check.
func checksCell(row search.Row) string {
	if row.Name == search.Original {
		return ""
	}
	if flaws := len(row.Flaws()) + len(row.Lighter()); flaws > 0 {
		return fmt.Sprintf("%d worse", flaws)
	}
	return "pass"
}

func flawTable(r *search.Result) render.Table {
	table := render.Table{Columns: append(render.Left("rank", "parameters"), biasreport.FindingColumns()...)}
	for _, row := range allRows(r) {
		for _, flaw := range row.Flaws() {
			table.Add(append([]string{rowLabel(r, row), row.Params.String()}, biasreport.FindingCells(flaw)...)...)
		}
	}
	return table
}

// leastSpeedError keeps timings to two decimals: the third differs from one build or day to the next.
const leastSpeedError = 0.01

// SpeedCell is the speed of a row that has a Cost.
func SpeedCell(row search.Row) string { return ratio(row.Cost, row.Cost.RelativeSpeed) }

// ratio writes a figure that follows from the speed, and so has the speed's relative error.
func ratio(cost *search.Cost, x float64) string {
	switch {
	case x == 0:
		return ""
	case cost.RelativeSpeedError == 0:
		return fmt.Sprintf("%.2f×", x)
	}
	return biasreport.Estimate(search.Estimate{Value: x, Error: max(x*cost.RelativeSpeedError/cost.RelativeSpeed, leastSpeedError)}) + "×"
}
