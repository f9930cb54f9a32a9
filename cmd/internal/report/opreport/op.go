// Package opreport lists, describes and plots operators.
package opreport

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/drt"
)

const operatorsVersion = 1

type operatorsJSON struct {
	Version   int            `json:"version"`
	Operators []operatorJSON `json:"operators"`
}

type operatorJSON struct {
	Operator   string         `json:"operator"`
	Width      drt.Width      `json:"width"`
	Left       int            `json:"left"`
	Right      int            `json:"right"`
	Kind       string         `json:"kind"`
	Dispersion drt.Dispersion `json:"dispersion"`
	Inverse    drt.Dispersion `json:"inverse"`
}

// WriteList prints one row an operator.
func WriteList(w io.Writer, format render.Format, ops []drt.Op) error {
	return writeOperators(w, format, ops, render.Document{Table(ops), dispersionLegend})
}

// WriteDescriptions prints each operator in full.
func WriteDescriptions(w io.Writer, format render.Format, ops []drt.Op) error {
	var doc render.Document
	for _, op := range ops {
		doc = append(doc, describeOperator(op)...)
	}
	return writeOperators(w, format, ops, doc)
}

func writeOperators(w io.Writer, format render.Format, ops []drt.Op, doc render.Document) error {
	value := operatorsJSON{Version: operatorsVersion}
	data := render.Table{Columns: render.Left("operator", "width", "left", "right", "kind")}
	for _, prefix := range []string{"", "inverse_"} {
		for _, m := range dispersionMeasures {
			data.Columns = append(data.Columns, render.Column{Title: prefix + m.field})
		}
	}
	for _, op := range ops {
		o := operatorJSON{op.String(), op.Width(), op.Left(), op.Right(), operatorKind(op), op.Dispersion(), op.InverseDispersion()}
		value.Operators = append(value.Operators, o)
		row := []string{o.Operator, fmt.Sprint(o.Width), strconv.Itoa(o.Left), strconv.Itoa(o.Right), o.Kind}
		for _, d := range []drt.Dispersion{o.Dispersion, o.Inverse} {
			for _, m := range dispersionMeasures {
				row = append(row, m.of(d))
			}
		}
		data.Add(row...)
	}
	return render.Write(w, format, value, data, doc)
}

func operatorKind(op drt.Op) string {
	switch {
	case op.IsRotation():
		return "rotation"
	case slices.Contains(drt.PaperPairs(op.Width()), op):
		return "paper"
	default:
		return "other"
	}
}

var dispersionMeasures = []struct {
	field, meaning string
	of             func(drt.Dispersion) string
}{
	{"min_spread", "output bits changed by one flipped bit, least", func(d drt.Dispersion) string { return strconv.Itoa(d.MinSpread) }},
	{"mean_spread", "output bits changed by one flipped bit, mean", func(d drt.Dispersion) string { return fmt.Sprint(d.MeanSpread) }},
	{"max_spread", "output bits changed by one flipped bit, most", func(d drt.Dispersion) string { return strconv.Itoa(d.MaxSpread) }},
	{"unspread_bits", "input bits that reach one output bit only", func(d drt.Dispersion) string { return strconv.Itoa(d.UnspreadBits) }},
	{"copied_bits", "output bits that copy one input bit", func(d drt.Dispersion) string { return strconv.Itoa(d.CopiedBits) }},
	{"kept_neighbours", "relations between neighbouring bits that survive", func(d drt.Dispersion) string { return strconv.Itoa(d.KeptNeighbours) }},
}

const dispersionLegend render.Paragraph = "Spread is the number of output bits that one flipped input bit changes. " +
	"A copied bit is an output bit that equals one input bit. A pair of neighbouring input bits is kept if the XOR of " +
	"two neighbouring output bits always equals theirs; the top and bottom bits count as neighbours. " +
	"The inverse's largest spread is the weight of the heaviest difference that the operator compresses to one bit."

// Table gives the main dispersion measures of each operator.
func Table(ops []drt.Op) render.Table {
	table := render.Table{Columns: append(render.Left("operator", "kind"),
		render.Right("copied", "neighbours", "mean spread", "inverse mean", "inverse max")...)}
	for _, op := range ops {
		d, inverse := op.Dispersion(), op.InverseDispersion()
		table.Add(op.String(), operatorKind(op),
			fmt.Sprintf("%d of %d", d.CopiedBits, op.Width()), fmt.Sprintf("%d of %d", d.KeptNeighbours, op.Width()),
			fmt.Sprintf("%.2f", d.MeanSpread), fmt.Sprintf("%.2f", inverse.MeanSpread), strconv.Itoa(inverse.MaxSpread))
	}
	return table
}

func describeOperator(op drt.Op) render.Document {
	measures := render.Table{Columns: append(render.Left("measure"), render.Right("operator", "inverse")...)}
	forward, inverse := op.Dispersion(), op.InverseDispersion()
	for _, m := range dispersionMeasures {
		measures.Add(m.meaning, m.of(forward), m.of(inverse))
	}
	return render.Document{
		render.Heading(fmt.Sprintf("%v on %d bits: y = (x << %d) ^ (x >> %d)", op, op.Width(), op.Left(), op.Right())),
		render.Paragraph(outputBits(op)),
		measures,
	}
}

// outputBits spells out where each output bit comes from.
func outputBits(op drt.Op) string {
	n, a, b := int(op.Width()), op.Left(), op.Right()
	span := func(first, last int, source string) string {
		if first == last {
			return fmt.Sprintf("%s for i = %d", source, first)
		}
		return fmt.Sprintf("%s for i = %d to %d", source, first, last)
	}
	parts := []string{span(0, a-1, fmt.Sprintf("x[i+%d]", b))}
	if !op.IsRotation() {
		parts = append(parts, span(a, n-b-1, fmt.Sprintf("x[i-%d] ^ x[i+%d]", a, b)))
	}
	parts = append(parts, span(n-b, n-1, fmt.Sprintf("x[i-%d]", a)))
	return "Bit i of y is " + strings.Join(parts, "; ") + "."
}
