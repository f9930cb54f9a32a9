package opreport

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/drtsearch/drtsearch/drt"
)

const (
	maxPanels = 16
	panelSide = 8 * vg.Centimeter
	// A word of more bits than this is sampled.
	plottedBits = 12
)

// ImageType is the ending of a file's name, in lower case and without its dot.
func ImageType(fileName string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(fileName), "."))
}

// Plot draws the graph of each operator, a panel each, as the image
// type that fileName ends in: .svg or .png.
func Plot(ops []drt.Op, fileName string) ([]byte, error) {
	imageType := ImageType(fileName)
	if imageType != "svg" && imageType != "png" {
		return nil, fmt.Errorf("cannot tell the image type of %q: end the name in .svg or .png", fileName)
	}
	if len(ops) < 1 || len(ops) > maxPanels {
		return nil, fmt.Errorf("a plot holds 1 to %d operators, not %d", maxPanels, len(ops))
	}
	tiles := draw.Tiles{Cols: int(math.Ceil(math.Sqrt(float64(len(ops))))), PadX: 12, PadY: 12, PadTop: 6, PadBottom: 6, PadLeft: 6, PadRight: 10}
	tiles.Rows = (len(ops) + tiles.Cols - 1) / tiles.Cols
	canvas, err := draw.NewFormattedCanvas(vg.Length(tiles.Cols)*panelSide, vg.Length(tiles.Rows)*panelSide, imageType)
	if err != nil {
		return nil, err
	}
	page := draw.New(canvas)
	page.SetColor(color.White) // a transparent SVG is unreadable on a dark page
	page.Fill(page.Path())
	for i, op := range ops {
		panel, err := operatorPanel(op)
		if err != nil {
			return nil, err
		}
		panel.Draw(tiles.At(page, i%tiles.Cols, i/tiles.Cols))
	}
	var image bytes.Buffer
	_, err = canvas.WriteTo(&image)
	return image.Bytes(), err
}

func operatorPanel(op drt.Op) (*plot.Plot, error) {
	dots, err := plotter.NewScatter(graphPoints(op))
	if err != nil {
		return nil, err
	}
	dots.GlyphStyle = draw.GlyphStyle{Color: color.RGBA{0x1f, 0x4e, 0x99, 0xff}, Radius: 1.2, Shape: draw.CircleGlyph{}}
	panel := plot.New()
	panel.Title.Text = fmt.Sprintf("y = DRT(x, %d, %d)", op.Left(), op.Right())
	if op.IsRotation() {
		panel.Title.Text = fmt.Sprintf("y = ROT(x, %d)", op.Left())
	}
	panel.X.Label.Text = fmt.Sprintf("x, %d bits", op.Width())
	if op.Width() > plottedBits {
		dots.Radius = 0.6
		panel.X.Label.Text += fmt.Sprintf(" (%d sampled)", len(dots.XYs))
	}
	panel.Add(dots)
	for _, axis := range []*plot.Axis{&panel.X, &panel.Y} {
		axis.Min, axis.Max = 0, math.Ldexp(1, int(op.Width()))
		axis.Tick.Marker = wordTicks(op.Width())
	}
	return panel, nil
}

// graphPoints takes every x of a short word. Of a long one it takes one x from
// each equal part of the range, at random: a fixed stride would freeze the low bits.
func graphPoints(op drt.Op) plotter.XYs {
	sampledBits := max(int(op.Width())-plottedBits, 0)
	points := make(plotter.XYs, 1<<(int(op.Width())-sampledBits))
	random := rand.NewPCG(1, 1)
	for i := range points {
		x := uint64(i)<<sampledBits | random.Uint64()>>(64-sampledBits)
		points[i] = plotter.XY{X: float64(x), Y: float64(op.Apply(x))}
	}
	return points
}

func wordTicks(w drt.Width) plot.ConstantTicks {
	ticks := plot.ConstantTicks{{Label: "0"}, {Value: math.Ldexp(3, int(w)-2)}}
	for power := int(w) - 2; power <= int(w); power++ {
		tick := plot.Tick{Value: math.Ldexp(1, power), Label: fmt.Sprintf("2^%d", power)}
		if w <= 16 {
			tick.Label = strconv.Itoa(1 << power)
		}
		ticks = append(ticks, tick)
	}
	return ticks
}
