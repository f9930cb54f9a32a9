package search

import (
	"context"
	"fmt"
	"math"
	"sync/atomic"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/memo"
	"github.com/drtsearch/drtsearch/internal/numeric"
	"github.com/drtsearch/drtsearch/search/internal/checks"
	"github.com/drtsearch/drtsearch/search/internal/space"
)

// table measures the explorations' leaders and the baselines on fresh inputs, and ranks them.
func (r *run) table(ctx context.Context) (*Result, error) {
	var rows []Row
	for _, finalist := range best(r.explorations[0].leaders, r.config.Finalists) {
		rows = append(rows, Row{Params: finalist.Params})
	}
	finalists := len(rows)
	for _, name := range []Baseline{Original, Paper} {
		if params, ok := r.scorer.Cipher.Set(string(name)); ok {
			rows = append(rows, Row{Params: params, Name: name})
		}
	}
	for _, control := range r.explorations[1:] {
		rows = append(rows, Row{Params: control.leaders[0].Params, Name: Control})
	}

	if err := r.measureRows(ctx, rows); err != nil {
		return nil, err
	}
	result := &Result{Version: FormatVersion, Config: r.config, Recommended: rows[:finalists:finalists], Baselines: rows[finalists:], cipher: r.scorer.Cipher}
	if r.config.Specialize != SpecializeNone {
		if err := r.addCosts(ctx, rows, finalists); err != nil {
			result.Unpriced = err.Error()
		}
	}
	for _, t := range r.scorer.Targets {
		result.Forms = append(result.Forms, ScoredForm{t.Form.Name, t.Form.Unit, t.Round})
	}
	for _, site := range r.held {
		result.HeldSites = append(result.HeldSites, site+1)
	}
	rank(result.Recommended, result.Forms)
	return result, nil
}

// profileKey has only the sites that a form depends on: finalists of HC-128 often differ in one form alone.
type profileKey struct {
	form  int
	sites space.Key
}

// measureRows fills in the rows' profiles, scores and checks.
func (r *run) measureRows(ctx context.Context, rows []Row) (err error) {
	var checker *checks.Checker
	if r.config.Checks {
		done := r.meter.step("checking the original", r.checkingCost())
		if checker, err = checks.New(ctx, r.scorer, r.store, r.scope, r.meter.within); err != nil {
			return err
		}
		done()
	}
	profiles := map[profileKey]Profile{}
	for i := range rows {
		row := &rows[i]
		for number, t := range r.scorer.Targets {
			key, done := profileKey{number, space.KeyOf(row.Params, t.Form.Sites)}, r.meter.step("measuring on fresh inputs", r.profileCost())
			if _, known := profiles[key]; !known {
				if profiles[key], err = r.profile(ctx, number, row.Params); err != nil {
					return err
				}
			}
			row.Forms = append(row.Forms, profiles[key])
			done()
		}
		row.Score = meanScore(row.Forms)
		if checker != nil && row.Name != Original {
			done := r.meter.step("checking on fresh inputs", r.checkingCost())
			if row.Checks, err = check(ctx, checker, row.Params, r.meter.within); err != nil {
				return err
			}
			done()
		}
	}
	return nil
}

func (r *run) profile(ctx context.Context, form int, params ciphers.Params) (Profile, error) {
	t, samples := r.scorer.Targets[form], r.config.Samples
	profile, err := memo.Get(r.store, memo.Key{
		Name:   fmt.Sprintf("%s/profile/form=%s/%v/samples=%d", r.scoredScope(), t.Form.Name, params, samples),
		Former: fmt.Sprintf("profile/%s/%v", t.Form.Name, params),
	}, func() (Profile, error) {
		var counted atomic.Uint64
		p, err := t.Profile(ctx, params, samples, r.scorer.Seed.Derive("fresh", uint64(form)), r.scorer.Jobs, func(n uint64) {
			r.meter.within(min(1, float64(counted.Add(n))/r.profileCost()))
		})
		profile := Profile{Form: t.Form.Name, FirstCleanRound: p.FirstCleanRound, STS: Estimate(p.STS), Score: Estimate(p.Score)}
		for i, summary := range p.Rounds {
			profile.Rounds = append(profile.Rounds, Round{i + 1, summary})
		}
		return profile, err
	})
	if err == nil && (len(profile.Rounds) <= t.Round || profile.Rounds[t.Round].Samples != samples) {
		err = errOtherRun
	}
	return profile, err
}

// meanScore averages the forms' scores, which were measured on independent inputs.
func meanScore(profiles []Profile) Estimate {
	var sum, spread float64
	for _, p := range profiles {
		sum, spread = sum+p.Score.Value, math.Hypot(spread, p.Score.Error)
	}
	return Estimate{numeric.Round(sum / float64(len(profiles))), numeric.Round(spread / float64(len(profiles)))}
}
