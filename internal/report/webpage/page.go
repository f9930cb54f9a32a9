// Package webpage writes a result as one HTML file with no script and no outside resource.
package webpage

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"html/template"

	"github.com/drtsearch/drtsearch/internal/report"
	"github.com/drtsearch/drtsearch/internal/version"
)

//go:embed page.html
var pageSource string

var pageTemplate = template.Must(template.New("page").Parse(pageSource))

type page struct {
	Title, Version string
	Blocks         []block
}

// block has one field set.
type block struct {
	Heading, Paragraph, Command string
	Table                       *report.Table
	Charts, Maps                []figure
}

type figure struct {
	Caption string
	Source  template.URL
}

func newFigure(caption, mediaType string, data []byte) figure {
	return figure{caption, template.URL("data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(data))}
}

// newPage starts a page with a document, less a first heading that repeats the title.
func newPage(title string, doc report.Document) *page {
	p := &page{Title: title, Version: version.String()}
	if heading, ok := doc[0].(report.Heading); ok && string(heading) == title {
		doc = doc[1:]
	}
	p.add(doc...)
	return p
}

func (p *page) add(blocks ...report.Block) {
	for _, b := range blocks {
		switch b := b.(type) {
		case report.Heading:
			p.Blocks = append(p.Blocks, block{Heading: string(b)})
		case report.Paragraph:
			p.Blocks = append(p.Blocks, block{Paragraph: string(b)})
		case report.Command:
			p.Blocks = append(p.Blocks, block{Command: string(b)})
		case report.Table:
			p.Blocks = append(p.Blocks, block{Table: &b})
		}
	}
}

func (p *page) addCharts(charts ...*chart) error {
	var figures []figure
	for _, c := range charts {
		image, err := c.svg()
		if err != nil {
			return err
		}
		figures = append(figures, newFigure(c.caption, "image/svg+xml", image))
	}
	p.Blocks = append(p.Blocks, block{Charts: figures})
	return nil
}

func (p *page) render() ([]byte, error) {
	var out bytes.Buffer
	err := pageTemplate.Execute(&out, p)
	return out.Bytes(), err
}

// Plain is the page of a document that has no pictures.
func Plain(title string, doc report.Document) ([]byte, error) {
	return newPage(title, doc).render()
}
