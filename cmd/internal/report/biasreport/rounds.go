package biasreport

import (
	"context"
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/render/webpage"
	"github.com/drtsearch/drtsearch/search"
)

// Curve is one set's measurements of one form.
type Curve struct {
	Name   string
	Params ciphers.Params
	Ink    webpage.Ink
	Rounds []search.Round
}

func span(curves []Curve) (first, last int) {
	for _, c := range curves {
		last = max(last, c.Rounds[len(c.Rounds)-1].Round)
	}
	return curves[0].Rounds[0].Round, last
}

// measure is a figure to plot against rounds, and the level under which it is noise.
type measure struct {
	name         string
	value, floor func(search.Round) float64
}

var roundMeasures = []measure{
	{"worst bias", func(r search.Round) float64 { return r.WorstBias }, func(r search.Round) float64 { return r.NoiseFloor }},
	// An estimate within noise may be negative, which a logarithmic axis cannot show.
	{"mean square bias", func(r search.Round) float64 { return max(r.MeanSquare, r.MeanSquareNoise) }, func(r search.Round) float64 { return 4 * r.MeanSquareNoise }},
}

func roundsChart(m measure, curves []Curve) *webpage.Chart {
	c := webpage.NewChart(fmt.Sprintf("The %s against rounds. Points under the dashed line are noise.", m.name), "round", m.name)
	first, last := span(curves)
	// The chart takes the logarithms itself: on a plot.LogScale a long axis label pushes the plot down.
	floor := math.Log10(m.floor(curves[0].Rounds[len(curves[0].Rounds)-1]))
	for _, curve := range curves {
		var points plotter.XYs
		for _, r := range curve.Rounds {
			points = append(points, plotter.XY{X: float64(r.Round), Y: math.Log10(m.value(r))})
		}
		if line := c.NewLine(points); line != nil {
			line.Color = curve.Ink.Colour
		}
		c.Dots(curve.Name, curve.Ink, 3, points)
	}
	c.Limit("noise floor", plotter.XYs{{X: float64(first) - 0.2, Y: floor}, {X: float64(last) + 0.2, Y: floor}})
	c.X.Tick.Marker = webpage.WholeTicks(first, last, 1)
	c.Y.Tick.Marker, c.Y.Min, c.Y.Max = decadeTicks{}, c.Y.Min-0.3, max(c.Y.Max, 0.2)
	return c
}

// decadeTicks marks powers of ten on an axis of logarithms.
type decadeTicks struct{}

func (decadeTicks) Ticks(low, _ float64) (ticks []plot.Tick) {
	for power := 0; float64(power) >= low; power-- {
		ticks = append(ticks, plot.Tick{Value: float64(power), Label: strconv.FormatFloat(math.Pow10(power), 'g', 1, 64)})
	}
	return ticks
}

// AddForm adds a form's charts, and heat maps of the first mapped curves.
func AddForm(ctx context.Context, p *webpage.Page, form *ciphers.Form, curves []Curve, mapped int, seed uint64, jobs int) error {
	heading := render.Heading("Round by round")
	if form.Unit != "round" {
		heading += render.Heading(": " + form.Name)
	}
	p.Add(heading)
	if err := p.AddCharts(roundsChart(roundMeasures[0], curves), roundsChart(roundMeasures[1], curves)); err != nil {
		return err
	}
	first, last := span(curves[:mapped])
	maps, err := heatMaps(ctx, form, curves[:mapped], first, last, seed, jobs)
	if err != nil {
		return err
	}
	if !p.HasMaps() {
		p.Add(mapLegend)
	}
	return addMaps(p, maps)
}
