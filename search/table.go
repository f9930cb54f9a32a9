package search

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/memo"
	"github.com/drtsearch/drtsearch/internal/numeric"
	"github.com/drtsearch/drtsearch/internal/parallel"
	"github.com/drtsearch/drtsearch/search/internal/checks"
	"github.com/drtsearch/drtsearch/search/internal/space"
)

// table measures the explorations' leaders and the baselines on fresh inputs, and ranks them.
func (r *run) table(ctx context.Context) (*Result, error) {
	var rows []Row
	for _, finalist := range best(r.explorations[0].leaders, r.config.Finalists) {
		rows = append(rows, Row{Params: finalist.Params})
	}
	first := len(rows)
	for _, name := range []Baseline{Original, Paper} {
		if params, ok := r.scorer.Cipher.Set(string(name)); ok {
			rows = append(rows, Row{Params: params, Name: name})
		}
	}
	for _, control := range r.explorations[1:] {
		rows = append(rows, Row{Params: control.leaders[0].Params, Name: Control})
	}
	result := &Result{Version: FormatVersion, Config: r.config, cipher: r.scorer.Cipher}
	m, err := r.newMeasurer(ctx)
	if err == nil && r.config.TrailEffort > 0 {
		result.TrailsSkipped, err = m.settleOriginal(ctx)
	}
	for i := 0; i < len(rows) && err == nil; i++ {
		err = m.measure(ctx, &rows[i])
	}
	if err != nil {
		return nil, err
	}

	for _, t := range r.scorer.Targets {
		result.Forms = append(result.Forms, ScoredForm{t.Form.Name, t.Form.Unit, t.Round})
	}
	for _, site := range r.held {
		result.HeldSites = append(result.HeldSites, site+1)
	}
	finalists, err := r.retry(ctx, m, rows[:first:first], rows[first], result)
	if err != nil {
		return nil, err
	}
	rows, first = slices.Concat(finalists, rows[first:]), len(finalists)
	if r.config.Specialize != SpecializeNone {
		if err := r.addCosts(ctx, rows, first); err != nil {
			result.Unpriced = err.Error()
		}
	}
	result.Recommended, result.Baselines = rows[:first:first], rows[first:]
	rank(result.Recommended, result.Forms)
	winner, _ := result.Winner()
	result.Advice = winner.Params.String()
	return result, nil
}

// formKey has only the sites that a form depends on: finalists of HC-128 often differ in one form alone.
type formKey struct {
	form  int
	sites space.Key
}

// measurer fills rows in, and remembers what it has measured.
type measurer struct {
	*run
	checker  *checks.Checker // nil if there are no checks
	profiles map[formKey]Profile
	attacks  map[formKey]FormAttacks
	// originalTrails is nil if trails are not compared.
	originalTrails []TrailWeights
}

func (r *run) newMeasurer(ctx context.Context) (m *measurer, err error) {
	m = &measurer{run: r, profiles: map[formKey]Profile{}, attacks: map[formKey]FormAttacks{}}
	if r.config.Checks {
		defer r.meter.step("checking the original", r.checkingCost())()
		m.checker, err = checks.New(ctx, r.scorer, r.store, r.scope, r.meter.within)
	}
	return m, err
}

// appendOnce appends what is known under key, which it computes the first time.
func appendOnce[T any](list *[]T, known map[formKey]T, key formKey, compute func() (T, error)) (err error) {
	if _, found := known[key]; !found {
		known[key], err = compute()
	}
	*list = append(*list, known[key])
	return err
}

// measure fills in a row's profiles, score, attacks, trails and checks.
// The solvers keep few cores busy, so they run beside the rest if there are two or more.
func (m *measurer) measure(ctx context.Context, row *Row) error {
	return parallel.For(ctx, m.scorer.Jobs, 2, func(part int) error {
		if part == 1 {
			return m.compareTrails(ctx, row)
		}
		err := m.sample(ctx, row)
		if err == nil && m.originalTrails != nil {
			m.meter.step("bounding trails", 0)
		}
		return err
	})
}

// sample fills in all that is measured on random inputs.
func (m *measurer) sample(ctx context.Context, row *Row) (err error) {
	for number, t := range m.scorer.Targets {
		key, done := formKey{number, space.KeyOf(row.Params, t.Form.Sites)}, m.meter.step("measuring on fresh inputs", m.profileCost())
		err = appendOnce(&row.Forms, m.profiles, key, func() (Profile, error) { return m.profile(ctx, number, row.Params) })
		if done(); err == nil && m.config.Attacks {
			done = m.meter.step("attacking", attackCost)
			err = appendOnce(&row.Attacks, m.attacks, key, func() (FormAttacks, error) { return m.attack(ctx, t.Form, row.Params) })
			done()
		}
		if err != nil {
			return err
		}
	}
	row.Score = meanScore(row.Forms)
	if m.checker != nil && row.Name != Original {
		defer m.meter.step("checking on fresh inputs", m.checkingCost())()
		row.Checks, err = check(ctx, m.checker, row.Params, m.meter.within)
	}
	return err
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
