package searchreport

import (
	"strings"
	"testing"

	"github.com/drtsearch/drtsearch/attack"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/search"
)

func rowWithScore(name search.Baseline, rank int, score float64) search.Row {
	round := search.Round{Summary: diffusion.Summary{Peak: diffusion.Peak{Samples: 1024, WorstBias: 0.1, NoiseFloor: 0.2}}}
	return search.Row{
		Name: name, Rank: rank, Score: search.Estimate{Value: score, Error: 0.1},
		Forms: []search.Profile{{Rounds: []search.Round{round, round}, FirstCleanRound: 1}},
	}
}

func TestSpeedsClaimNoMoreThanTheirError(t *testing.T) {
	for want, cost := range map[string]search.Cost{
		"0.92(1)× Its code runs at 0.92 ± 0.01":                                {RelativeSpeed: 0.92, RelativeSpeedError: 0.002},
		"1.02(2)× Its code's speed, 1.02 ± 0.02 times the original's, is not":  {RelativeSpeed: 1.02, RelativeSpeedError: 0.018},
		"1.02× Its code was timed at 1.02 times the original's speed, with no": {RelativeSpeed: 1.02},
	} {
		if got := ratio(&cost, cost.RelativeSpeed) + " " + speedSentence(cost); !strings.HasPrefix(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func attacked(row search.Row, distinguished, recovered int) search.Row {
	row.Attacks = []search.FormAttacks{{Report: attack.Report{
		Distinguishers: []attack.Distinguisher{{Pattern: attack.Pattern{Round: distinguished}, Log2Data: 40}},
		KeyRecovery:    []attack.KeyRecovery{{Pattern: attack.Pattern{Round: recovered}, Cost: attack.Cost{Log2Time: 250}}},
	}}}
	return row
}

func TestTheWordsFollowTheFigures(t *testing.T) {
	peak := search.Outcome{Bias: &diffusion.Peak{Samples: 1, WorstBias: 1}}
	flawed := attacked(rowWithScore("", 1, -9), 4, 4)
	flawed.Checks = []search.Finding{{Check: search.Backward, Set: peak, Original: peak, Worse: true}}
	stronger, level := attacked(rowWithScore("", 2, -2), 5, 7), attacked(rowWithScore("", 2, -2), 6, 7)
	weaker, noBetter := attacked(rowWithScore("", 3, -9), 5, 8), attacked(rowWithScore("", 4, -0.3), 5, 7)
	for _, c := range []struct {
		finalists    []search.Row
		controlScore float64
		interrupted  bool
		want         []string
	}{
		{[]search.Row{flawed, stronger}, 0, false, []string{"through round 5 (the original: 6)", "get further into the best rotations", "1 worse", "5 (~2^40) 7 (2^250)"}},
		{[]search.Row{level, level}, -2, false, []string{"gains no round", "DRT shows no gain", "The 2 sets of rank 2 are tied", "2= "}},
		{[]search.Row{flawed, weaker, noBetter}, 0, false, []string{"No set that was found", "further into 1, a check is worse for 1 and the score is not measurably better for 1"}},
		{[]search.Row{flawed}, -2, false, []string{"It has only rotations"}},
		{[]search.Row{stronger}, -2, true, []string{"neither checked nor attacked"}},
	} {
		r := &search.Result{
			Interrupted: c.interrupted, Forms: []search.ScoredForm{{Round: 1}}, Recommended: c.finalists,
			Baselines: []search.Row{attacked(rowWithScore(search.Original, 0, 0), 6, 7), attacked(rowWithScore(search.Control, 0, c.controlScore), 6, 7)},
		}
		text := strings.Join(strings.Fields(Evidence(r)+render.Document{Table(r)}.Text()), " ")
		for _, phrase := range c.want {
			if !strings.Contains(text, phrase) {
				t.Errorf("%q is missing from:\n%s", phrase, text)
			}
		}
	}
}
