package search

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/memo"
	"github.com/drtsearch/drtsearch/trail"
)

// TrailWeights is what is proven of one kind of trail through one form of one set.
type TrailWeights struct {
	Form string     `json:"form"`
	Kind trail.Kind `json:"kind"`
	// Weights are those of the lightest trails, from round 1. A trail through one more round weighs at least NextAtLeast.
	Weights     []int `json:"weights"`
	NextAtLeast int   `json:"next_at_least"`
	// LighterAt is the first round whose weight is proven to be under the original's, or 0.
	LighterAt int `json:"lighter_at,omitempty"`
}

// Lighter lists the kinds of trail, form by form, in which the set is proven weaker than the original.
func (r Row) Lighter() []TrailWeights {
	return slices.DeleteFunc(slices.Clone(r.Trails), func(t TrailWeights) bool { return t.LighterAt == 0 })
}

const (
	// MaxTrailEffort bounds Config.TrailEffort.
	MaxTrailEffort = 1 << 30
	// trailSizePerEffort is a trail.Settings.MaxSize that any solver gets through in about a second.
	trailSizePerEffort = 1 << 12
)

// trailWeights records only what does not depend on the solver.
func (r *run) trailWeights(ctx context.Context, form *ciphers.Form, params ciphers.Params, kind trail.Kind, rounds int) (TrailWeights, error) {
	s := trail.Settings{Kind: kind, Rounds: rounds, MaxSize: int64(r.config.TrailEffort) * trailSizePerEffort}
	key := memo.Key{Name: fmt.Sprintf("%s/trail/form=%s/%v/%s/rounds=%d/size=%d", r.scope, form.Name, params, kind, rounds, s.MaxSize)}
	return memo.Get(r.store, key, func() (TrailWeights, error) {
		found := TrailWeights{Form: form.Name, Kind: kind, Weights: []int{}}
		t, err := trail.NewTarget(r.scorer.Cipher, form, params)
		if err != nil {
			return found, err
		}
		report, err := t.Search(ctx, s, trail.Options{Jobs: max(1, r.scorer.Jobs/2)})
		for _, round := range report.Rounds {
			if found.NextAtLeast = round.LowerBound; !round.Optimal {
				break
			}
			found.Weights = append(found.Weights, *round.Weight)
		}
		return found, err
	})
}

// settleOriginal finds how far the original's trails can be settled, and returns the reason if no set's will be compared.
func (m *measurer) settleOriginal(ctx context.Context) (skipped string, _ error) {
	original, _ := m.scorer.Cipher.Set(string(Original))
	defer m.meter.step("bounding the original's trails", 0)()
	var all []TrailWeights
	for _, t := range m.scorer.Targets {
		for _, kind := range []trail.Kind{trail.Differential, trail.Linear} {
			found, err := m.trailWeights(ctx, t.Form, original, kind, 0)
			switch {
			case errors.Is(err, trail.ErrMultiplication):
				return "the cipher multiplies words", nil
			case err != nil: // A broken solver must not cost the search its result.
				return err.Error(), ctx.Err()
			}
			all = append(all, found)
		}
	}
	if !slices.ContainsFunc(all, func(t TrailWeights) bool { return len(t.Weights) > 0 }) {
		return "not even one round can be settled with this effort", nil
	}
	m.originalTrails = all
	return "", nil
}

// compareTrails goes as far as anything is proven of the original.
func (m *measurer) compareTrails(ctx context.Context, row *Row) error {
	if row.Name == Original {
		row.Trails = m.originalTrails
		return nil
	}
	for _, original := range m.originalTrails {
		form, err := m.scorer.Cipher.Form(original.Form)
		found := TrailWeights{Form: original.Form, Kind: original.Kind, Weights: []int{}}
		if len(original.Weights) > 0 && err == nil {
			found, err = m.trailWeights(ctx, form, row.Params, original.Kind, min(len(original.Weights)+1, form.MaxRounds))
		}
		if err != nil {
			return err
		}
		least := append(slices.Clone(original.Weights), original.NextAtLeast)
		for i, weight := range slices.Backward(found.Weights) {
			if weight < least[i] {
				found.LighterAt = i + 1
			}
		}
		row.Trails = append(row.Trails, found)
	}
	return nil
}
