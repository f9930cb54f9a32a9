package search

import (
	"context"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/search/internal/scoring"
)

// independentGroups partitions the sites so that no form depends on two groups.
func independentGroups(forms []*ciphers.Form) (groups [][]int) {
	for _, form := range forms {
		merged := slices.Clone(form.Sites)
		groups = slices.DeleteFunc(groups, func(group []int) bool {
			overlaps := slices.ContainsFunc(group, func(site int) bool { return slices.Contains(form.Sites, site) })
			if overlaps {
				merged = append(merged, group...)
			}
			return overlaps
		})
		slices.Sort(merged)
		groups = append(groups, slices.Compact(merged))
	}
	return groups
}

// recombine crosses the best of a ranked pool with every other member, one
// group of sites at a time. The score is a sum over the groups, so one island's
// best group improves another's best set, and the cache already holds its score.
func (f scoreFunc) recombine(ctx context.Context, pool []Candidate, groups [][]int, s scoring.Stage) ([]Candidate, error) {
	if len(groups) < 2 {
		return pool, nil
	}
	donors := paramsOf(pool)
	// The second round offers the runners-up of the first groups beside the winners of the last.
	for _, group := range slices.Repeat(groups, 2) {
		children := make([]Candidate, len(donors))
		for i, donor := range donors {
			children[i].Params = slices.Clone(pool[0].Params)
			for _, site := range group {
				children[i].Params[site] = donor[site]
			}
		}
		scored, err := f.promote(ctx, best(children, len(children)), s)
		if err != nil {
			return nil, err
		}
		pool = best(append(pool, scored...), len(donors))
	}
	return pool, nil
}
