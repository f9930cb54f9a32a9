package search

import (
	"context"
	"fmt"
)

// table measures the campaigns' leaders and the baselines on fresh inputs, and ranks them.
func (r *run) table(ctx context.Context) (*Result, error) {
	var rows []Row
	for _, finalist := range best(r.campaigns[0].leaders, r.config.Finalists) {
		rows = append(rows, Row{Params: finalist.Params})
	}
	finalists := len(rows)
	for _, name := range []Baseline{Original, Paper} {
		if params, ok := r.cipher.Set(string(name)); ok {
			rows = append(rows, Row{Params: params, Name: name})
		}
	}
	for _, control := range r.campaigns[1:] {
		rows = append(rows, Row{Params: control.leaders[0].Params, Name: Control})
	}

	if err := r.measureRows(ctx, rows); err != nil {
		return nil, err
	}
	result := &Result{Version: FormatVersion, Config: r.config, Recommended: rows[:finalists:finalists], Baselines: rows[finalists:]}
	if r.config.Specialize != SpecializeNone {
		var err error
		if result.Unpriced, err = r.price(ctx, rows, &rows[finalists]); err != nil {
			return nil, err
		}
	}
	for _, t := range r.targets {
		result.Forms = append(result.Forms, ScoredForm{t.form.Name, t.form.Unit, t.round})
	}
	rank(result.Recommended, result.Forms)
	return result, nil
}

// measureRows fills in the rows. A form is measured once for each distinct value
// of the sites it depends on: finalists of HC-128 often differ in one form alone.
func (r *run) measureRows(ctx context.Context, rows []Row) error {
	var checker *checker
	if r.config.Checks {
		var err error
		if checker, err = newChecker(ctx, r.cipher, r.targets, r.seed, r.jobs, r.store); err != nil {
			return err
		}
	}
	profiles := map[scoreKey]Profile{}
	for i := range rows {
		row, done := &rows[i], r.meter.step("measuring on fresh inputs", r.rowCost())
		for number, t := range r.targets {
			key := scoreKey{target: number, genes: genesOf(row.Params, t.form.Sites)}
			if _, known := profiles[key]; !known {
				profile, err := memo(r.store, fmt.Sprintf("profile/%s/%v", t.form.Name, row.Params), func() (Profile, error) {
					return t.profile(ctx, row.Params, r.config.Samples, r.seed.Derive("fresh", uint64(number)), r.jobs)
				})
				if err != nil {
					return err
				}
				profiles[key] = profile
			}
			row.Forms = append(row.Forms, profiles[key])
		}
		row.Score = meanScore(row.Forms)
		if checker != nil && row.Name != Original {
			var err error
			if row.Checks, err = checker.check(ctx, row.Params); err != nil {
				return err
			}
		}
		done()
	}
	return nil
}
