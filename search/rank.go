package search

import (
	"cmp"
	"slices"

	"github.com/drtsearch/drtsearch/diffusion"
)

// guard is the worst cell of a form one round after the scored one.
func guard(row Row, forms []ScoredForm, form int) diffusion.Peak {
	return row.Forms[form].Rounds[forms[form].Round].Peak
}

func biasedGuards(row Row, forms []ScoredForm) (n int) {
	for form := range forms {
		if !guard(row, forms, form).Clean() {
			n++
		}
	}
	return n
}

// rank sorts the finalists by the rounds that the attacks reach, then by failed checks,
// then by forms still biased at the guard round, then by score. A row shares the
// rank of the row that leads its group unless that one is measurably better.
func rank(rows []Row, forms []ScoredForm) {
	slices.SortFunc(rows, func(a, b Row) int {
		return cmp.Or(cmp.Compare(a.totalReach(), b.totalReach()), cmp.Compare(len(a.Flaws()), len(b.Flaws())), cmp.Compare(biasedGuards(a, forms), biasedGuards(b, forms)),
			compareCandidates(Candidate{a.Params, a.Score.Value}, Candidate{b.Params, b.Score.Value}))
	})
	leader := 0
	for i := range rows {
		if measurablyBetter(rows[leader], rows[i], forms) {
			leader = i
		}
		rows[i].Rank = leader + 1
	}
}

func measurablyBetter(a, b Row, forms []ScoredForm) bool {
	if a.totalReach() < b.totalReach() || len(a.Flaws()) < len(b.Flaws()) || a.Score.Below(b.Score) {
		return true
	}
	// A bias just over the floor is no different from one just under it.
	for form := range forms {
		clean, biased := guard(a, forms, form), guard(b, forms, form)
		if clean.Clean() && (Estimate{Value: clean.NoiseFloor}).Below(Estimate{biased.WorstBias, biased.WorstBiasError()}) {
			return true
		}
	}
	return false
}
