package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/report/searchreport"
	"github.com/drtsearch/drtsearch/cmd/internal/tools/markers"
	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/search"
)

const trailLegend = "These are the proven weights of the lightest trails from round 1, for the original and for the same set with DRT. Heavier is better, and ≥ is a bound for one more round."

// writeExamples sums up the default search of each example.
func writeExamples(ctx context.Context) error {
	table := render.Table{Columns: slices.Concat(render.Left("example"), render.Right("distinguish"),
		render.Left("does DRT win?"), render.Right("distinguish", "speed"), render.Left("do other rotations?"), render.Right("distinguish", "speed"))}
	trails := render.Table{Columns: render.Left("example", "differential", "with DRT", "linear", "with DRT")}
	for _, name := range design.Examples() {
		cipher, err := ciphers.Lookup(name) // A built-in cipher has its example's results.
		if err != nil {
			if cipher, err = design.Example(name); err != nil {
				return err
			}
		}
		result, err := defaultSearch(ctx, cipher)
		if err != nil {
			return err
		}
		original, _ := result.Baseline(search.Original)
		control, _ := result.Baseline(search.Control)
		best := max(0, slices.IndexFunc(result.Recommended, func(row search.Row) bool { return row.Beats(original) }))
		table.Add(slices.Concat([]string{name, searchreport.DistinguishedCell(original)},
			againstOriginal(result.Recommended[best], original), againstOriginal(control, original))...)
		row := []string{name}
		for i, weights := range original.Trails {
			row = append(row, searchreport.Weights(weights), searchreport.Weights(result.Recommended[best].Trails[i]))
		}
		trails.Add(row...)
	}
	return markers.Replace("docs/designs.md", "tables", "examples", render.Document{table, render.Paragraph(trailLegend), trails}.Markdown())
}

func againstOriginal(row, original search.Row) []string {
	verdict, speed := "no: score", "not timed"
	switch {
	case row.Beats(original):
		verdict = "yes"
	case row.ReachedFurther(original):
		verdict = "no: attack"
	case len(row.Flaws()) > 0:
		verdict = fmt.Sprintf("no: checks (%d)", len(row.Flaws()))
	case len(row.Lighter()) > 0:
		verdict = "no: trail"
	}
	if row.Cost != nil {
		speed = searchreport.SpeedCell(row)
	}
	return []string{verdict, searchreport.DistinguishedCell(row), speed}
}
