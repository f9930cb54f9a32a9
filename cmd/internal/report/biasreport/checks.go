package biasreport

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/search"
)

// CheckLegend explains a table of findings.
const CheckLegend render.Paragraph = "In the checks, a cell is input bits → output bits, each as word:bit. A set is worse if its bias exceeds " +
	"the original's by more than the noise floor, or if the suite twice rejects it where it accepts the original."

// FindingColumns heads FindingCells.
func FindingColumns() []render.Column {
	return slices.Concat(render.Left("check", "form"), render.Right("round", "set", "original"), render.Left("worst cell"))
}

// FindingCells is one finding as a row.
func FindingCells(f search.Finding) []string {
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
		return PeakCell(*o.Bias)
	case o.Suite.Rejected:
		return fmt.Sprintf("fails %d items", o.Suite.FailedItems)
	default:
		return "passes"
	}
}
