package search

import (
	"context"
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/cpu/cputest"
	"github.com/drtsearch/drtsearch/internal/memo/memotest"
	"github.com/drtsearch/drtsearch/internal/must"
	"github.com/drtsearch/drtsearch/search/internal/searchtest"
)

// The thresholds come from an independent C program: good sets are under 0.008 at 3 rounds, and clean at 4.
func TestSearchFindsAGoodSalsa20(t *testing.T) {
	searchtest.SkipIfSlow(t)
	config := DefaultConfig(must.Get(ciphers.Lookup("salsa20")))
	config.Islands, config.Generations, config.Finalists, config.Samples = 1, 16, 2, 1<<16
	config.Checks, config.Attacks = false, false
	result := must.Get(Run(t.Context(), config, Options{}))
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
	want := asJSON(must.Get(Run(t.Context(), config, Options{Jobs: 1})))
	cputest.Each(t, func(t *testing.T) {
		if got := asJSON(must.Get(Run(t.Context(), config, Options{Jobs: 3}))); got != want {
			t.Errorf("got %s\nwant %s", got, want)
		}
	})
}

func TestSharesAddUpToOneRun(t *testing.T) {
	searchtest.SkipIfSlow(t)
	islands, sweep := smallConfig(), smallConfig()
	islands.Control = true
	sweep.Strategy, sweep.Fix = Exhaustive, "4:4,6:10,*,2:6"
	for _, config := range []Config{islands, sweep} {
		var m memotest.Memory
		for shard := range 3 {
			must.Get(RunShare(t.Context(), config, Options{Store: m.Store}, func(unit int) bool { return unit%3 == shard }))
		}
		m.Computed = nil
		got, want := must.Get(Run(t.Context(), config, Options{Store: m.Store})), must.Get(Run(t.Context(), config, Options{}))
		if asJSON(got) != asJSON(want) || slices.ContainsFunc(m.Computed, regexp.MustCompile(`/(island|sweep)=`).MatchString) {
			t.Errorf("%s: the join differs, or computed the shards' work again: %v", config.Strategy, m.Computed)
		}
	}
}

