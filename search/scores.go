package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/memo"
	"github.com/drtsearch/drtsearch/search/internal/scoring"
)

// score is a scoreFunc that stores nothing, for a caller whose whole unit is stored.
func (r *run) score(ctx context.Context, sets []ciphers.Params, s scoring.Stage) ([]Candidate, error) {
	scores, err := r.scorer.Scores(ctx, sets, s)
	if err != nil {
		return nil, err
	}
	return withScores(sets, scores)
}

// Sets are stored, and progress is shown, this many at a time. Under a time budget the clock is read more often.
const (
	setsPerRecord       = 128
	setsPerBudgetRecord = 16
)

// storedScores returns a scoreFunc that keeps its scores in the store, and stops
// at the deadline unless that is zero. Format 1 numbered its calls under former.
func (r *run) storedScores(former string, deadline time.Time, progress func(s scoring.Stage, latest []Candidate, fraction float64)) scoreFunc {
	calls, size := 0, setsPerRecord
	if !deadline.IsZero() {
		size = setsPerBudgetRecord
	}
	return func(ctx context.Context, sets []ciphers.Params, s scoring.Stage) ([]Candidate, error) {
		calls++
		scores, found, err := memo.Find[[]float64](r.store, memo.Key{Former: fmt.Sprintf("%s/batch/%d", former, calls)})
		if err != nil {
			return nil, err
		}
		if found {
			return withScores(sets, scores)
		}
		var scored []Candidate
		for some := range slices.Chunk(sets, size) {
			key := memo.Key{Name: fmt.Sprintf("%s/%v/sets=%s", r.scoredScope(), s, memo.Digest(some))}
			more, err := memo.Get(r.store, key, func() ([]float64, error) { return r.scorer.Scores(ctx, some, s) })
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return nil, err
			}
			latest, err := withScores(some, more)
			if err != nil {
				return nil, err
			}
			scored = append(scored, latest...)
			if progress(s, latest, float64(len(scored))/float64(len(sets))); isPast(deadline) {
				break
			}
		}
		return scored, nil
	}
}

func isPast(deadline time.Time) bool { return !deadline.IsZero() && time.Now().After(deadline) }

// scoredScope starts the keys of whatever depends on the rounds at which the forms are scored.
func (r *run) scoredScope() string {
	rounds := make([]string, len(r.scorer.Targets))
	for i, t := range r.scorer.Targets {
		rounds[i] = fmt.Sprintf("%dx%d", t.Round, t.Boost)
	}
	return r.scope + "/scored=" + strings.Join(rounds, ",")
}

var errOtherRun = errors.New("the stored work was done with other settings: undo the change to manifest.json, or start again in a new folder")

func withScores(sets []ciphers.Params, scores []float64) ([]Candidate, error) {
	if len(scores) != len(sets) {
		return nil, errOtherRun
	}
	candidates := make([]Candidate, len(sets))
	for i, params := range sets {
		candidates[i] = Candidate{params, scores[i]}
	}
	return candidates, nil
}
