package biasreport

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/render/webpage"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/parallel"
)

const (
	// Heat maps are measured when they are drawn, so that no result has to store them.
	mapSamples = 1 << 13
	shades     = 8
	// A worst cell is ringed when so few are biased that it would be hard to find.
	fewCells   = 1000
	ringRadius = 9
)

const mapLegend render.Paragraph = "Each map has a row for each flipped input bit and a column for each output bit, from word 0 " +
	"bit 0 at the top left. White is no detectable bias; blue darkens with the logarithm of the bias, up to 1. A ring marks " +
	"the worst of a few biased cells. The maps use 2^13 samples of their own, so they show only biases above about 0.06."

// mapPalette is white, the shades of bias, and the ring.
var mapPalette = func() color.Palette {
	palette := color.Palette{color.White}
	for shade := range shades {
		mix := func(light, dark float64) uint8 { return uint8(light + (dark-light)*float64(shade)/(shades-1)) }
		palette = append(palette, color.RGBA{mix(0xa6, 0x08), mix(0xcc, 0x24), mix(0xea, 0x5a), 0xff})
	}
	return append(palette, webpage.Red.Colour)
}()

type heatMap struct {
	image   *image.Paletted
	caption string
}

func newHeatMap(ctx context.Context, form *ciphers.Form, s Curve, round int, seed uint64) (heatMap, error) {
	e, err := diffusion.NewExperiment(form, s.Params, round, diffusion.NewSeed(seed).Derive("heat map", 0))
	if err != nil {
		return heatMap{}, err
	}
	var m diffusion.Matrix
	if err := e.Count(ctx, &m, mapSamples); err != nil {
		return heatMap{}, err
	}
	peak, biased := e.Peak(&m), 0
	picture := image.NewPaletted(image.Rect(0, 0, m.Columns, m.Rows()), mapPalette)
	for row := range m.Rows() {
		for column := range m.Columns {
			if bias := m.Bias(row, column); bias > peak.NoiseFloor {
				depth := 1 - math.Log(bias)/math.Log(peak.NoiseFloor)
				picture.SetColorIndex(column, row, uint8(1+min(shades-1, int(depth*shades))))
				biased++
			}
		}
	}
	caption := fmt.Sprintf("%s, round %d: ", s.Name, round)
	if biased == 0 {
		return heatMap{picture, caption + "no bias seen"}, nil
	}
	if biased < fewCells {
		_, row, column := m.Worst()
		ring(picture, column, row)
	}
	return heatMap{picture, fmt.Sprintf("%s%d biased cells, worst %.2f", caption, biased, peak.WorstBias)}, nil
}

func ring(picture *image.Paletted, x, y int) {
	for dy := -ringRadius; dy <= ringRadius; dy++ {
		for dx := -ringRadius; dx <= ringRadius; dx++ {
			if distance := math.Hypot(float64(dx), float64(dy)); distance <= ringRadius && distance > ringRadius-2 {
				picture.SetColorIndex(x+dx, y+dy, shades+1)
			}
		}
	}
}

// heatMaps returns one row of maps for each round from first to last.
func heatMaps(ctx context.Context, form *ciphers.Form, curves []Curve, first, last int, seed uint64, jobs int) ([][]heatMap, error) {
	maps := make([]heatMap, len(curves)*(last-first+1))
	err := parallel.For(ctx, jobs, len(maps), func(i int) (err error) {
		maps[i], err = newHeatMap(ctx, form, curves[i%len(curves)], first+i/len(curves), seed)
		return err
	})
	return slices.Collect(slices.Chunk(maps, len(curves))), err
}

func addMaps(p *webpage.Page, rows [][]heatMap) error {
	for _, row := range rows {
		var figures []webpage.Figure
		for _, m := range row {
			var data bytes.Buffer
			if err := png.Encode(&data, m.image); err != nil {
				return err
			}
			figures = append(figures, webpage.NewFigure(m.caption, "image/png", data.Bytes()))
		}
		p.AddMaps(figures)
	}
	return nil
}

// MapSheet draws the heat maps of the rounds from first to last, with their captions, as one PNG.
func MapSheet(ctx context.Context, form *ciphers.Form, curves []Curve, first, last int, seed uint64, jobs int) ([]byte, error) {
	rows, err := heatMaps(ctx, form, curves, first, last, seed, jobs)
	if err != nil {
		return nil, err
	}
	tiles := draw.Tiles{Rows: len(rows), Cols: len(rows[0]), PadX: 12, PadY: 10, PadTop: 6, PadBottom: 6, PadLeft: 6, PadRight: 6}
	canvas := vgimg.NewWith(vgimg.UseWH(vg.Length(tiles.Cols)*268, vg.Length(tiles.Rows)*92), vgimg.UseDPI(144))
	for y, row := range rows {
		for x, m := range row {
			panel := webpage.NewChart("", "", "")
			panel.Title.Text = m.caption
			panel.HideAxes()
			panel.Add(plotter.NewImage(m.image, 0, 0, 1, 1))
			panel.NewLine(plotter.XYs{{X: 0, Y: 0}, {X: 1, Y: 0}, {X: 1, Y: 1}, {X: 0, Y: 1}, {X: 0, Y: 0}}).Color = webpage.Grey
			panel.Draw(tiles.At(draw.New(canvas), x, y))
		}
	}
	var sheet bytes.Buffer
	_, err = vgimg.PngCanvas{Canvas: canvas}.WriteTo(&sheet)
	return sheet.Bytes(), err
}
