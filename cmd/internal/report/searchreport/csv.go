package searchreport

import (
	"slices"
	"strconv"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/search"
)

// data has one row for each set and form.
func data(r *search.Result) render.Table {
	table := render.Table{Columns: render.Left("rank", "name", "params", "score", "score_error", "form", "scored_round", "first_clean_round",
		"samples", "mean_square_bias", "mean_square_error", "worst_bias", "next_round_worst_bias", "noise_floor",
		"sts_score", "sts_error", "checks", "checks_worse", "relative_speed", "relative_time_to_clean", "interrupted", "relative_speed_error",
		"rounds_distinguished", "distinguisher_log2_data", "distinguisher_measured", "rounds_recovered", "recovery_log2_time",
		"differential_weights", "differential_lighter_at", "linear_weights", "linear_lighter_at")}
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
			table.Rows[len(table.Rows)-1] = slices.Concat(table.Rows[len(table.Rows)-1], attackData(row, i), trailData(row, form.Name))
		}
	}
	return table
}

func attackData(row search.Row, form int) []string {
	cells := make([]string, 5)
	if row.Attacks == nil {
		return cells
	}
	f := row.Attacks[form]
	distinguished, recovered := f.Reach()
	if cells[0], cells[3] = strconv.Itoa(distinguished), strconv.Itoa(recovered); distinguished > 0 {
		d := f.Distinguishers[len(f.Distinguishers)-1]
		cells[1], cells[2] = render.Number(d.Log2Data), strconv.FormatBool(d.Measured)
	}
	if recovered > 0 {
		cells[4] = render.Number(f.KeyRecovery[len(f.KeyRecovery)-1].Log2Time)
	}
	return cells
}
