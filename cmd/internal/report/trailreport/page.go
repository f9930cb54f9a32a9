package trailreport

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/plot/plotter"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/render/webpage"
	"github.com/drtsearch/drtsearch/cmd/internal/report/biasreport"
	"github.com/drtsearch/drtsearch/cmd/internal/shell"
	"github.com/drtsearch/drtsearch/cmd/internal/trailrun"
	"github.com/drtsearch/drtsearch/trail"
)

// Page is the trails as HTML.
func Page(_ context.Context, r *trailrun.Result, _ int) ([]byte, error) {
	p := webpage.New(title(r), append(summary(r), render.Paragraph(assumptions(r))))
	if err := p.AddCharts(weightChart(r)); err != nil {
		return nil, err
	}
	// Later rounds have only guesses.
	shown := longest(r)
	for _, round := range slices.Backward(r.Rounds[:shown[len(shown)-1].Round]) {
		if round.Trail != nil {
			p.Add(render.Heading(fmt.Sprint("Through round ", round.Round)))
			p.Add(trailSection(r, round)...)
			p.AddDrawing(webpage.NewFigure(caption(round)+". Each square is a bit, the highest of a word on the left; the dark ones are set.", "image/svg+xml", draw(r, round.Trail)))
		}
	}
	if len(r.Longer) > 0 {
		table := render.Table{Columns: render.Right("round", "weight at least")}
		for _, bound := range r.Longer {
			table.Add(strconv.Itoa(bound.Round), strconv.Itoa(bound.LowerBound))
		}
		p.Add(render.Heading("Bounds for more rounds"), render.Paragraph("Each is a sum of the bounds of shorter stretches. The lightest trail may be far heavier."), table)
	}
	p.Add(biasreport.Reproduce(command(r), r.Cipher())...)
	return p.Render()
}

func weightChart(r *trailrun.Result) *webpage.Chart {
	var proven, found, bounds plotter.XYs
	for _, round := range r.Rounds {
		x := float64(round.Round)
		switch {
		case round.Optimal:
			proven = append(proven, plotter.XY{X: x, Y: float64(*round.Weight)})
		case round.Weight != nil:
			found = append(found, plotter.XY{X: x, Y: float64(*round.Weight)})
		}
		bounds = append(bounds, plotter.XY{X: x, Y: float64(round.LowerBound)})
	}
	c := webpage.NewChart("The weight of the lightest trail. Higher is better for the cipher.", "rounds", "weight")
	c.Limit("proven lower bound", bounds)
	c.Dots("proven lightest", webpage.Blue, 3, proven)
	c.Dots("best found", webpage.Red, 3, found)
	c.X.Min, c.X.Max, c.Y.Min, c.Y.Max = 0.5, float64(len(r.Rounds))+0.5, 0, max(c.Y.Max, 4)
	c.X.Tick.Marker, c.Y.Tick.Marker = webpage.WholeTicks(1, len(r.Rounds), 1+len(r.Rounds)/13), webpage.WholeTicks(0, int(c.Y.Max), 1+int(c.Y.Max)/8)
	return c
}

// draw returns an SVG with a square for each bit. A wide state takes several rows.
func draw(r *trailrun.Result, t *trail.Trail) []byte {
	const rowBits, left, right, labelHeight, gap = 128, 56, 72, 11, 10
	width := int(r.Cipher().Width)
	perRow := min(len(r.StateWords), rowBits/width)
	square := min(14, 7*rowBits/(perRow*width))
	wordWidth, rowHeight := width*square+gap, labelHeight+square+3
	var body []byte
	y := 0
	for _, l := range linesOf(r, t) {
		body = fmt.Appendf(body, `<text y="%d">%s</text>`, y+labelHeight+square, l.label)
		if l.weight != "" {
			body = fmt.Appendf(body, `<text x="%d" y="%d">weight %s</text>`, left+perRow*wordWidth, y+labelHeight+square, l.weight)
		}
		for i, word := range l.words {
			x, top := left+i%perRow*wordWidth, y+i/perRow*rowHeight+labelHeight
			body = fmt.Appendf(body, `<text x="%d" y="%d" font-size="9" fill="#57606a">x[%d]</text>`, x, top-2, r.StateWords[i])
			body = fmt.Appendf(body, `<path d="M%d %gh%d" stroke="#d8dee4" stroke-width="%d" stroke-dasharray="%[4]d 1"/>`, x, float64(top)+float64(square-1)/2, width*square, square-1)
			for bit := range width {
				if word>>bit&1 == 1 {
					body = fmt.Appendf(body, `<rect x="%d" y="%d" width="%d" height="%[3]d" fill="#0072b2"/>`, x+(width-1-bit)*square, top, square-1)
				}
			}
		}
		y += (len(l.words)+perRow-1)/perRow*rowHeight + gap
	}
	return fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="12">%s</svg>`,
		left+perRow*wordWidth+right, y, body)
}

func command(r *trailrun.Result) render.Command {
	config := r.Config
	c := append(biasreport.CommandStart("trail", r.Cipher()), "--params", config.Params, "--kind", string(config.Kind), "--form", config.Form,
		"--seed", fmt.Sprint(config.Seed), "--samples", fmt.Sprint(config.Samples))
	shell.AddFlag(&c, "rounds", config.Rounds)
	shell.AddFlag(&c, "input", config.Input.String())
	shell.AddFlag(&c, "output", config.Output.String())
	if config.AnyInput {
		c = append(c, "--any-input")
	}
	return render.Command(shell.Join(c...))
}
