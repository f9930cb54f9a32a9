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

// writeExamples sums up the default search of each example.
func writeExamples(ctx context.Context) error {
	table := render.Table{Columns: slices.Concat(render.Left("example"), render.Right("distinguish"),
		render.Left("does DRT win?"), render.Right("distinguish", "speed"), render.Left("do other rotations?"), render.Right("distinguish", "speed"))}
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
	}
	return markers.Replace("docs/designs.md", "tables", "examples", render.Document{table}.Markdown())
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
	}
	if row.Cost != nil {
		speed = searchreport.SpeedCell(row)
	}
	return []string{verdict, searchreport.DistinguishedCell(row), speed}
}
