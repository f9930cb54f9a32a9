package report

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/drtsearch/drtsearch/search"
)

const checkLegend Paragraph = "In the checks, a cell is input bits → output bits, each as word:bit. A set is worse if its bias exceeds " +
	"the original's by more than the noise floor, or if the suite twice rejects it where it accepts the original."

func findingColumns() []Column {
	return slices.Concat(Left("check", "form"), Right("round", "set", "original"), Left("worst cell"))
}

func findingCells(f search.Finding) []string {
	var round, cell string
	if f.Round > 0 {
		round = strconv.Itoa(f.Round)
	}
	if f.Set.Bias != nil && !f.Set.Bias.Clean() {
		cell = f.Set.Bias.WorstCell.String()
	}
	return []string{string(f.Check), f.Form, round, outcomeCell(f.Set), outcomeCell(f.Original), cell}
}

func outcomeCell(o search.Outcome) string {
	switch {
	case o.Bias != nil:
		return peakCell(*o.Bias)
	case o.Suite.Rejected:
		return fmt.Sprintf("fails %d items", o.Suite.FailedItems)
	default:
		return "passes"
	}
}

func flawTable(r *search.Result) Table {
	table := Table{Columns: append(Left("rank", "parameters"), findingColumns()...)}
	for _, row := range allRows(r) {
		for _, flaw := range row.Flaws() {
			table.Add(append([]string{RowLabel(r, row), row.Params.String()}, findingCells(flaw)...)...)
		}
	}
	return table
}

func findingsTable(findings []search.Finding) Table {
	table := Table{Columns: append(Left("verdict"), findingColumns()...)}
	for _, f := range findings {
		verdict := "not worse"
		if f.Worse {
			verdict = "WORSE"
		}
		table.Add(append([]string{verdict}, findingCells(f)...)...)
	}
	return table
}
