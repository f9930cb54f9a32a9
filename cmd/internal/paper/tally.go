package paper

import (
	"math"
	"slices"
)

// Tally counts runs as the paper does: A without a fault, and B with any, of
// which B1 have one, B2 two and B3 more.
type Tally struct {
	A  int `json:"a"`
	B  int `json:"b"`
	B1 int `json:"b1"`
	B2 int `json:"b2"`
	B3 int `json:"b3"`
}

func (t *Tally) add(faults Faults) {
	n := faults.Total()
	*[]*int{&t.A, &t.B1, &t.B2, &t.B3}[min(n, 3)]++
	if n > 0 {
		t.B++
	}
}

// FaultFree returns A out of all runs.
func (t Tally) FaultFree() Share { return Share{t.A, t.A + t.B} }

// SingleFault returns B1 out of B.
func (t Tally) SingleFault() Share { return Share{t.B1, t.B} }

// Total returns the tally in the terms of the paper's Table 6.
func (t Tally) Total() Total {
	return Total{t.A, int(math.Round(100 * float64(t.B1) / float64(max(t.B, 1))))}
}

// Cells is a list of finished runs.
type Cells []Cell

// Where returns the cells that satisfy keep.
func (cells Cells) Where(keep func(Cell) bool) Cells {
	return slices.DeleteFunc(slices.Clone(cells), func(c Cell) bool { return !keep(c) })
}

// Tally counts the computed faults.
func (cells Cells) Tally() Tally {
	var tally Tally
	for _, cell := range cells {
		tally.add(cell.Faults)
	}
	return tally
}

// Arms lists the cells' arms in order of appearance.
func (cells Cells) Arms() []Arm { return distinct(cells, func(c Cell) Arm { return c.Arm }) }

// Ciphers lists the cells' ciphers in order of appearance.
func (cells Cells) Ciphers() []string {
	return distinct(cells, func(c Cell) string { return c.Cipher })
}

// Methods lists the cells' methods in order of appearance.
func (cells Cells) Methods() []int { return distinct(cells, func(c Cell) int { return c.Method }) }

// Cases lists the cells' cases in rising order.
func (cells Cells) Cases() []int {
	return slices.Sorted(slices.Values(distinct(cells, func(c Cell) int { return c.Case })))
}

// Of returns one arm's cells.
func (cells Cells) Of(arm Arm) Cells { return cells.Where(func(c Cell) bool { return c.Arm == arm }) }

// OfCipher returns one cipher's cells.
func (cells Cells) OfCipher(name string) Cells {
	return cells.Where(func(c Cell) bool { return c.Cipher == name })
}

// OfMethod returns one method's cells.
func (cells Cells) OfMethod(method int) Cells {
	return cells.Where(func(c Cell) bool { return c.Method == method })
}

// With returns the cells that use the operator.
func (cells Cells) With(operator Operator) Cells {
	return cells.Where(func(c Cell) bool { return c.Operator == operator })
}

// InPaper returns the cells for which the paper prints a result.
func (cells Cells) InPaper() Cells {
	return cells.Where(func(c Cell) bool { _, ok := c.Printed(); return ok })
}

// Differing returns the cells whose faults are not those printed.
func (cells Cells) Differing() Cells {
	return cells.Where(func(c Cell) bool { faults, ok := c.Printed(); return ok && faults != c.Faults })
}

func distinct[E any, K comparable](elements []E, key func(E) K) []K {
	var keys []K
	for _, element := range elements {
		if k := key(element); !slices.Contains(keys, k) {
			keys = append(keys, k)
		}
	}
	return keys
}

// TallyRow is half a row of the paper's Tables 3 to 5.
type TallyRow struct {
	Arm
	Method   int   `json:"method,omitempty"` // absent in the total of all methods run
	Computed Tally `json:"computed"`
	// Printed is the entry in the paper's table, if all the runs it counts were made.
	Printed *Tally `json:"printed,omitempty"`
	// Appendix counts the paper's printed cells for the runs that were made.
	Appendix *Tally `json:"appendix,omitempty"`
}

// TallyRows tallies each arm by method and in total.
func (cells Cells) TallyRows() []TallyRow {
	rows := []TallyRow{}
	for _, arm := range cells.Arms() {
		own := cells.Of(arm)
		for _, method := range own.Methods() {
			rows = append(rows, own.OfMethod(method).tallyRow(method, Cases))
		}
		rows = append(rows, own.tallyRow(0, Methods*Cases))
	}
	return rows
}

func (cells Cells) tallyRow(method, fullSize int) TallyRow {
	row := TallyRow{Arm: cells[0].Arm, Method: method, Computed: cells.Tally()}
	entry, ok := printed().tallies[place{row.Cipher, row.Operator, method, 0}]
	if !ok {
		return row
	}
	if len(cells) == fullSize {
		row.Printed = &entry
	}
	row.Appendix = &Tally{}
	for _, cell := range cells {
		faults, _ := cell.Printed()
		row.Appendix.add(faults)
	}
	return row
}
