package report

import (
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/drtsearch/drtsearch/search"
)

// WriteEvaluation prints how one parameter set diffuses.
func WriteEvaluation(w io.Writer, format Format, e *search.Evaluation) error {
	return Write(w, format, e, evaluationData(e), EvaluationDocument(e))
}

// EvaluationTitle names the cipher and the set.
func EvaluationTitle(e *search.Evaluation) string {
	c := e.Config
	return fmt.Sprintf("%s with %v: %s samples, seed %d", cipherTitle(c.Cipher), c.Params, samplesText(c.Samples), c.Seed)
}

// EvaluationDocument is a table for each form, and one of the checks if they were run.
func EvaluationDocument(e *search.Evaluation) Document {
	doc := Document{Heading(EvaluationTitle(e))}
	for _, form := range e.Forms {
		if form.Unit != "round" {
			doc = append(doc, formHeading(form.Form, form.Unit))
		}
		doc = append(doc, roundsTable(form), Paragraph(formSummary(form)))
	}
	doc = append(doc, Paragraph("Bias is |1 − 2·Pr(an output bit changes)| when one input bit is flipped; a cell is "+
		"input → output, each as word:bit. < marks a figure within noise, and brackets give the standard error in the last "+
		"digit. Dependence, weight and entropy are in output bits, for the input bit that does worst."))
	if e.Checks != nil {
		doc = append(doc, Heading("Checks against the original"), findingsTable(e.Checks), checkLegend)
	}
	return append(doc, Paragraph(notSecurity))
}

// eachRound visits the rounds of a form, each followed by the original's.
func eachRound(form search.FormEvaluation, visit func(set string, round search.Round)) {
	for i, round := range form.Rounds {
		visit("given", round)
		if form.Original != nil {
			visit(string(search.Original), form.Original.Rounds[i])
		}
	}
}

func roundsTable(form search.FormEvaluation) Table {
	table := Table{Columns: slices.Concat(Right("round"), Left("set"), Right("worst bias"), Left("worst cell"),
		Right("biased cells", "mean square", "dependence", "weight", "entropy"))}
	eachRound(form, func(set string, r search.Round) {
		cell := ""
		if !r.Clean() {
			cell = r.WorstCell.String()
		}
		table.Add(strconv.Itoa(r.Round), set, peakCell(r.Peak), cell, strconv.Itoa(r.BiasedCells), meanSquareCell(r.Summary),
			strconv.Itoa(r.Avalanche.Dependence), fmt.Sprintf("%.1f", r.Avalanche.Weight), fmt.Sprintf("%.1f", r.Avalanche.Entropy))
	})
	return table
}

func formSummary(form search.FormEvaluation) string {
	text := "First clean round of those measured: " + cleanRound(form.FirstCleanRound)
	if form.Original != nil {
		text += " (the original: " + cleanRound(form.Original.FirstCleanRound) + ")"
	}
	r := form.Rounds[0]
	return fmt.Sprintf("%s. Over %s cells the noise floor is %.2g for the worst bias, and an ideal mean square scatters by %.1e.",
		text, grouped(uint64(r.Cells)), r.NoiseFloor, r.MeanSquareNoise)
}

func evaluationData(e *search.Evaluation) Table {
	table := Table{Columns: Left("form", "set", "round", "samples", "worst_bias", "worst_cell", "noise_floor", "biased_cells", "cells",
		"mean_square_bias", "mean_square_error", "mean_square_noise", "dependence", "weight", "entropy")}
	for _, form := range e.Forms {
		eachRound(form, func(set string, r search.Round) {
			table.Add(form.Form, set, strconv.Itoa(r.Round), strconv.FormatUint(r.Samples, 10), number(r.WorstBias),
				r.WorstCell.String(), number(r.NoiseFloor), strconv.Itoa(r.BiasedCells), strconv.Itoa(r.Cells),
				number(r.MeanSquare), number(r.MeanSquareError), number(r.MeanSquareNoise),
				strconv.Itoa(r.Avalanche.Dependence), number(r.Avalanche.Weight), number(r.Avalanche.Entropy))
		})
	}
	return table
}
