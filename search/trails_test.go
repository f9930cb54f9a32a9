package search

import (
	"slices"
	"strings"
	"testing"

	"github.com/drtsearch/drtsearch/attack"
	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/must"
	"github.com/drtsearch/drtsearch/search/internal/searchtest"
)

func TestALighterTrailRefutesASetWithAnySolver(t *testing.T) {
	searchtest.SkipIfSlow(t)
	config := smallExample("speck32")
	config.Fix, config.TrailEffort = "5:3,1:3", 1
	result := must.Get(Run(t.Context(), config, Options{}))
	// The known weights are 0 1 3 7 11 against 0 1 3 5 9, and 0 0 0 2 3 against 0 0 1 3 5.
	set, original := result.Recommended[0], result.Baselines[0]
	if lighter := set.Lighter(); len(lighter) != 1 || lighter[0].LighterAt != 3 || !slices.Equal(lighter[0].Weights[:5], []int{0, 0, 0, 2, 3}) ||
		!slices.Equal(set.Trails[0].Weights, []int{0, 1, 3, 7, 11}) || !set.refuted(original) {
		t.Errorf("got %+v against %+v", set.Trails, original.Trails)
	}
	if len(result.Retries) != 1 || !slices.Equal(result.Retries[0].Counterexamples, []string{"linear trail, rounds @3: 5:3,1:3"}) {
		t.Errorf("the search went on with %+v", result.Retries)
	}
	t.Setenv("PATH", "")
	if builtin := must.Get(Run(t.Context(), config, Options{})); asJSON(builtin) != asJSON(result) {
		t.Errorf("the built-in solver gives %+v", builtin.Recommended[0].Trails)
	}
}

func TestTrailsThatCannotBeComparedSayWhy(t *testing.T) {
	searchtest.SkipIfSlow(t)
	config := smallConfig()
	config.Cipher, config.Islands, config.Generations, config.TrailEffort = must.Get(ciphers.Lookup("rabbit")).Name, 1, 1, 1
	if result := must.Get(Run(t.Context(), config, Options{})); !strings.Contains(result.TrailsSkipped, "multiplies") || result.Recommended[0].Trails != nil {
		t.Errorf("got %q", result.TrailsSkipped)
	}
}

func TestALighterSetRanksAboveNoOther(t *testing.T) {
	row := func(score float64, lighterAt, distinguished int) Row {
		return Row{
			Score: Estimate{score, 0.01}, Forms: []Profile{{Rounds: make([]Round, 2)}}, Trails: []TrailWeights{{LighterAt: lighterAt}},
			Attacks: []FormAttacks{{Report: attack.Report{Distinguishers: []attack.Distinguisher{{Pattern: attack.Pattern{Round: distinguished}}}}}},
		}
	}
	// If the lighter set holds out longer against the attacks, neither ranks above the other.
	for distinguished, wantRank := range map[int]int{5: 2, 4: 1} {
		rows := []Row{row(-9, 2, distinguished), row(-1, 0, 5)}
		if rank(rows, []ScoredForm{{Round: 1}}); rows[0].Score.Value != -1 || rows[1].Rank != wantRank {
			t.Errorf("got %+v", rows)
		}
	}
}
