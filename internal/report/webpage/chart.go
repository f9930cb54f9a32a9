package webpage

import (
	"bytes"
	"errors"
	"image/color"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// ink tells series apart by shape as well as by colour. The colours are Okabe and Ito's.
type ink struct {
	colour color.RGBA
	shape  draw.GlyphDrawer
}

var (
	blue   = ink{color.RGBA{0x00, 0x72, 0xb2, 0xff}, draw.CircleGlyph{}}
	black  = ink{color.RGBA{0x22, 0x22, 0x22, 0xff}, draw.BoxGlyph{}}
	red    = ink{color.RGBA{0xd5, 0x5e, 0x00, 0xff}, draw.PyramidGlyph{}}
	green  = ink{color.RGBA{0x00, 0x9e, 0x73, 0xff}, draw.CrossGlyph{}}
	grey   = color.Gray{0x88}
	sans   = font.Font{Typeface: "Liberation", Variant: "Sans", Size: 9}
	dashes = []vg.Length{4, 3}
)

// chart is a plot that remembers its first error.
type chart struct {
	*plot.Plot
	caption string
	height  vg.Length
	err     error
}

const chartWidth = 10.5 * vg.Centimeter

func newChart(caption, x, y string) *chart {
	c := &chart{Plot: plot.New(), caption: caption, height: 7.5 * vg.Centimeter}
	c.X.Label.Text, c.Y.Label.Text = x, y
	for _, style := range []*draw.TextStyle{
		&c.Title.TextStyle, &c.X.Label.TextStyle, &c.Y.Label.TextStyle, &c.X.Tick.Label, &c.Y.Tick.Label, &c.Legend.TextStyle,
	} {
		style.Font = sans
	}
	c.Legend.Top, c.Legend.ThumbnailWidth, c.Legend.Padding = true, 18, 3
	return c
}

func (c *chart) line(name string, in ink, points plotter.XYs) {
	if line := c.newLine(points); line != nil {
		line.Color, line.Width = in.colour, 1.3
		c.Legend.Add(name, line)
	}
}

// limit draws a dashed line.
func (c *chart) limit(name string, points plotter.XYs) {
	if line := c.newLine(points); line != nil {
		line.Color, line.Dashes = grey, dashes
		if name != "" {
			c.Legend.Add(name, line)
		}
	}
}

func (c *chart) newLine(points plotter.XYs) *plotter.Line {
	line, err := plotter.NewLine(points)
	if c.err = errors.Join(c.err, err); err != nil || len(points) == 0 {
		return nil
	}
	c.Add(line)
	return line
}

func (c *chart) dots(name string, in ink, radius vg.Length, points plotter.XYs) {
	dots, err := plotter.NewScatter(points)
	if c.err = errors.Join(c.err, err); err != nil || len(points) == 0 {
		return
	}
	dots.GlyphStyle = draw.GlyphStyle{Color: in.colour, Shape: in.shape, Radius: radius}
	c.Add(dots)
	if name != "" {
		c.Legend.Add(name, dots)
	}
}

// roomForLegend widens the x axis, so that the legend covers no data.
func (c *chart) roomForLegend(share float64) { c.X.Max += share * (c.X.Max - c.X.Min) }

func wholeTicks(first, last, step int) (ticks plot.ConstantTicks) {
	for n := first; n <= last; n += step {
		ticks = append(ticks, plot.Tick{Value: float64(n), Label: strconv.Itoa(n)})
	}
	return ticks
}

func (c *chart) svg() ([]byte, error) {
	if c.err != nil {
		return nil, c.err
	}
	canvas := vgsvg.New(chartWidth, c.height)
	// The margin leaves room for a browser that has only a wider font.
	c.Draw(draw.Crop(draw.New(canvas), 2, -8, 2, -6))
	var image bytes.Buffer
	_, err := canvas.WriteTo(&image)
	return image.Bytes(), err
}
