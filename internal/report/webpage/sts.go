package webpage

import (
	"fmt"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/drtsearch/drtsearch/internal/report"
	"github.com/drtsearch/drtsearch/sts"
)

// STS is the page of a run of the NIST suite.
func STS(r report.STS) ([]byte, error) {
	p := newPage("NIST SP 800-22: "+r.Source, r.Document())
	var histograms []*chart
	for _, test := range sts.AllTests() {
		if c := histogramChart(r.Items, test); c != nil {
			histograms = append(histograms, c)
		}
	}
	if histograms == nil {
		return p.render()
	}
	p.add(report.Heading("Proportions"))
	if err := p.addCharts(proportionChart(r.Items)); err != nil {
		return nil, err
	}
	p.add(report.Heading("Histograms of p-values"), report.Paragraph("The items of a test are pooled. The dashed line is what an ideal generator gives on average."))
	if err := p.addCharts(histograms...); err != nil {
		return nil, err
	}
	return p.render()
}

func proportionChart(items []sts.Summary) *chart {
	c := newChart("The share of sequences that pass each item, between its dashed bounds. Triangles lie outside them.", "item, in NIST's order", "proportion")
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
	c.X.Tick.Marker = wholeTicks(0, len(items), len(items)/8+1)
	c.limit("", low)
	c.limit("", high)
	c.dots("", blue, 1.3, inside)
	c.dots("", red, 3, outside)
	return c
}

// histogramChart returns nil if the test has no p-value.
func histogramChart(items []sts.Summary, test sts.Test) *chart {
	bars := &plotter.Histogram{Bins: make([]plotter.HistogramBin, 10), Width: 0.1, FillColor: blue.colour}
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
	c := newChart(fmt.Sprintf("%v: %d p-values", test, total), "", "")
	c.height = 4 * vg.Centimeter
	c.Add(bars)
	c.limit("", plotter.XYs{{X: 0, Y: float64(total) / 10}, {X: 1, Y: float64(total) / 10}})
	return c
}
