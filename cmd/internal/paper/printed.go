package paper

import (
	"embed"
	"encoding/csv"
	"strconv"
	"sync"

	"github.com/drtsearch/drtsearch/internal/must"
)

// printedFiles holds the figures of Kim, Yon and Kim: cells.csv is their Table 1
// and appendix, tallies.csv their Tables 3 to 5, and totals.csv their Table 6.
//
//go:embed printed
var printedFiles embed.FS

// place names an entry of a printed table. Method 0 is the total of all methods.
type place struct {
	cipher         string
	operator       Operator
	method, number int
}

// Total is an entry of the paper's Table 6.
type Total struct {
	A         int `json:"a"`
	B1Percent int `json:"b1_percent"`
}

type printedTables struct {
	cells   map[place]Faults
	tallies map[place]Tally
	totals  map[place]Total
}

var printed = sync.OnceValue(func() printedTables {
	tables := printedTables{map[place]Faults{}, map[place]Tally{}, map[place]Total{}}
	number := func(text string) int { return must.Get(strconv.Atoi(text)) }
	for _, row := range printedRows("cells.csv") {
		for i, operator := range []Operator{ROT, DRT} {
			tables.cells[place{row[0], operator, number(row[1]), number(row[2])}] = must.Get(ParseFaults(row[3+i]))
		}
	}
	for _, row := range printedRows("tallies.csv") {
		tables.tallies[place{row[0], Operator(row[1]), number(row[2]), 0}] =
			Tally{number(row[3]), number(row[4]), number(row[5]), number(row[6]), number(row[7])}
	}
	for _, row := range printedRows("totals.csv") {
		tables.totals[place{row[0], Operator(row[1]), 0, 0}] = Total{number(row[2]), number(row[3])}
	}
	return tables
})

func printedRows(name string) [][]string {
	return must.Get(csv.NewReader(must.Get(printedFiles.Open("printed/" + name))).ReadAll())[1:]
}

// Printed returns the faults that the paper prints for the run, if it made that run.
func (s Spec) Printed() (Faults, bool) {
	faults, ok := printed().cells[place{s.Cipher, s.Operator, s.Method, s.Case}]
	return faults, ok
}

// PrintedTotal returns the arm's entry in the paper's Table 6, if it has one.
func (a Arm) PrintedTotal() (Total, bool) {
	total, ok := printed().totals[place{a.Cipher, a.Operator, 0, 0}]
	return total, ok
}
