package webpage

import (
	"context"

	"gonum.org/v1/plot/plotter"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/report"
	"github.com/drtsearch/drtsearch/search"
)

var baselineInks = map[search.Baseline]ink{search.Original: black, search.Paper: red, search.Control: green}

// searchCurves returns the original, the paper's set and the first recommendation,
// which get heat maps, and then the control.
func searchCurves(r *search.Result, form int) (curves []curve, mapped int) {
	add := func(name string, in ink, row search.Row) {
		curves = append(curves, curve{subject{name, row.Params, in}, row.Forms[form].Rounds})
	}
	addBaseline := func(name search.Baseline) {
		if row, ok := r.Baseline(name); ok {
			add(report.RowLabel(r, row), baselineInks[name], row)
		}
	}
	addBaseline(search.Original)
	addBaseline(search.Paper)
	add("recommended", blue, r.Recommended[0])
	mapped = len(curves)
	addBaseline(search.Control)
	return curves, mapped
}

// Search is the page of a search.
func Search(ctx context.Context, r *search.Result, jobs int) ([]byte, error) {
	p := newPage(report.SearchTitle(r), report.SearchDocument(r))
	for i, scored := range r.Forms {
		form, err := formNamed(r.Config.Cipher, scored.Name)
		if err != nil {
			return nil, err
		}
		curves, mapped := searchCurves(r, i)
		if err := p.addForm(ctx, form, curves, mapped, r.Config.Seed, jobs); err != nil {
			return nil, err
		}
	}
	var charts []*chart
	if len(r.Search.Convergence) > 0 {
		charts = append(charts, convergenceChart(r))
	}
	if r.Recommended[0].Cost != nil {
		charts = append(charts, speedChart(r))
	}
	if charts != nil {
		p.add(report.Heading("The search and its price"))
		if err := p.addCharts(charts...); err != nil {
			return nil, err
		}
	}
	p.add(report.Heading("Reproduce"), report.SearchCommand(r.Config))
	return p.render()
}

// SearchPicture is one PNG of the first form's heat maps, at the scored round and the one before and after.
func SearchPicture(ctx context.Context, r *search.Result, jobs int) ([]byte, error) {
	form, err := formNamed(r.Config.Cipher, r.Forms[0].Name)
	if err != nil {
		return nil, err
	}
	curves, mapped := searchCurves(r, 0)
	round := r.Forms[0].Round
	maps, err := heatMaps(ctx, form, subjectsOf(curves[:mapped]), max(round-1, 1), round+1, r.Config.Seed, jobs)
	if err != nil {
		return nil, err
	}
	return mapSheet(maps)
}

func convergenceChart(r *search.Result) *chart {
	c := newChart("Convergence, on the search's own few samples: these scores are not the table's.", "evaluations", "score (lower is better)")
	var best, mean plotter.XYs
	for _, point := range r.Search.Convergence {
		best = append(best, plotter.XY{X: float64(point.Evaluations), Y: point.Best})
		mean = append(mean, plotter.XY{X: float64(point.Evaluations), Y: point.Mean})
	}
	c.line("best island", blue, best)
	c.limit("mean of the islands", mean)
	return c
}

func speedChart(r *search.Result) *chart {
	c := newChart("Quality against the speed of the specialised code. Low and to the right is best.", "speed over the original's", "score (lower is better)")
	point := func(row search.Row) plotter.XY { return plotter.XY{X: row.Cost.RelativeSpeed, Y: row.Score.Value} }
	var finalists plotter.XYs
	for _, row := range r.Recommended {
		finalists = append(finalists, point(row))
	}
	c.dots("finalists", blue, 3, finalists)
	for _, row := range r.Baselines {
		c.dots(report.RowLabel(r, row), baselineInks[row.Name], 4, plotter.XYs{point(row)})
	}
	c.X.Min, c.X.Max, c.Legend.Left = 0, 1.1*c.X.Max, true
	return c
}

// Evaluation is the page of an evaluation.
func Evaluation(ctx context.Context, e *search.Evaluation, jobs int) ([]byte, error) {
	cipher, err := ciphers.Lookup(e.Config.Cipher)
	if err != nil {
		return nil, err
	}
	original, _ := cipher.Set(string(search.Original))
	p := newPage(report.EvaluationTitle(e), report.EvaluationDocument(e))
	for _, measured := range e.Forms {
		form, err := formNamed(cipher.Name, measured.Form)
		if err != nil {
			return nil, err
		}
		curves := []curve{{subject{"given", e.Config.Params, blue}, measured.Rounds}}
		if measured.Original != nil {
			curves = append(curves, curve{subject{string(search.Original), original, black}, measured.Original.Rounds})
		}
		if err := p.addForm(ctx, form, curves, len(curves), e.Config.Seed, jobs); err != nil {
			return nil, err
		}
	}
	p.add(report.Heading("Reproduce"), report.EvalCommand(e.Config))
	return p.render()
}
