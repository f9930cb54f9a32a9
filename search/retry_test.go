package search

import (
	"slices"
	"strings"
	"testing"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/internal/memo/memotest"
	"github.com/drtsearch/drtsearch/internal/must"
	"github.com/drtsearch/drtsearch/search/internal/scoring"
	"github.com/drtsearch/drtsearch/search/internal/searchtest"
	"github.com/drtsearch/drtsearch/trail"
)

func TestARefutedFinalistGivesWayToOneThatHolds(t *testing.T) {
	searchtest.SkipIfSlow(t)
	// Of these ten sets, the best by the score is worse than the original on two checks.
	config := DefaultConfig(must.Get(design.Example("speck32")))
	config.Fix, config.Finalists, config.Samples, config.Control, config.Attacks, config.Retries = "2=3:5", 1, 1<<14, false, false, 0
	config.TrailEffort = 0 // The sets that pass the checks have lighter trails.
	var m memotest.Memory
	stopped := must.Get(Run(t.Context(), config, Options{Store: m.Store}))
	flaws := stopped.Recommended[0].Flaws()
	if _, found := stopped.Winner(); found || len(flaws) == 0 || stopped.Advice != "r9,r2" {
		t.Fatalf("without a retry the advice is %s, and %v has %d flaws", stopped.Advice, stopped.Recommended[0].Params, len(flaws))
	}
	config.Retries = 2
	result := must.Get(Run(t.Context(), config, Options{Store: m.Store}))
	winner, found := result.Winner()
	if !found || len(result.Recommended) != 1 || result.Advice != winner.Params.String() ||
		!slices.ContainsFunc(result.Retries[0].Counterexamples, func(name string) bool { return strings.HasPrefix(name, string(flaws[0].Check)) }) {
		t.Errorf("got %s, after %+v", result.Advice, result.Retries)
	}
	m.Computed = nil
	if again := must.Get(Run(t.Context(), config, Options{Store: m.Store})); asJSON(again) != asJSON(result) || len(m.Computed) > 0 {
		t.Errorf("the stored run differs, or computed %v", m.Computed)
	}
}

func TestALighterTrailRulesOutOnlyTheOperatorsOfItsForm(t *testing.T) {
	cipher := must.Get(ciphers.Lookup("hc128"))
	refuted, _ := cipher.Set("drt-1")
	r := &run{scorer: &scoring.Scorer{Cipher: cipher}}
	counterexample, _ := r.trailCounterexample(refuted, TrailWeights{Form: "update-q", Kind: trail.Linear, LighterAt: 3})
	for site := range refuted {
		changed := slices.Clone(refuted)
		changed[site] = must.Get(drt.ParseList(32, "r1"))[0]
		// The last three sites are those of update-q.
		if got := must.Get(counterexample.Refutes(t.Context(), changed, 0)); got != (site < 7) {
			t.Errorf("%s refutes %v: %t", counterexample.Name, changed, got)
		}
	}
}

// Format 1 stored the finalists' speeds by position, in the order in which they were selected.
func TestWithoutARetryTheFinalistsKeepTheirOrder(t *testing.T) {
	row := func(score float64) Row {
		return Row{Score: Estimate{score, 0.01}, Forms: []Profile{{Rounds: make([]Round, 2)}}}
	}
	got := must.Get(new(run).retry(t.Context(), nil, []Row{row(-1), row(-9)}, row(0), &Result{Forms: []ScoredForm{{Round: 1}}}))
	if got[0].Score.Value != -1 {
		t.Errorf("got %+v", got)
	}
}
