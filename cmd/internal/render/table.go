package render

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"
)

// Column heads a column of a Table.
type Column struct {
	Title string
	Right bool // aligned to the right, as numbers are
}

// Left returns columns aligned to the left.
func Left(titles ...string) []Column { return columns(titles, false) }

// Right returns columns aligned to the right.
func Right(titles ...string) []Column { return columns(titles, true) }

func columns(titles []string, right bool) []Column {
	out := make([]Column, len(titles))
	for i, title := range titles {
		out[i] = Column{title, right}
	}
	return out
}

// Table is rows of plain text, one cell a column.
type Table struct {
	Columns []Column
	Rows    [][]string
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

func (t Table) withHeader() [][]string {
	header := make([]string, len(t.Columns))
	for i, column := range t.Columns {
		header[i] = column.Title
	}
	return append([][]string{header}, t.Rows...)
}

func (t Table) markdown() string {
	var out strings.Builder
	for i, row := range t.withHeader() {
		for _, cell := range row {
			out.WriteString("| " + markdownEscaper.Replace(cell) + " ")
		}
		out.WriteString("|\n")
		if i > 0 {
			continue
		}
		for _, column := range t.Columns {
			if column.Right {
				out.WriteString("| ---: ")
			} else {
				out.WriteString("| --- ")
			}
		}
		out.WriteString("|\n")
	}
	return out.String()
}

// WriteCSV prints the table with its header.
func (t Table) WriteCSV(w io.Writer) error {
	rows := t.withHeader()
	for i, row := range rows {
		rows[i] = make([]string, len(row))
		for j, cell := range row {
			rows[i][j] = inert(cell)
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// inert keeps a spreadsheet from running a cell as a formula.
func inert(cell string) string {
	if _, err := strconv.ParseFloat(cell, 64); err == nil || cell == "" || !strings.ContainsAny(cell[:1], "=+-@\t\r") {
		return cell
	}
	return "'" + cell
}
