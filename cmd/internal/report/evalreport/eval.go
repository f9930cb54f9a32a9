// Package evalreport shows the result of eval.
package evalreport

import (
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/report/biasreport"
	"github.com/drtsearch/drtsearch/search"
)

// Write prints how one parameter set diffuses.
func Write(w io.Writer, format render.Format, e *search.Evaluation) error {
	return render.Write(w, format, e, data(e), document(e))
}

// title names the cipher and the set.
func title(e *search.Evaluation) string {
	c := e.Config
	return fmt.Sprintf("%s with %v: %s samples, seed %d", e.Cipher().Title, c.Params, biasreport.SamplesText(c.Samples), c.Seed)
}

// document is a table for each form, and one of the checks if they were run.
func document(e *search.Evaluation) render.Document {
	doc := render.Document{render.Heading(title(e))}
	if e.Interrupted {
		doc = append(doc, render.Paragraph("INTERRUPTED: these are the rounds that were finished."))
	}
	if e.Checks != nil {
		worse := search.Row{Checks: e.Checks}.Flaws()
		doc = append(doc, render.Paragraph(fmt.Sprintf("The set is worse than the original on %d of %d checks, which are listed last.", len(worse), len(e.Checks))))
	}
	for _, form := range e.Forms {
		if form.Unit != "round" {
			doc = append(doc, biasreport.FormHeading(form.Form, form.Unit))
		}
		doc = append(doc, render.Paragraph(firstClean(form)), roundsTable(form), render.Paragraph(noise(form)))
	}
	doc = append(doc, render.Paragraph("Bias is |1 − 2·Pr(an output bit changes)| when one input bit is flipped; a cell is "+
		"input → output, each as word:bit. < marks a figure within noise, and brackets give the standard error in the last "+
		"digit. Dependence, weight and entropy are in output bits, for the input bit that does worst."))
	if e.Checks != nil {
		doc = append(doc, render.Heading("Checks against the original"), findingsTable(e.Checks), biasreport.CheckLegend)
	}
	return append(doc, render.Paragraph(biasreport.NotSecurity))
}

// eachRound visits the rounds of a form, each followed by the original's.
func eachRound(form search.FormEvaluation, visit func(set string, round search.Round)) {
	for i, round := range form.Rounds {
		visit("given", round)
		if form.Original != nil && i < len(form.Original.Rounds) {
			visit(string(search.Original), form.Original.Rounds[i])
		}
	}
}

func roundsTable(form search.FormEvaluation) render.Table {
	table := render.Table{Columns: slices.Concat(render.Right("round"), render.Left("set"), render.Right("worst bias"), render.Left("worst cell"),
		render.Right("biased cells", "mean square", "dependence", "weight", "entropy"))}
	eachRound(form, func(set string, r search.Round) {
		cell := ""
		if !r.Clean() {
			cell = r.WorstCell.String()
		}
		table.Add(strconv.Itoa(r.Round), set, biasreport.PeakCell(r.Peak), cell, strconv.Itoa(r.BiasedCells), biasreport.MeanSquareCell(r.Summary),
			strconv.Itoa(r.Avalanche.Dependence), fmt.Sprintf("%.1f", r.Avalanche.Weight), fmt.Sprintf("%.1f", r.Avalanche.Entropy))
	})
	return table
}

func firstClean(form search.FormEvaluation) string {
	text := "First clean round of those measured: " + biasreport.CleanRound(form.FirstCleanRound)
	if form.Original != nil {
		text += " (the original: " + biasreport.CleanRound(form.Original.FirstCleanRound) + ")"
	}
	return text + ". Clean means that no single output bit has a detectable bias."
}

func noise(form search.FormEvaluation) string {
	r := form.Rounds[0]
	return fmt.Sprintf("Over %s cells the noise floor is %.2g for the worst bias, and an ideal mean square scatters by %.1e.",
		render.Grouped(uint64(r.Cells)), r.NoiseFloor, r.MeanSquareNoise)
}

func data(e *search.Evaluation) render.Table {
	table := render.Table{Columns: render.Left("form", "set", "round", "samples", "worst_bias", "worst_cell", "noise_floor", "biased_cells", "cells",
		"mean_square_bias", "mean_square_error", "mean_square_noise", "dependence", "weight", "entropy")}
	for _, form := range e.Forms {
		eachRound(form, func(set string, r search.Round) {
			table.Add(form.Form, set, strconv.Itoa(r.Round), strconv.FormatUint(r.Samples, 10), render.Number(r.WorstBias),
				r.WorstCell.String(), render.Number(r.NoiseFloor), strconv.Itoa(r.BiasedCells), strconv.Itoa(r.Cells),
				render.Number(r.MeanSquare), render.Number(r.MeanSquareError), render.Number(r.MeanSquareNoise),
				strconv.Itoa(r.Avalanche.Dependence), render.Number(r.Avalanche.Weight), render.Number(r.Avalanche.Entropy))
		})
	}
	return table
}

func findingsTable(findings []search.Finding) render.Table {
	table := render.Table{Columns: append(render.Left("verdict"), biasreport.FindingColumns()...)}
	for _, f := range findings {
		verdict := "not worse"
		if f.Worse {
			verdict = "WORSE"
		}
		table.Add(append([]string{verdict}, biasreport.FindingCells(f)...)...)
	}
	return table
}
