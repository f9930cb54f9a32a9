package search

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/cpu/cputest"
)

// The thresholds come from an independent C program: good sets are under 0.008 at 3 rounds, and clean at 4.
func TestSearchFindsAGoodSalsa20(t *testing.T) {
	skipIfSlow(t)
	config := DefaultConfig(must(ciphers.Lookup("salsa20")))
	config.Islands, config.Generations, config.Finalists, config.Samples, config.Checks = 1, 16, 2, 1<<16, false
	result := must(Run(t.Context(), config, Options{}))
	first := result.Recommended[0]
	if p := first.Forms[0]; result.Forms[0].Round != 3 || p.Rounds[2].MeanSquare > 0.008 || p.FirstCleanRound != 4 {
		t.Errorf("got %s", asJSON(first))
	}
	for name, want := range map[Baseline]float64{Original: 0.117, Paper: 0.037, Control: 0.085} {
		row, _ := result.Baseline(name)
		if got := row.Forms[0].Rounds[2].MeanSquare; math.Abs(got-want) > 0.1*want || !first.Score.Below(row.Score) {
			t.Errorf("%s has mean square %v and score %v", name, got, row.Score)
		}
	}
}

func TestSameSeedSameResult(t *testing.T) {
	config := smallConfig()
	config.Fix, config.Islands, config.Generations, config.Population = "1=4:4", 1, 2, 2
	want := asJSON(must(Run(t.Context(), config, Options{Jobs: 1})))
	cputest.Each(t, func(t *testing.T) {
		if got := asJSON(must(Run(t.Context(), config, Options{Jobs: 3}))); got != want {
			t.Errorf("got %s\nwant %s", got, want)
		}
	})
}

func TestSharesAddUpToOneRun(t *testing.T) {
	skipIfSlow(t)
	islands, sweep := smallConfig(), smallConfig()
	islands.Control = true
	sweep.Strategy, sweep.Fix = Exhaustive, "4:4,6:10,*,2:6"
	for _, config := range []Config{islands, sweep} {
		var m memoryStore
		for shard := range 3 {
			must(RunShare(t.Context(), config, Options{Store: m.store}, func(unit int) bool { return unit%3 == shard }))
		}
		m.computed = nil
		got, want := must(Run(t.Context(), config, Options{Store: m.store})), must(Run(t.Context(), config, Options{}))
		if asJSON(got) != asJSON(want) || slices.Contains(m.computed, "search/0") || slices.Contains(m.computed, "control/1") {
			t.Errorf("%s: the join differs, or computed the shards' work again: %v", config.Strategy, m.computed)
		}
	}
}

func TestAnInterruptedRunShowsItsBestAndGoesOn(t *testing.T) {
	skipIfSlow(t)
	config := smallConfig()
	var m memoryStore
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	partial, err := Run(ctx, config, Options{Store: m.store, Progress: func(_ string, fraction float64) {
		if fraction > 0 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || partial == nil || !partial.Interrupted || len(partial.Recommended) != 2 {
		t.Fatalf("got %v, %v", partial, err)
	}
	got, want := must(Run(t.Context(), config, Options{Store: m.store})), must(Run(t.Context(), config, Options{}))
	if asJSON(got) != asJSON(want) {
		t.Error("the resumed run differs from an unbroken one")
	}
}

func TestABudgetEndsTheEvolution(t *testing.T) {
	config := smallConfig()
	config.Budget, config.Generations, config.Population, config.Islands = time.Nanosecond, 1000, 2, 1
	if got := must(Select(t.Context(), config, Options{})).Evaluations; got != 2 {
		t.Errorf("%d evaluations, want one generation of 2", got)
	}
}

func TestASweepScoresEveryCipherOnce(t *testing.T) {
	skipIfSlow(t)
	config := smallConfig()
	config.Cipher, config.Strategy, config.Fix = "hc128", Exhaustive, "*,*,8:8,15:1,3:13,6:10,2:6,13:3,10:6,6:2"
	r, c := must(newRun(t.Context(), config, Options{})), uint64(0)
	for unit := range r.units(r.campaigns[0]) {
		c += must(r.sweep(t.Context(), r.campaigns[0], unit)).Evaluations
	}
	if c != 25*26/2 {
		t.Errorf("%d evaluations, want one for each unordered pair of f1's operators", c)
	}
}

func TestAHopelessSweepIsRefused(t *testing.T) {
	skipIfSlow(t)
	config := smallConfig()
	config.Cipher, config.Strategy = "hc128", Exhaustive
	_, err := Run(t.Context(), config, Options{})
	if long, ok := errors.AsType[*SweepTooLongError](err); !ok || long.Sets != 95367431640625 || !strings.Contains(err.Error(), "years") {
		t.Errorf("got %v", err)
	}
}

func TestCompiledKernelsGiveTheSameResult(t *testing.T) {
	skipIfSlow(t)
	config := smallConfig()
	config.Islands, config.Generations = 1, 1
	want := must(Run(t.Context(), config, Options{}))
	config.Specialize = SpecializeAll
	got := must(Run(t.Context(), config, Options{}))
	for _, rows := range [][]Row{got.Recommended, got.Baselines} {
		for i := range rows {
			if rows[i].Cost == nil || rows[i].Cost.RelativeSpeed <= 0 {
				t.Fatalf("%v has no speed: %s", rows[i].Params, got.Unpriced)
			}
			rows[i].Cost = nil
		}
	}
	if got.Config = want.Config; asJSON(got) != asJSON(want) {
		t.Errorf("got %s\nwant %s", asJSON(got), asJSON(want))
	}
}

func TestEvaluationSharesAddUp(t *testing.T) {
	config := DefaultEvalConfig(cipherAndSet("rabbit", "paper"))
	config.Samples, config.Rounds, config.Form = 1000, 1, "iv-setup"
	var m memoryStore
	units := 0
	for shard := range 3 {
		units += must(EvaluateShare(t.Context(), config, Options{Store: m.store}, func(unit int) bool { return unit%3 == shard }))
	}
	got, want := must(Evaluate(t.Context(), config, Options{Store: m.store})), must(Evaluate(t.Context(), config, Options{}))
	if asJSON(got) != asJSON(want) || len(m.computed) != units {
		t.Errorf("%d units in the shards, %d computed; got %s\nwant %s", units, len(m.computed), asJSON(got), asJSON(want))
	}
}

func TestDeepEvaluationsJoinTheirRows(t *testing.T) {
	config := DefaultEvalConfig(cipherAndSet("chacha", "original"))
	config.Samples, config.FirstRound, config.Rounds = 1000, 2, 2
	v := must(planEvaluation(t.Context(), config, Options{}))
	task := v.tasks[0]
	want := must(task.experiment.Measure(t.Context(), 1000, 1))
	task.rowsPerUnit = deepRows
	if got := must(v.measure(t.Context(), task)); asJSON(got) != asJSON(want) {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}
