package search

import (
	"cmp"
	"slices"
)

// faults counts what puts a row below every row with fewer, whatever the scores.
type faults struct {
	flaws        int // checks that are worse than the original's
	biasedGuards int // forms that are still biased one round after the scored one
}

func faultsOf(row Row, forms []ScoredForm) faults {
	f := faults{flaws: len(row.Flaws())}
	for i, form := range forms {
		if !row.Forms[i].Rounds[form.Round].Clean() {
			f.biasedGuards++
		}
	}
	return f
}

// rank sorts the finalists and numbers them. A row shares the rank of the best
// row above it that has the same faults and is not measurably better.
func rank(rows []Row, forms []ScoredForm) {
	slices.SortFunc(rows, func(a, b Row) int {
		fa, fb := faultsOf(a, forms), faultsOf(b, forms)
		return cmp.Or(cmp.Compare(fa.flaws, fb.flaws), cmp.Compare(fa.biasedGuards, fb.biasedGuards),
			compareCandidates(Candidate{a.Params, a.Score.Value}, Candidate{b.Params, b.Score.Value}))
	})
	leader := 0
	for i := range rows {
		if faultsOf(rows[leader], forms) != faultsOf(rows[i], forms) || rows[leader].Score.Below(rows[i].Score) {
			leader = i
		}
		rows[i].Rank = leader + 1
	}
}
