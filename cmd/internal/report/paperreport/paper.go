// Package paperreport shows a rerun of the paper's experiment beside what the paper prints.
package paperreport

import (
	"encoding/hex"
	"io"
	"strconv"

	"github.com/drtsearch/drtsearch/cmd/internal/paper"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/render/webpage"
)

type paperJSON struct {
	Version            int                `json:"version"`
	Interrupted        bool               `json:"interrupted,omitempty"`
	Cells              []paperCellJSON    `json:"cells"`
	Control            []paperCellJSON    `json:"control"`
	CellsInPaper       int                `json:"cells_in_paper"`
	Differing          []paperCellJSON    `json:"differing"`
	Tallies            []paper.TallyRow   `json:"tallies"`
	Comparisons        []paper.Comparison `json:"comparisons"`
	ControlComparisons []paper.Comparison `json:"control_comparisons"`
}

type paperCellJSON struct {
	paper.Cell
	Key     string        `json:"key"`
	IV      string        `json:"iv"`
	Printed *paper.Faults `json:"printed_faults,omitempty"`
}

func paperCellsJSON(cells paper.Cells) []paperCellJSON {
	out := make([]paperCellJSON, len(cells))
	for i, cell := range cells {
		key, iv := cell.KeyAndIV()
		out[i] = paperCellJSON{Cell: cell, Key: hex.EncodeToString(key), IV: hex.EncodeToString(iv)}
		if faults, ok := cell.Printed(); ok {
			out[i].Printed = &faults
		}
	}
	return out
}

// Write prints a rerun of the paper's experiment. CSV has the cells alone.
func Write(w io.Writer, format render.Format, result paper.Result) error {
	value := paperJSON{
		Version: result.Version, Interrupted: result.Interrupted, Cells: paperCellsJSON(result.Cells), Control: paperCellsJSON(result.Control),
		CellsInPaper: len(result.Cells.InPaper()), Differing: paperCellsJSON(result.Cells.Differing()),
		Tallies: result.All().TallyRows(), Comparisons: result.Cells.Comparisons(), ControlComparisons: result.ControlComparisons(),
	}
	data := render.Table{Columns: render.Left("cipher", "operator", "method", "case", "key", "iv", "faults", "printed_faults", "as_printed", "params")}
	for _, cell := range paperCellsJSON(result.All()) {
		printed, same := "", ""
		if cell.Printed != nil {
			printed, same = cell.Printed.String(), strconv.FormatBool(*cell.Printed == cell.Faults)
		}
		data.Add(cell.Cipher, string(cell.Operator), strconv.Itoa(cell.Method), strconv.Itoa(cell.Case),
			cell.Key, cell.IV, cell.Faults.String(), printed, same, cell.Params)
	}
	return render.Write(w, format, value, data, document(result))
}

// document is the rerun for people to read. It ends with the conclusion,
// which is what stays on a terminal's screen.
func document(result paper.Result) render.Document {
	all := result.All()
	var doc render.Document
	for _, cipher := range all.Ciphers() {
		own := all.OfCipher(cipher)
		for _, method := range own.Methods() {
			doc = append(doc, Runs(own.OfMethod(method))...)
		}
	}
	doc = append(doc, paperNotation)
	if len(all) > len(all.Arms()) {
		doc = append(doc, Tallies(all)...)
	}
	if len(all.InPaper()) > 0 {
		doc = append(doc, render.Heading("Agreement with the paper"))
		doc = append(doc, Agreement(all)...)
	}
	if result.Interrupted {
		return append(doc, render.Paragraph("INTERRUPTED: these are the runs that were finished. No conclusion is drawn from a part of the experiment."))
	}
	doc = append(doc, render.Heading("What it means"))
	return append(doc, Meaning(result)...)
}

// Page is the rerun as HTML.
func Page(result paper.Result) ([]byte, error) {
	return webpage.New("The paper's experiment", document(result)).Render()
}
