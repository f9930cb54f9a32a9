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

// trailFault is 1 for a set that has a lighter trail than the original.
func (r Row) trailFault() int { return min(len(r.Lighter()), 1) }

// rank puts the finalists with a lighter trail last. It then sorts by the rounds that the attacks reach,
// by failed checks, by forms still biased at the guard round, and by score. A row shares the rank of the
// row that leads its group unless that one is measurably better. Where trails and attacks disagree, all between are tied.
func rank(rows []Row, forms []ScoredForm) {
	slices.SortFunc(rows, func(a, b Row) int {
		return cmp.Or(a.trailFault()-b.trailFault(), cmp.Compare(a.totalReach(), b.totalReach()),
			cmp.Compare(len(a.Flaws()), len(b.Flaws())), cmp.Compare(biasedGuards(a, forms), biasedGuards(b, forms)),
			compareCandidates(Candidate{a.Params, a.Score.Value}, Candidate{b.Params, b.Score.Value}))
	})
	leader := 0
	for i := range rows {
		holdsOutLonger := func(later Row) bool {
			return slices.ContainsFunc(rows[:i], func(earlier Row) bool { return later.totalReach() < earlier.totalReach() })
		}
		if measurablyBetter(rows[leader], rows[i], forms) && !slices.ContainsFunc(rows[i:], holdsOutLonger) {
			leader = i
		}
		rows[i].Rank = leader + 1
	}
}

func measurablyBetter(a, b Row, forms []ScoredForm) bool {
	if a.trailFault() < b.trailFault() || a.totalReach() < b.totalReach() || len(a.Flaws()) < len(b.Flaws()) || a.Score.Below(b.Score) {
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