func TestAnInterruptedRunShowsItsBestAndGoesOn(t *testing.T) {
	searchtest.SkipIfSlow(t)
	config := smallConfig()
	var m memotest.Memory
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	partial, err := Run(ctx, config, Options{Store: m.Store, Progress: func(_ string, fraction float64) {
		if fraction > 0 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || partial == nil || !partial.Interrupted || len(partial.Recommended) != 2 {
		t.Fatalf("got %v, %v", partial, err)
	}
	got, want := must.Get(Run(t.Context(), config, Options{Store: m.Store})), must.Get(Run(t.Context(), config, Options{}))
	if asJSON(got) != asJSON(want) {
		t.Error("the resumed run differs from an unbroken one")
	}
}

func TestABudgetEndsTheEvolution(t *testing.T) {
	config := smallConfig()
	config.Budget, config.Generations, config.Population, config.Islands = time.Nanosecond, 1000, 2, 1
	if got := must.Get(Select(t.Context(), config, Options{})).Evaluations; got != 2 {
		t.Errorf("%d evaluations, want one generation of 2", got)
	}
}

func TestABudgetBoundsManyIslandsAndOneHugeGeneration(t *testing.T) {
	for _, size := range [][2]int{{MaxIslands, 2}, {1, 1 << 15}} {
		config := smallConfig()
		config.Budget, config.Islands, config.Population, config.Generations = time.Nanosecond, size[0], size[1], 1
		if got := must.Get(Select(t.Context(), config, Options{})).Evaluations; got == 0 || got > setsPerBudgetRecord {
			t.Errorf("%d islands of %d: %d evaluations", size[0], size[1], got)
		}
	}
}

// A key names all that its value depends on, so no run can take another's record for its own.
func TestRunsWithOtherSettingsCanShareAStore(t *testing.T) {
	searchtest.SkipIfSlow(t)
	var m memotest.Memory
	for i, change := range []func(*Config, *EvalConfig){
		func(*Config, *EvalConfig) {},
		func(c *Config, e *EvalConfig) { c.Seed, e.Seed = 2, 2 },
		func(c *Config, e *EvalConfig) { c.Samples, e.Samples = 512, 512 },
		func(c *Config, e *EvalConfig) { c.Fix, e.Params[0] = "1=4:4", e.Params[1] },
		func(c *Config, e *EvalConfig) { c.Generations, e.FirstRound = 1, 2 },
	} {
		config, evalConfig := smallConfig(), DefaultEvalConfig(searchtest.CipherAndSet("salsa20", "paper"))
		config.Islands, evalConfig.Samples, evalConfig.Rounds, evalConfig.Compare = 1, 256, 2, false
		change(&config, &evalConfig)
		results := func(o Options) string {
			return asJSON(must.Get(Run(t.Context(), config, o))) + asJSON(must.Get(Evaluate(t.Context(), evalConfig, o)))
		}
		if results(Options{Store: m.Store}) != results(Options{}) {
			t.Errorf("change %d got the records of another run", i)
		}
	}
}

func TestAnInterruptedEvaluationKeepsItsFinishedRounds(t *testing.T) {
	config := DefaultEvalConfig(searchtest.CipherAndSet("chacha", "drt-1"))
	config.Samples, config.Rounds = 256, 3
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	got, err := Evaluate(ctx, config, Options{Jobs: 1, Progress: func(activity string, _ float64) {
		if strings.HasSuffix(activity, " 3") {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || got == nil || !got.Interrupted {
		t.Fatalf("got %v, %v", got, err)
	}
	config.Rounds = 2
	if want := must.Get(Evaluate(t.Context(), config, Options{})); asJSON(got.Forms) != asJSON(want.Forms) {
		t.Errorf("got %s\nwant %s", asJSON(got.Forms), asJSON(want.Forms))
	}
}

func TestProgressComesFromWithinALongUnit(t *testing.T) {
	config := DefaultEvalConfig(searchtest.CipherAndSet("chacha", "original"))
	config.Samples, config.Rounds = diffusion.MaxSamples, 1
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	first := 0.0
	_, err := Evaluate(ctx, config, Options{Jobs: 1, Progress: func(_ string, fraction float64) { first = fraction; cancel() }})
	if !errors.Is(err, context.Canceled) || first <= 0 {
		t.Errorf("progress %v, error %v", first, err)
	}
}

func TestASweepScoresEveryCipherOnce(t *testing.T) {
	searchtest.SkipIfSlow(t)
	config := smallConfig()
	config.Cipher, config.Strategy, config.Fix = "hc128", Exhaustive, "*,*,8:8,15:1,3:13,6:10,2:6,13:3,10:6,6:2"
	r, c := must.Get(newRun(t.Context(), config, Options{})), uint64(0)
	for unit := range r.units(r.explorations[0]) {
		c += must.Get(r.computeUnit(t.Context(), r.explorations[0], unit)).Evaluations
	}
	if c != 25*26/2 {
		t.Errorf("%d evaluations, want one for each unordered pair of f1's operators", c)
	}
}

func TestAHopelessSweepIsRefused(t *testing.T) {
	searchtest.SkipIfSlow(t)
	config := smallConfig()
	config.Cipher, config.Strategy = "hc128", Exhaustive
	_, err := Run(t.Context(), config, Options{})
	if long, ok := errors.AsType[*SweepTooLongError](err); !ok || long.Sets != 95367431640625 || !strings.Contains(err.Error(), "years") {
		t.Errorf("got %v", err)
	}
}

func TestCompiledKernelsGiveTheSameResult(t *testing.T) {
	searchtest.SkipIfSlow(t)
	config := smallConfig()
	config.Islands, config.Generations = 1, 1
	want := must.Get(Run(t.Context(), config, Options{}))
	config.Specialize = SpecializeAll
	got := must.Get(Run(t.Context(), config, Options{Note: func(text string) { t.Error(text) }}))
	// A busy machine may withhold the timings, but nothing else may fail.
	if got.Recommended[0].Cost == nil && !strings.Contains(got.Unpriced, "timings scatter") {
		t.Fatalf("no speeds: %s", got.Unpriced)
	}
	got.Unpriced = ""
	for _, rows := range [][]Row{got.Recommended, got.Baselines} {
		for i := range rows {
			rows[i].Cost = nil
		}
	}
	if got.Config = want.Config; asJSON(got) != asJSON(want) {
		t.Errorf("got %s\nwant %s", asJSON(got), asJSON(want))
	}
}

func TestEvaluationSharesAddUp(t *testing.T) {
	config := DefaultEvalConfig(searchtest.CipherAndSet("rabbit", "paper"))
	config.Samples, config.Rounds, config.Form = 1000, 1, "iv-setup"
	var m memotest.Memory
	units := 0
	for shard := range 3 {
		units += must.Get(EvaluateShare(t.Context(), config, Options{Store: m.Store}, func(unit int) bool { return unit%3 == shard }))
	}
	got, want := must.Get(Evaluate(t.Context(), config, Options{Store: m.Store})), must.Get(Evaluate(t.Context(), config, Options{}))
	if asJSON(got) != asJSON(want) || len(m.Computed) != units {
		t.Errorf("%d units in the shards, %d computed; got %s\nwant %s", units, len(m.Computed), asJSON(got), asJSON(want))
	}
}
