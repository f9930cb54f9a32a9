// Package webpage writes a result as one HTML file with no script and no outside resource.
package webpage

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"html/template"
	"slices"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/internal/version"
)

//go:embed page.html
var pageSource string

var pageTemplate = template.Must(template.New("page").Parse(pageSource))

// Page is a page under construction.
type Page struct {
	Title, Version string
	Blocks         []block
}

// block has one field set.
type block struct {
	Heading, Paragraph, Command string
	Table                       *render.Table
	Charts, Maps, Drawings      []Figure
}

// Figure is a picture with its caption.
type Figure struct {
	Caption string
	Source  template.URL
}

// NewFigure embeds the data of an image.
func NewFigure(caption, mediaType string, data []byte) Figure {
	return Figure{caption, template.URL("data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(data))}
}

// New starts a page with a document, less a first heading that repeats the title.
func New(title string, doc render.Document) *Page {
	p := &Page{Title: title, Version: version.String()}
	if heading, ok := doc[0].(render.Heading); ok && string(heading) == title {
		doc = doc[1:]
	}
	p.Add(doc...)
	return p
}

// Add appends text and tables.
func (p *Page) Add(blocks ...render.Block) {
	for _, b := range blocks {
		switch b := b.(type) {
		case render.Heading:
			p.Blocks = append(p.Blocks, block{Heading: string(b)})
		case render.Paragraph:
			p.Blocks = append(p.Blocks, block{Paragraph: string(b)})
		case render.Command:
			p.Blocks = append(p.Blocks, block{Command: string(b)})
		case render.Table:
			p.Blocks = append(p.Blocks, block{Table: &b})
		}
	}
}

// AddMaps appends a row of bitmaps, which are scaled without smoothing.
func (p *Page) AddMaps(maps []Figure) { p.Blocks = append(p.Blocks, block{Maps: maps}) }

// AddDrawing appends a figure at its own size, unless the page is narrower.
func (p *Page) AddDrawing(f Figure) { p.Blocks = append(p.Blocks, block{Drawings: []Figure{f}}) }

// HasMaps reports whether AddMaps was called.
func (p *Page) HasMaps() bool {
	return slices.ContainsFunc(p.Blocks, func(b block) bool { return b.Maps != nil })
}

// AddCharts appends a row of charts.
func (p *Page) AddCharts(charts ...*Chart) error {
	var figures []Figure
	for _, c := range charts {
		image, err := c.svg()
		if err != nil {
			return err
		}
		figures = append(figures, NewFigure(c.caption, "image/svg+xml", image))
	}
	p.Blocks = append(p.Blocks, block{Charts: figures})
	return nil
}

// Render returns the HTML.
func (p *Page) Render() ([]byte, error) {
	var out bytes.Buffer
	err := pageTemplate.Execute(&out, p)
	return out.Bytes(), err
}
