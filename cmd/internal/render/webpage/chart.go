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

// Ink tells series apart by shape as well as by colour. The colours are Okabe and Ito's.
type Ink struct {
	Colour color.RGBA
	shape  draw.GlyphDrawer
}

// The inks, and the grey of limits and frames.
var (
	Blue  = Ink{color.RGBA{0x00, 0x72, 0xb2, 0xff}, draw.CircleGlyph{}}
	Black = Ink{color.RGBA{0x22, 0x22, 0x22, 0xff}, draw.BoxGlyph{}}
	Red   = Ink{color.RGBA{0xd5, 0x5e, 0x00, 0xff}, draw.PyramidGlyph{}}
	Green = Ink{color.RGBA{0x00, 0x9e, 0x73, 0xff}, draw.CrossGlyph{}}
	Grey  = color.Gray{0x88}
)

var (
	sans   = font.Font{Typeface: "Liberation", Variant: "Sans", Size: 9}
	dashes = []vg.Length{4, 3}
)

// Chart is a plot that remembers its first error.
type Chart struct {
	*plot.Plot
	caption string
	Height  vg.Length
	err     error
}

const chartWidth = 10.5 * vg.Centimeter

// NewChart starts a chart with the labels of its axes.
func NewChart(caption, x, y string) *Chart {
	c := &Chart{Plot: plot.New(), caption: caption, Height: 7.5 * vg.Centimeter}
	c.X.Label.Text, c.Y.Label.Text = x, y
	for _, style := range []*draw.TextStyle{
		&c.Title.TextStyle, &c.X.Label.TextStyle, &c.Y.Label.TextStyle, &c.X.Tick.Label, &c.Y.Tick.Label, &c.Legend.TextStyle,
	} {
		style.Font = sans
	}
	// With the labels on the right, a browser's wider font cannot run into the marks.
	c.Legend.Top, c.Legend.Left, c.Legend.ThumbnailWidth, c.Legend.Padding = true, true, 18, 3
	return c
}

// Line draws a line that the legend names.
func (c *Chart) Line(name string, in Ink, points plotter.XYs) {
	if line := c.NewLine(points); line != nil {
		line.Color, line.Width = in.Colour, 1.3
		c.Legend.Add(name, line)
	}
}

// Limit draws a dashed line.
func (c *Chart) Limit(name string, points plotter.XYs) {
	if line := c.NewLine(points); line != nil {
		line.Color, line.Dashes = Grey, dashes
		if name != "" {
			c.Legend.Add(name, line)
		}
	}
}

// NewLine draws a line for the caller to style. It returns nil if there is none to draw.
func (c *Chart) NewLine(points plotter.XYs) *plotter.Line {
	line, err := plotter.NewLine(points)
	if c.err = errors.Join(c.err, err); err != nil || len(points) == 0 {
		return nil
	}
	c.Add(line)
	return line
}

// Dots draws points, which the legend names unless name is empty.
func (c *Chart) Dots(name string, in Ink, radius vg.Length, points plotter.XYs) {
	dots, err := plotter.NewScatter(points)
	if c.err = errors.Join(c.err, err); err != nil || len(points) == 0 {
		return
	}
	dots.GlyphStyle = draw.GlyphStyle{Color: in.Colour, Shape: in.shape, Radius: radius}
	c.Add(dots)
	if name != "" {
		c.Legend.Add(name, dots)
	}
}

// WholeTicks marks whole numbers.
func WholeTicks(first, last, step int) (ticks plot.ConstantTicks) {
	for n := first; n <= last; n += step {
		ticks = append(ticks, plot.Tick{Value: float64(n), Label: strconv.Itoa(n)})
	}
	return ticks
}

func (c *Chart) svg() ([]byte, error) {
	if c.err != nil {
		return nil, c.err
	}
	// The legend goes under the plot, where it covers nothing.
	legend, bare := c.Legend, *c.Plot
	bare.Legend = plot.NewLegend()
	below := legend.Rectangle(draw.Canvas{}).Size().Y + 10
	canvas := vgsvg.New(chartWidth, c.Height+below)
	// The margin leaves room for a browser that has only a wider font.
	bare.Draw(draw.Crop(draw.New(canvas), 2, -8, below+2, -6))
	legend.Draw(draw.Crop(draw.New(canvas), 36, 0, 0, -c.Height-2))
	var image bytes.Buffer
	_, err := canvas.WriteTo(&image)
	return image.Bytes(), err
}
