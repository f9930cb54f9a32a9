package webpage

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/report"
	"github.com/drtsearch/drtsearch/search"
)

// curve is one set's measurements of one form.
type curve struct {
	subject
	rounds []search.Round
}

func span(curves []curve) (first, last int) {
	for _, c := range curves {
		last = max(last, c.rounds[len(c.rounds)-1].Round)
	}
	return curves[0].rounds[0].Round, last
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

func roundsChart(m measure, curves []curve) *chart {
	c := newChart(fmt.Sprintf("The %s against rounds. Points under the dashed line are noise.", m.name), "round", m.name)
	first, last := span(curves)
	floor := m.floor(curves[0].rounds[len(curves[0].rounds)-1])
	for _, curve := range curves {
		var points plotter.XYs
		for _, r := range curve.rounds {
			points = append(points, plotter.XY{X: float64(r.Round), Y: m.value(r)})
		}
		if line := c.newLine(points); line != nil {
			line.Color = curve.ink.colour
		}
		c.dots(curve.name, curve.ink, 3, points)
	}
	c.limit("noise floor", plotter.XYs{{X: float64(first) - 0.2, Y: floor}, {X: float64(last) + 0.2, Y: floor}})
	c.X.Tick.Marker = wholeTicks(first, last, 1)
	c.Y.Scale, c.Y.Tick.Marker, c.Y.Min, c.Y.Max = plot.LogScale{}, decadeTicks{}, c.Y.Min/2, max(c.Y.Max, 1.5)
	c.roomForLegend(0.5)
	return c
}

// decadeTicks marks powers of ten only.
type decadeTicks struct{}

func (decadeTicks) Ticks(low, _ float64) (ticks []plot.Tick) {
	for value := 1.0; value >= low; value /= 10 {
		ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'g', 1, 64)})
	}
	return ticks
}

// addForm adds a form's charts, and heat maps of the first mapped curves.
func (p *page) addForm(ctx context.Context, form *ciphers.Form, curves []curve, mapped int, seed uint64, jobs int) error {
	heading := report.Heading("Round by round")
	if form.Unit != "round" {
		heading += report.Heading(": " + form.Name)
	}
	p.add(heading)
	if err := p.addCharts(roundsChart(roundMeasures[0], curves), roundsChart(roundMeasures[1], curves)); err != nil {
		return err
	}
	first, last := span(curves[:mapped])
	maps, err := heatMaps(ctx, form, subjectsOf(curves[:mapped]), first, last, seed, jobs)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(p.Blocks, func(b block) bool { return b.Maps != nil }) {
		p.add(mapLegend)
	}
	return p.addMaps(maps)
}

func subjectsOf(curves []curve) []subject {
	subjects := make([]subject, len(curves))
	for i, c := range curves {
		subjects[i] = c.subject
	}
	return subjects
}

func formNamed(cipherName, name string) (*ciphers.Form, error) {
	cipher, err := ciphers.Lookup(cipherName)
	if err != nil {
		return nil, err
	}
	for _, form := range cipher.Forms {
		if form.Name == name {
			return form, nil
		}
	}
	return nil, fmt.Errorf("%s has no form %.40q", cipher.Title, name)
}
