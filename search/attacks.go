package search

import (
	"context"
	"fmt"
	"slices"

	"github.com/drtsearch/drtsearch/attack"
	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/memo"
)

// FormAttacks is what the attacks found on one form of one set.
type FormAttacks struct {
	Form string `json:"form"`
	attack.Report
}

// Reach returns the last round that has a distinguisher, and the last that has a key recovery, or 0 for none.
func (f FormAttacks) Reach() (distinguished, recovered int) {
	if n := len(f.Distinguishers); n > 0 {
		distinguished = f.Distinguishers[n-1].Round
	}
	if n := len(f.KeyRecovery); n > 0 {
		recovered = f.KeyRecovery[n-1].Round
	}
	return distinguished, recovered
}

// totalReach adds up the rounds of both attacks on all forms.
func (r Row) totalReach() (rounds int) {
	for _, f := range r.Attacks {
		distinguished, recovered := f.Reach()
		rounds += distinguished + recovered
	}
	return rounds
}

// ReachedFurther reports whether either attack gets through more rounds of r than of other, on any form.
func (r Row) ReachedFurther(other Row) bool {
	return !slices.EqualFunc(r.Attacks, other.Attacks, func(own, others FormAttacks) bool {
		distinguished, recovered := own.Reach()
		mostDistinguished, mostRecovered := others.Reach()
		return distinguished <= mostDistinguished && recovered <= mostRecovered
	})
}

// refuted reports whether a check, a trail or an attack finds the set worse than the original.
func (r Row) refuted(original Row) bool {
	return len(r.Flaws())+len(r.Lighter()) > 0 || r.ReachedFurther(original)
}

// Beats reports whether the set has a better score than the original, and is worse on no check, trail or attack.
func (r Row) Beats(original Row) bool { return r.Score.Below(original.Score) && !r.refuted(original) }

// Winner returns the first finalist that beats the original, or else the control if that does.
// Without one the advice is to keep the original. An interrupted search has none.
func (r *Result) Winner() (Row, bool) {
	original, _ := r.Baseline(Original)
	for _, row := range slices.Concat(r.Recommended, r.Baselines) {
		if !r.Interrupted && row.Name != Paper && row.Beats(original) {
			return row, true
		}
	}
	return original, false
}

// AttackSettings are those with which the search attacks every row.
func (c Config) AttackSettings() attack.Settings {
	return attack.Settings{Seed: c.Seed, Effort: 1, Samples: 1 << 20}
}

func (r *run) attack(ctx context.Context, form *ciphers.Form, params ciphers.Params) (FormAttacks, error) {
	settings := r.config.AttackSettings()
	key := memo.Key{Name: fmt.Sprintf("%s/attack/form=%s/%v/effort=%d/samples=%d", r.scope, form.Name, params, settings.Effort, settings.Samples)}
	report, err := memo.Get(r.store, key, func() (attack.Report, error) {
		t, err := attack.NewTarget(r.scorer.Cipher, form, params)
		if err != nil {
			return attack.Report{}, err
		}
		return t.Search(ctx, settings, attack.Options{Jobs: r.scorer.Jobs, Progress: func(_ string, fraction float64) { r.meter.within(fraction) }})
	})
	return FormAttacks{form.Name, report}, err
}
