package search

import (
	"slices"
	"testing"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/must"
	"github.com/drtsearch/drtsearch/search/internal/scoring"
	"github.com/drtsearch/drtsearch/search/internal/searchtest"
)

// Each site of a good set takes every value in turn. The best and the
// worst of those must still differ by more than noise on fresh inputs.
func TestEverySiteMovesTheScore(t *testing.T) {
	searchtest.SkipIfSlow(t)
	for name, set := range map[string]string{
		"salsa20": "7:9,5:3,3:13,6:2", "chacha": "6:2,5:11,2:2,6:10",
		"rabbit": "9:7,3:1,2:2,11:5", "hc128": "4:4,7:9,3:13,12:4,1:3,3:5,6:10,1:3,3:5,6:10",
	} {
		cipher, base := searchtest.CipherAndSet(name, set)
		config := DefaultConfig(cipher)
		r := must.Get(newRun(t.Context(), config, Options{}))
		for site := range cipher.Sites {
			var sets []ciphers.Params
			for _, op := range SpaceDRT.operators(32) {
				params := slices.Concat(base[:site], ciphers.Params{op}, base[site+1:])
				// Equal twins cancel, which would move the score too easily.
				if !slices.ContainsFunc(cipher.Interchangeable, func(twins [2]int) bool { return params[twins[0]] == params[twins[1]] }) {
					sets = append(sets, params)
				}
			}
			scored := best(must.Get(r.score(t.Context(), sets, scoring.Scoring)), len(sets))
			var fresh [2]Estimate
			for i, c := range []Candidate{scored[0], scored[len(sets)-1]} {
				var profiles []Profile
				for _, target := range r.scorer.Targets {
					if slices.Contains(target.Form.Sites, site) {
						p := must.Get(target.Profile(t.Context(), c.Params, 1<<13*target.Boost*min(target.Boost, 2), diffusion.NewSeed(2), 2, nil))
						profiles = append(profiles, Profile{Score: Estimate(p.Score)})
					}
				}
				fresh[i] = meanScore(profiles)
			}
			if t.Logf("%s site %d: %v", name, site+1, fresh); !fresh[0].Below(fresh[1]) {
				t.Errorf("%s: site %d is arbitrary", name, site+1)
			}
		}
	}
}
