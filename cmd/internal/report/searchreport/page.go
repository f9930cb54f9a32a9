package searchreport

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/render/webpage"
	"github.com/drtsearch/drtsearch/cmd/internal/report/biasreport"
	"github.com/drtsearch/drtsearch/cmd/internal/shell"
	"github.com/drtsearch/drtsearch/search"
)

var inks = map[search.Baseline]webpage.Ink{"": webpage.Blue, search.Original: webpage.Black, search.Paper: webpage.Red, search.Control: webpage.Green}

// leader is the finalist that is drawn: the winner, or else the first.
func leader(r *search.Result) search.Row {
	if winner, found := r.Winner(); found && winner.Name == "" {
		return winner
	}
	return r.Recommended[0]
}

func curveName(r *search.Result, row search.Row) string {
	if row.Name == "" {
		return fmt.Sprint("rank ", row.Rank)
	}
	return rowLabel(r, row)
}

// curvesOf returns the original, the paper's set and the leading finalist,
// which get heat maps, and then the control.
func curvesOf(r *search.Result, form int) (curves []biasreport.Curve, mapped int) {
	add := func(name string, in webpage.Ink, row search.Row) {
		curves = append(curves, biasreport.Curve{Name: name, Params: row.Params, Ink: in, Rounds: row.Forms[form].Rounds})
	}
	addBaseline := func(name search.Baseline) {
		if row, ok := r.Baseline(name); ok {
			add(rowLabel(r, row), inks[name], row)
		}
	}
	addBaseline(search.Original)
	addBaseline(search.Paper)
	add(curveName(r, leader(r)), webpage.Blue, leader(r))
	mapped = len(curves)
	addBaseline(search.Control)
	return curves, mapped
}

// Page is the search as HTML.
func Page(ctx context.Context, r *search.Result, jobs int) ([]byte, error) {
	p := webpage.New(headline(r), summary(r, ""))
	for i := range r.Recommended[0].Attacks {
		if len(r.Forms) > 1 {
			p.Add(biasreport.FormHeading(r.Forms[i].Name, r.Forms[i].Unit))
		}
		var curves []biasreport.AttackCurve
		for _, row := range append(slices.Clone(r.Baselines), leader(r)) {
			curves = append(curves, biasreport.AttackCurve{Name: curveName(r, row), Ink: inks[row.Name], Report: row.Attacks[i].Report})
		}
		if err := p.AddCharts(biasreport.AttackCharts(curves)...); err != nil {
			return nil, err
		}
	}
	p.Add(details(r)...)
	for i, scored := range r.Forms {
		form, err := r.Cipher().Form(scored.Name)
		if err != nil {
			return nil, err
		}
		curves, mapped := curvesOf(r, i)
		if err := biasreport.AddForm(ctx, p, form, curves, mapped, r.Config.Seed, jobs); err != nil {
			return nil, err
		}
	}
	var charts []*webpage.Chart
	if len(r.Search.Convergence) > 0 {
		charts = append(charts, convergenceChart(r))
	}
	if r.Recommended[0].Cost != nil {
		charts = append(charts, speedChart(r))
	}
	if charts != nil {
		p.Add(render.Heading("The search and its price"))
		if err := p.AddCharts(charts...); err != nil {
			return nil, err
		}
	}
	p.Add(biasreport.Reproduce(Command(r), r.Cipher())...)
	return p.Render()
}

// Picture is one PNG of the first form's heat maps, at the scored round and the one before and after.
func Picture(ctx context.Context, r *search.Result, jobs int) ([]byte, error) {
	form, err := r.Cipher().Form(r.Forms[0].Name)
	if err != nil {
		return nil, err
	}
	curves, mapped := curvesOf(r, 0)
	round := r.Forms[0].Round
	return biasreport.MapSheet(ctx, form, curves[:mapped], max(round-1, 1), round+1, r.Config.Seed, jobs)
}

func convergenceChart(r *search.Result) *webpage.Chart {
	c := webpage.NewChart("Convergence, on the search's own few samples: these scores are not the table's.", "evaluations", "score (lower is better)")
	var best, mean plotter.XYs
	for _, point := range r.Search.Convergence {
		best = append(best, plotter.XY{X: float64(point.Evaluations), Y: point.Best})
		mean = append(mean, plotter.XY{X: float64(point.Evaluations), Y: point.Mean})
	}
	c.Line("best island", webpage.Blue, best)
	c.Limit("mean of the islands", mean)
	return c
}

func speedChart(r *search.Result) *webpage.Chart {
	c := webpage.NewChart("Quality against the speed of the specialised code. Low and to the right is best.", "speed over the original's", "score (lower is better)")
	point := func(row search.Row) plotter.XY { return plotter.XY{X: row.Cost.RelativeSpeed, Y: row.Score.Value} }
	var finalists plotter.XYs
	for _, row := range r.Recommended {
		finalists = append(finalists, point(row))
	}
	c.Dots("finalists", webpage.Blue, 3, finalists)
	for _, row := range r.Baselines {
		c.Dots(rowLabel(r, row), inks[row.Name], 4, plotter.XYs{point(row)})
	}
	c.X.Min, c.X.Max = 0, 1.1*c.X.Max
	return c
}

// Command is the command that repeats a search. It spells every setting out, so that it outlives a change of defaults.
func Command(r *search.Result) render.Command {
	config := r.Config
	c := append(biasreport.CommandStart("search", r.Cipher()), "--seed", fmt.Sprint(config.Seed))
	shell.AddFlag(&c, "space", config.Space)
	shell.AddFlag(&c, "strategy", config.Strategy)
	shell.AddFlag(&c, "fix", config.Fix)
	shell.AddFlag(&c, "islands", config.Islands)
	shell.AddFlag(&c, "population", config.Population)
	shell.AddFlag(&c, "generations", config.Generations)
	shell.AddFlag(&c, "budget", config.Budget)
	shell.AddFlag(&c, "finalists", config.Finalists)
	shell.AddFlag(&c, "samples", config.Samples)
	shell.AddFlag(&c, "specialize", config.Specialize)
	if !config.SweepSmall {
		c = append(c, "--method-version", "1")
	}
	if config.SweepSmall || config.Attacks || config.Retries > 0 || config.TrailEffort > 0 {
		c = append(c, "--retries", fmt.Sprint(config.Retries), fmt.Sprint("--attacks=", config.Attacks), "--trail-effort", fmt.Sprint(config.TrailEffort))
	}
	c.SwitchOff("control", config.Control)
	c.SwitchOff("checks", config.Checks)
	return render.Command(shell.Join(c...))
}
