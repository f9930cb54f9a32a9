package main

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/report/biasreport"
	"github.com/drtsearch/drtsearch/cmd/internal/report/searchreport"
	"github.com/drtsearch/drtsearch/cmd/internal/tools/markers"
	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/search"
)

// writeExamples sums up the default search of each example.
func writeExamples(ctx context.Context) error {
	table := render.Table{Columns: slices.Concat(render.Left("example"), render.Right("scored at", "clean at"),
		render.Left("does DRT win?"), render.Right("clean at", "speed"), render.Left("do other rotations?"), render.Right("clean at", "speed"))}
	for _, name := range design.Examples() {
		cipher, err := design.Example(name)
		if err != nil {
			return err
		}
		config := search.DefaultConfig(cipher)
		config.Specialize = search.SpecializeFinalists
		result, err := journalled(ctx, name+"-example", config, search.Run)
		if err != nil {
			return err
		}
		original, _ := result.Baseline(search.Original)
		control, _ := result.Baseline(search.Control)
		table.Add(slices.Concat([]string{name, strconv.Itoa(result.Forms[0].Round), cleanAt(original)},
			againstOriginal(result.Recommended[0], original), againstOriginal(control, original))...)
	}
	return markers.Replace("docs/designs.md", "tables", "examples", render.Document{table}.Markdown())
}

func cleanAt(row search.Row) string { return biasreport.CleanRound(row.Forms[0].FirstCleanRound) }

func againstOriginal(row, original search.Row) []string {
	verdict, speed := "yes", "not timed"
	if !row.Score.Below(original.Score) {
		verdict = "no"
	} else if flaws := len(row.Flaws()); flaws > 0 {
		verdict = fmt.Sprintf("score only: %d worse", flaws)
	}
	if row.Cost != nil {
		speed = searchreport.SpeedCell(row)
	}
	return []string{verdict, cleanAt(row), speed}
}
