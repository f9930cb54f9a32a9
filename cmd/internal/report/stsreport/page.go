package stsreport

import (
	"fmt"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/render/webpage"
	"github.com/drtsearch/drtsearch/sts"
)

// Page is the run as HTML.
func (r Report) Page() ([]byte, error) {
	p := webpage.New("NIST SP 800-22: "+r.Source, r.Document())
	var histograms []*webpage.Chart
	for _, test := range sts.AllTests() {
		if c := histogramChart(r.Items, test); c != nil {
			histograms = append(histograms, c)
		}
	}
	if histograms == nil {
		return p.Render()
	}
	p.Add(render.Heading("Proportions"))
	if err := p.AddCharts(proportionChart(r.Items)); err != nil {
		return nil, err
	}
	p.Add(render.Heading("Histograms of p-values"), render.Paragraph("The items of a test are pooled. The dashed line is what an ideal generator gives on average."))
	if err := p.AddCharts(histograms...); err != nil {
		return nil, err
	}
	return p.Render()
}

func proportionChart(items []sts.Summary) *webpage.Chart {
	c := webpage.NewChart("The share of sequences that pass each item, between its dashed bounds. Triangles lie outside them.", "item, in NIST's order", "proportion")
	var inside, outside, low, high plotter.XYs
	for i, item := range items {
		if item.Total == 0 {
			continue
		}
		at := func(offset float64, count int) plotter.XY {
			return plotter.XY{X: float64(i+1) + offset, Y: float64(count) / float64(item.Total)}
		}
		low = append(low, at(-0.5, item.MinPassed), at(0.5, item.MinPassed))
		high = append(high, at(-0.5, min(item.MaxPassed, item.Total)), at(0.5, min(item.MaxPassed, item.Total)))
		if item.ProportionFault {
			outside = append(outside, at(0, item.Passed))
		} else {
			inside = append(inside, at(0, item.Passed))
		}
	}
	c.X.Tick.Marker = webpage.WholeTicks(0, len(items), len(items)/8+1)
	c.Limit("", low)
	c.Limit("", high)
	c.Dots("", webpage.Blue, 1.3, inside)
	c.Dots("", webpage.Red, 3, outside)
	return c
}

// histogramChart returns nil if the test has no p-value.
func histogramChart(items []sts.Summary, test sts.Test) *webpage.Chart {
	bars := &plotter.Histogram{Bins: make([]plotter.HistogramBin, 10), Width: 0.1, FillColor: webpage.Blue.Colour}
	total := 0
	for _, item := range items {
		for tenth, count := range item.Histogram {
			bin := &bars.Bins[tenth]
			bin.Min, bin.Max = float64(tenth)/10+0.005, float64(tenth+1)/10-0.005
			if item.Test == test {
				bin.Weight += float64(count)
				total += count
			}
		}
	}
	if total == 0 {
		return nil
	}
	c := webpage.NewChart(fmt.Sprintf("%v: %d p-values", test, total), "", "")
	c.Height = 4 * vg.Centimeter
	c.Add(bars)
	c.Limit("", plotter.XYs{{X: 0, Y: float64(total) / 10}, {X: 1, Y: float64(total) / 10}})
	return c
}
