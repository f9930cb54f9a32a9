package searchreport

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/search"
	"github.com/drtsearch/drtsearch/trail"
)

// trailSentences say what the comparison of trails covers. winner is the original if none beats it.
func trailSentences(r *search.Result, winner search.Row) []string {
	if r.TrailsSkipped != "" {
		return []string{"Trails were not compared: " + r.TrailsSkipped + "."}
	}
	if winner.Trails == nil || winner.Name == search.Original {
		return nil
	}
	original, _ := r.Baseline(search.Original)
	var kinds []string
	for _, kind := range []trail.Kind{trail.Differential, trail.Linear} {
		var compared []int
		for i, t := range winner.Trails {
			if t.Kind == kind { // A round that is too heavy to settle is heavier than the original's, if that is settled.
				compared = append(compared, min(len(t.Weights)+1, len(original.Trails[i].Weights)))
			}
		}
		if rounds := perForm(compared, strconv.Itoa); rounds != "0" {
			kinds = append(kinds, fmt.Sprintf("%s trails through round %s", kind, rounds))
		}
	}
	return []string{fmt.Sprintf("Its %s are proven no lighter than the original's.", render.Listed(kinds, "and"))}
}

// Weights lists the proven ones, and then the bound for one more round if that says anything.
func Weights(t search.TrailWeights) string {
	if len(t.Weights) == 0 && t.NextAtLeast == 0 {
		return "not settled"
	}
	text := strings.Trim(fmt.Sprint(t.Weights), "[]")
	if len(t.Weights) == 0 || t.NextAtLeast > t.Weights[len(t.Weights)-1] {
		text += fmt.Sprintf(" ≥%d", t.NextAtLeast)
	}
	return strings.TrimSpace(text)
}

func trailDetails(r *search.Result) render.Document {
	if r.Recommended[0].Trails == nil {
		return nil
	}
	table := render.Table{Columns: render.Left("rank", "parameters", "kind", "weights", "lighter at")}
	for _, row := range allRows(r) {
		for _, t := range row.Trails {
			kind, lighter := string(t.Kind), ""
			if len(r.Forms) > 1 {
				kind += " in " + t.Form
			}
			if t.LighterAt > 0 {
				lighter = fmt.Sprint("round ", t.LighterAt)
			}
			table.Add(rowLabel(r, row), row.Params.String(), kind, Weights(t), lighter)
		}
	}
	return render.Document{render.Heading("The lightest trails"), table, render.Paragraph(
		"A trail of weight w has a probability or correlation of 2^-w, so heavier is better. The weights are proven, from round 1; ≥ is a bound for the next round. " +
			"--trail-effort reaches further, and drtsearch trail shows the trails.")}
}

func trailData(row search.Row, form string) []string {
	cells := make([]string, 4)
	for _, t := range row.Trails {
		if at := map[trail.Kind]int{trail.Linear: 2}[t.Kind]; t.Form == form {
			cells[at], cells[at+1] = strings.Trim(fmt.Sprint(t.Weights), "[]"), strconv.Itoa(t.LighterAt)
		}
	}
	return cells
}
