// Package render lays documents and tables out as text, JSON, CSV and Markdown. It knows of no cipher or test.
package render

import (
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/drtsearch/drtsearch/internal/names"
)

// Format is a layout of standard output. It is a flag value.
type Format uint8

// The formats.
const (
	Text Format = iota
	JSON
	CSV
	Markdown
)

var formatNames = []string{Text: "text", JSON: "json", CSV: "csv", Markdown: "markdown"}

func (f Format) String() string { return formatNames[f] }

// Type names the flag's value in help texts.
func (f *Format) Type() string { return "format" }

// Set reads a format's name.
func (f *Format) Set(name string) error {
	i := slices.Index(formatNames, strings.ToLower(name))
	if i < 0 {
		return errors.New("use text, json, csv or markdown" + names.Hint(name, formatNames))
	}
	*f = Format(i)
	return nil
}

// Write prints one result: value as JSON, data as CSV, or doc as text or Markdown.
func Write[T any](w io.Writer, format Format, value T, data Table, doc Document) error {
	switch format {
	case JSON:
		return WriteJSON(w, value)
	case CSV:
		return data.WriteCSV(w)
	case Markdown:
		_, err := io.WriteString(w, doc.Markdown())
		return err
	default:
		_, err := io.WriteString(w, doc.Text())
		return err
	}
}

// WriteJSON prints value as indented JSON.
func WriteJSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
