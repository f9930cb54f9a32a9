package paperreport

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/paper"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
)

const paperNotation render.Paragraph = "Faults are in the paper's notation: 0 is none, FFT names a failed test, and NOT-2 is two failed " +
	"items of the non-overlapping template test."

const tallyLegend render.Paragraph = "A counts the runs without a fault and B the others, of which B1 have one fault, B2 two and B3 more."

func armLabel(arm paper.Arm) string {
	switch {
	case arm.Operator == paper.ROT || arm.Operator == paper.DRT:
		return strings.ToUpper(string(arm.Operator))
	case arm.Params != "":
		return arm.Params
	}
	return string(arm.Operator)
}

func faultsText(faults paper.Faults) string {
	if faults.Total() == 0 {
		return "0"
	}
	return faults.String()
}

func paperHeading(tableName, subject string) render.Heading {
	if tableName == "" {
		return render.Heading(subject)
	}
	return render.Heading(tableName + ": " + subject)
}

// Runs is the paper's Table 1, or a table of its appendix: one cipher's cells under one method.
func Runs(cells paper.Cells) render.Document {
	arms := cells.Arms()
	table := render.Table{Columns: render.Right("case")}
	cases := cells.Cases()
	for _, number := range cases {
		table.Add(strconv.Itoa(number))
	}
	for _, arm := range arms {
		table.Columns = append(table.Columns, render.Column{Title: armLabel(arm)})
		if _, inPaper := arm.PrintedTotal(); inPaper {
			table.Columns = append(table.Columns, render.Column{Title: armLabel(arm) + " printed"})
		}
		for _, cell := range cells.Of(arm) {
			i := slices.Index(cases, cell.Case)
			table.Rows[i] = append(table.Rows[i], computedAndPrinted(cell)...)
		}
		// An interrupted experiment lacks some runs.
		for i, row := range table.Rows {
			table.Rows[i] = append(row, make([]string, max(0, len(table.Columns)-len(row)))...)
		}
	}
	name, _ := paper.TableNames(cells[0].Cipher, cells[0].Method)
	return render.Document{paperHeading(name, fmt.Sprintf("%s, method %d", paper.Title(cells[0].Cipher), cells[0].Method)), table}
}

func computedAndPrinted(cell paper.Cell) []string {
	switch printed, inPaper := cell.Printed(); {
	case !inPaper:
		return []string{faultsText(cell.Faults)}
	case printed == cell.Faults:
		return []string{faultsText(cell.Faults), faultsText(printed)}
	default:
		return []string{faultsText(cell.Faults), faultsText(printed) + " (differs)"}
	}
}

// Tallies is the paper's Tables 3 to 6, with the same for any other arm.
func Tallies(cells paper.Cells) render.Document {
	var doc render.Document
	for _, cipher := range cells.Ciphers() {
		_, name := paper.TableNames(cipher, 0)
		doc = append(doc, paperHeading(name, paper.Title(cipher)), tallyTable(cells.OfCipher(cipher).TallyRows()))
	}
	return append(doc, render.Heading("Table 6: totals"), totalsTable(cells), tallyLegend)
}

func tallyCells(t paper.Tally) []string {
	return []string{fmt.Sprintf("%d/%d", t.A, t.B), strconv.Itoa(t.B1), strconv.Itoa(t.B2), strconv.Itoa(t.B3)}
}

func tallyTable(rows []paper.TallyRow) render.Table {
	table := render.Table{Columns: append(render.Left("operator", "method"), render.Right("A/B", "B1", "B2", "B3")...)}
	withPrinted := slices.ContainsFunc(rows, func(r paper.TallyRow) bool { return r.Printed != nil })
	if withPrinted {
		table.Columns = slices.Concat(table.Columns, render.Right("printed A/B", "B1", "B2", "B3"), render.Left("remark"))
	}
	for _, row := range rows {
		method := "total"
		if row.Method > 0 {
			method = strconv.Itoa(row.Method)
		}
		cells := append([]string{armLabel(row.Arm), method}, tallyCells(row.Computed)...)
		if row.Printed != nil {
			cells = slices.Concat(cells, tallyCells(*row.Printed), []string{tallyRemark(row)})
		}
		table.Add(append(cells, make([]string, len(table.Columns)-len(cells))...)...)
	}
	return table
}

func tallyRemark(row paper.TallyRow) string {
	switch {
	case *row.Printed == row.Computed:
		return ""
	case *row.Appendix == row.Computed:
		return "differs; the printed cells add up as computed"
	case *row.Appendix == *row.Printed:
		return "differs, through a differing cell"
	}
	return "differs; the printed cells add up to " + strings.Join(tallyCells(*row.Appendix), " ")
}

func totalsTable(cells paper.Cells) render.Table {
	table := render.Table{Columns: append(render.Left("cipher", "operator"), render.Right("runs", "A", "printed A", "B1/B", "printed B1/B")...)}
	for _, arm := range cells.Arms() {
		own := cells.Of(arm)
		tally := own.Tally()
		ratio, printedA, printedRatio := "", "", ""
		if tally.B > 0 {
			ratio = fmt.Sprintf("%d%%", tally.Total().B1Percent)
		}
		if printed, ok := arm.PrintedTotal(); ok && len(own) == paper.Methods*paper.Cases {
			printedA, printedRatio = strconv.Itoa(printed.A), fmt.Sprintf("%d%%", printed.B1Percent)
		}
		table.Add(paper.Title(arm.Cipher), armLabel(arm), strconv.Itoa(len(own)), strconv.Itoa(tally.A), printedA, ratio, printedRatio)
	}
	return table
}

// Agreement counts the cells that equal the printed ones, and lists the others.
func Agreement(cells paper.Cells) render.Document {
	inPaper, differing := len(cells.InPaper()), cells.Differing()
	doc := render.Document{render.Paragraph(fmt.Sprintf("Cells equal to the printed cell on all 15 tests: %d of %d.", inPaper-len(differing), inPaper))}
	if len(differing) == 0 {
		return doc
	}
	table := render.Table{Columns: slices.Concat(render.Left("cipher", "operator"), render.Right("method", "case"), render.Left("computed", "printed", "items in question"))}
	for _, cell := range differing {
		printed, _ := cell.Printed()
		table.Add(paper.Title(cell.Cipher), armLabel(cell.Arm), strconv.Itoa(cell.Method), strconv.Itoa(cell.Case),
			faultsText(cell.Faults), faultsText(printed), itemsInQuestion(cell, printed))
	}
	return append(doc, table)
}

// itemsInQuestion gives the marginal items of the tests on which the paper disagrees.
func itemsInQuestion(cell paper.Cell, printed paper.Faults) string {
	var parts []string
	for i := range printed {
		test, before := paper.Test(i), len(parts)
		if printed[test] == cell.Faults[test] {
			continue
		}
		for _, item := range cell.Marginal {
			if item.Test == test && (item.Fault || printed[test] > cell.Faults[test]) {
				parts = append(parts, fmt.Sprintf("%s: %d/%d pass, %d needed, uniformity %.6f",
					strings.TrimSpace(test.String()+" "+item.Label), item.Passed, item.Total, item.MinPassed, item.Uniformity))
			}
		}
		if len(parts) == before {
			parts = append(parts, test.String()+": no item is near a limit")
		}
	}
	return strings.Join(parts, "; ")
}
