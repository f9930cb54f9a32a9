package searchreport

import (
	"strings"
	"testing"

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

func TestTheWordsFollowTheFigures(t *testing.T) {
	r := &search.Result{
		Forms:       []search.ScoredForm{{Round: 1}},
		Recommended: []search.Row{rowWithScore("", 1, 0), rowWithScore("", 1, 0.1), rowWithScore("", 3, 1)},
		Baselines:   []search.Row{rowWithScore(search.Original, 0, 0.3), rowWithScore(search.Paper, 0, 2), rowWithScore(search.Control, 0, -2)},
	}
	peak := search.Outcome{Bias: &diffusion.Peak{Samples: 1, WorstBias: 1}}
	r.Recommended[0].Checks = []search.Finding{{Check: search.Backward, Set: peak, Original: peak, Worse: true}}
	text := strings.Join(strings.Fields(body(r).Text()), " ")
	for _, phrase := range []string{
		"beats the paper's set;", "does not measurably beat the original;", "scores worse than, the best rotations",
		"The first 2 sets are tied", "1= ", "<0.2", "No finalist beats the original outright", "1 of 1 checks", "1 worse",
	} {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q is missing from:\n%s", phrase, text)
		}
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
