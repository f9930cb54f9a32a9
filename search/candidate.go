package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/search/internal/scoring"
	"github.com/drtsearch/drtsearch/search/internal/space"
)

// Candidate is a parameter set and its score on the search's own inputs; lower is better.
type Candidate struct {
	Params ciphers.Params `json:"params"`
	Score  float64        `json:"score"`
}

// compareCandidates is a total order, so that no ranking depends on the order of arrival.
func compareCandidates(a, b Candidate) int {
	if order := cmp.Compare(a.Score, b.Score); order != 0 {
		return order
	}
	return slices.CompareFunc(a.Params, b.Params, space.CompareOps)
}

// best sorts candidates and returns the first n distinct ones.
func best(candidates []Candidate, n int) []Candidate {
	slices.SortFunc(candidates, compareCandidates)
	candidates = slices.CompactFunc(candidates, func(a, b Candidate) bool { return slices.Equal(a.Params, b.Params) })
	return candidates[:min(n, len(candidates))]
}

func paramsOf(candidates []Candidate) []ciphers.Params {
	sets := make([]ciphers.Params, len(candidates))
	for i, c := range candidates {
		sets[i] = c.Params
	}
	return sets
}

// scoreFunc scores sets at one stage, in the order given. Past a deadline it may return only the first few.
type scoreFunc func(ctx context.Context, sets []ciphers.Params, s scoring.Stage) ([]Candidate, error)

// promote scores candidates again at a higher stage, and returns them best first.
func (f scoreFunc) promote(ctx context.Context, candidates []Candidate, s scoring.Stage) ([]Candidate, error) {
	scored, err := f(ctx, paramsOf(candidates), s)
	return best(scored, len(scored)), err
}
