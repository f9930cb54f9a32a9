package report

import (
	"encoding/hex"
	"io"
	"strconv"

	"github.com/drtsearch/drtsearch/internal/paper"
)

type paperJSON struct {
	Version            int                `json:"version"`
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

// WritePaper prints a rerun of the paper's experiment. CSV has the cells alone.
func WritePaper(w io.Writer, format Format, result paper.Result) error {
	value := paperJSON{
		Version: result.Version, Cells: paperCellsJSON(result.Cells), Control: paperCellsJSON(result.Control),
		CellsInPaper: len(result.Cells.InPaper()), Differing: paperCellsJSON(result.Cells.Differing()),
		Tallies: result.All().TallyRows(), Comparisons: result.Cells.Comparisons(), ControlComparisons: result.ControlComparisons(),
	}
	data := Table{Columns: Left("cipher", "operator", "method", "case", "key", "iv", "faults", "printed_faults", "as_printed", "params")}
	for _, cell := range paperCellsJSON(result.All()) {
		printed, same := "", ""
		if cell.Printed != nil {
			printed, same = cell.Printed.String(), strconv.FormatBool(*cell.Printed == cell.Faults)
		}
		data.Add(cell.Cipher, string(cell.Operator), strconv.Itoa(cell.Method), strconv.Itoa(cell.Case),
			cell.Key, cell.IV, cell.Faults.String(), printed, same, cell.Params)
	}
	return Write(w, format, value, data, PaperDocument(result))
}

// PaperDocument is the rerun for people to read. It ends with the conclusion,
// which is what stays on a terminal's screen.
func PaperDocument(result paper.Result) Document {
	all := result.All()
	var doc Document
	for _, cipher := range all.Ciphers() {
		own := all.OfCipher(cipher)
		for _, method := range own.Methods() {
			doc = append(doc, PaperRuns(own.OfMethod(method))...)
		}
	}
	doc = append(doc, paperNotation)
	if len(all) > len(all.Arms()) {
		doc = append(doc, PaperTallies(all)...)
	}
	if len(all.InPaper()) > 0 {
		doc = append(doc, Heading("Agreement with the paper"))
		doc = append(doc, PaperAgreement(all)...)
	}
	doc = append(doc, Heading("What it means"))
	return append(doc, PaperMeaning(result)...)
}
