// Package searchreport shows the result of a search.
package searchreport

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/report/biasreport"
	"github.com/drtsearch/drtsearch/search"
)

// Write prints the result of a search.
func Write(w io.Writer, format render.Format, r *search.Result) error {
	return render.Write(w, format, r, data(r), document(r))
}

// document is the table of a search, and what it does and does not show.
func document(r *search.Result) render.Document {
	return append(render.Document{render.Heading(title(r))}, body(r)...)
}

func body(r *search.Result) (doc render.Document) {
	if r.Interrupted {
		doc = append(doc, render.Paragraph("INTERRUPTED: these are the best sets so far, measured briefly and not checked. They are no recommendation."))
	}
	return slices.Concat(doc, Tables(r), render.Document{
		render.Paragraph(legend(r)), render.Heading("What this shows"), render.Paragraph(Findings(r)), render.Paragraph(limits(r)),
	})
}

// Tables is the headline table, one for each of several forms, and the failed checks.
func Tables(r *search.Result) render.Document {
	doc := render.Document{Table(r)}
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
	return doc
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

// Table is the headline table. A cipher with several forms has their figures in tables of their own.
func Table(r *search.Result) render.Table {
	table := labelledTable(r)
	if len(r.Forms) == 1 {
		addFormColumns(&table, r, 0)
	} else {
		addRowColumn(&table, r, "clean at", func(row search.Row) string {
			rounds := make([]string, len(row.Forms))
			for i, profile := range row.Forms {
				rounds[i] = biasreport.CleanRound(profile.FirstCleanRound)
			}
			return strings.Join(rounds, "/")
		})
	}
	addRowColumn(&table, r, "score", func(row search.Row) string { return biasreport.Estimate(row.Score) })
	if r.Recommended[0].Checks != nil {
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

func checksCell(row search.Row) string {
	if row.Checks == nil {
		return ""
	}
	if flaws := len(row.Flaws()); flaws > 0 {
		return fmt.Sprintf("%d worse", flaws)
	}
	return "pass"
}

// data has one row for each set and form.
func data(r *search.Result) render.Table {
	table := render.Table{Columns: render.Left("rank", "name", "params", "score", "score_error", "form", "scored_round", "first_clean_round",
		"samples", "mean_square_bias", "mean_square_error", "worst_bias", "next_round_worst_bias", "noise_floor",
		"sts_score", "sts_error", "checks", "checks_worse", "relative_speed", "relative_time_to_clean", "interrupted", "relative_speed_error")}
	for _, row := range allRows(r) {
		var rank, speed, speedError, timeToClean string
		if row.Rank > 0 {
			rank = strconv.Itoa(row.Rank)
		}
		if row.Cost != nil {
			speed, timeToClean = render.Number(row.Cost.RelativeSpeed), render.Number(row.Cost.TimeToClean)
			if row.Cost.RelativeSpeedError > 0 {
				speedError = render.Number(row.Cost.RelativeSpeedError)
			}
		}
		for i, form := range r.Forms {
			p := row.Forms[i]
			scored, guard := p.Rounds[form.Round-1], p.Rounds[form.Round]
			table.Add(rank, string(row.Name), row.Params.String(), render.Number(row.Score.Value), render.Number(row.Score.Error),
				form.Name, strconv.Itoa(form.Round), strconv.Itoa(p.FirstCleanRound), strconv.FormatUint(scored.Samples, 10),
				render.Number(scored.MeanSquare), render.Number(scored.MeanSquareError), render.Number(scored.WorstBias), render.Number(guard.WorstBias),
				render.Number(guard.NoiseFloor), render.Number(p.STS.Value), render.Number(p.STS.Error), strconv.Itoa(len(row.Checks)),
				strconv.Itoa(len(row.Flaws())), speed, timeToClean, strconv.FormatBool(r.Interrupted), speedError)
		}
	}
	return table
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
