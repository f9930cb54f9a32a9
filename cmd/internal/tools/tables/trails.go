package main

import (
	"context"
	"fmt"
	"log"
	"slices"
	"strings"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/tools/markers"
	"github.com/drtsearch/drtsearch/trail"
)

// writeTrails bounds the trails of the original, the paper's and the recommended Salsa20 and ChaCha.
func writeTrails(ctx context.Context) error {
	table := render.Table{Columns: slices.Concat(render.Left("cipher", "set", "kind", "proven weights, from round 1", "next round"), render.Right("20 rounds, at least"))}
	for _, name := range []string{"salsa20", "chacha"} {
		cipher, err := ciphers.Lookup(name)
		if err != nil {
			return err
		}
		for _, kind := range []trail.Kind{trail.Differential, trail.Linear} {
			for _, set := range cipher.Named() {
				if !slices.Contains([]string{"original", "paper", cipher.Description().Recommended()}, set.Name) {
					continue
				}
				target, err := trail.NewTarget(cipher, cipher.Forms[0], set.Params)
				if err != nil {
					return err
				}
				report, err := target.Search(ctx, trail.Settings{Kind: kind}, trail.Options{Budget: *trailBudget})
				if err != nil {
					return err
				}
				table.Add(append([]string{cipher.Title, set.Name, string(kind)}, trailCells(report)...)...)
				log.Println(table.Rows[len(table.Rows)-1])
			}
		}
	}
	return markers.Replace("docs/trails.md", "tables", "trails", render.Document{table}.Markdown())
}

func trailCells(report trail.Report) []string {
	var proven []string
	var next string
	for _, round := range report.Rounds {
		if round.Optimal {
			proven = append(proven, fmt.Sprint(*round.Weight))
		} else {
			next = fmt.Sprintf("%d to %d", round.LowerBound, *round.Weight)
		}
	}
	last := report.Rounds[len(report.Rounds)-1].Bound
	if n := len(report.Longer); n > 0 {
		last = report.Longer[n-1]
	}
	return []string{strings.Join(proven, " "), next, fmt.Sprint(last.LowerBound)}
}
