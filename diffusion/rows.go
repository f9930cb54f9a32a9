package diffusion

import (
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
)

// rowGroup is some of an experiment's differences, and the way to compute their outputs.
type rowGroup struct {
	rows []int
	// shared, if set, does once for all rows the work that their differences do not reach. It turns
	// a batch of inputs into so many Lanes, from which kernel goes on. The differences lie in the Lanes from first on.
	shared, kernel ciphers.Kernel
	lanes, first   int
}

// groups puts together the differences that lie in one word, where there are enough of them to repay the shared work.
func (e Experiment) groups() []rowGroup {
	const leastRows = 4
	halves := max(1, int(e.Width)/32)
	whole, byWord := rowGroup{kernel: e.Kernel, lanes: len(e.Inputs)}, make([][]int, len(e.Inputs))
	splitter, canSplit := e.Kernel.(interface {
		Split(word int) (shared, rest ciphers.Kernel, lanes int)
	})
	isFlipped := func(mask uint32) bool { return mask != 0 }
	for row, d := range e.Differences {
		if word := max(0, slices.IndexFunc(d, isFlipped)) / halves; canSplit && !slices.ContainsFunc(d[min(len(d), (word+1)*halves):], isFlipped) {
			byWord[word] = append(byWord[word], row)
		} else {
			whole.rows = append(whole.rows, row)
		}
	}
	var groups []rowGroup
	for word, rows := range byWord {
		g := rowGroup{rows: rows, first: word * halves}
		if len(rows) >= leastRows {
			g.shared, g.kernel, g.lanes = splitter.Split(word)
		}
		if g.shared != nil {
			groups = append(groups, g)
		} else {
			whole.rows = append(whole.rows, rows...)
		}
	}
	return append(groups, whole)
}
