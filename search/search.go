// Package search looks for the operators that make a cipher diffuse fastest.
//
// Candidates are scored on reduced forms of the cipher, by diffusion and by a
// subset of the NIST tests. The best are measured again on fresh inputs, put
// through further checks and attacked; only those figures reach the
// Result. None of this shows that a variant is secure.
package search

import (
	"context"
	"errors"
	"slices"

	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/memo"
	"github.com/drtsearch/drtsearch/search/internal/scoring"
	"github.com/drtsearch/drtsearch/search/internal/space"
)

// run is the state of one search.
type run struct {
	config Config
	scorer *scoring.Scorer
	// explorations are the search proper and then, if asked for, its control.
	explorations []*exploration
	held         []int // sites kept as in the original
	store        memo.Store
	scope        string
	meter        meter
}

func newRun(ctx context.Context, config Config, options Options) (*run, error) {
	cipher, sets, err := config.resolve()
	if err != nil {
		return nil, err
	}
	r := &run{config: config, store: memo.Store(options.Store), scope: keyScope(cipher, config.Seed), meter: meter{report: options.Progress}}
	r.scorer = &scoring.Scorer{
		Cipher: cipher, Seed: diffusion.NewSeed(config.Seed), Jobs: options.jobs(), Compile: config.Specialize == SpecializeAll,
		CompileFailed: func(err error) {
			if options.Note != nil {
				options.Note("candidates are scored with the parametric kernels, which give the same scores: " + err.Error())
			}
		},
	}
	if r.scorer.Targets, err = scoring.FindTargets(ctx, cipher, config.Space.operators(cipher.Width), r.scorer.Jobs); err != nil {
		return nil, err
	}
	// The score cannot see these sites, so whatever a search chose for them would be noise.
	r.held = slices.DeleteFunc(unseenSites(cipher, r.scorer.Targets[0].Round), func(site int) bool { return !slices.Contains(sets.Free, site) })
	explore := func(name string, sets space.Space, strategy Strategy) {
		c := &exploration{name: name, space: sets.Hold(r.held, space.Original(cipher)), strategy: strategy}
		if c.small = config.SweepSmall && strategy != Exhaustive && config.Budget == 0 && c.space.Size() <= uint64(config.candidates()); c.small {
			c.strategy = Exhaustive
		}
		r.explorations = append(r.explorations, c)
	}
	explore("search", sets, config.Strategy)
	if config.Control && config.Space != SpaceRotations {
		strategy := config.Strategy
		if strategy == Exhaustive {
			strategy = Genetic // There are more sets of rotations than of DRTs.
		}
		explore("control", sets.RotationsOnly(cipher), strategy)
	}
	return r, nil
}

// finalists is how many sets of an exploration reach the table.
func (r *run) finalists(c *exploration) int {
	if c == r.explorations[0] {
		return r.config.Finalists
	}
	return 1
}

// Feasible returns a *SweepTooLongError if config asks for a sweep of more than
// MaxCandidates sets, or for one that would not end within its Budget.
func Feasible(ctx context.Context, config Config, options Options) error {
	_, sets, err := config.resolve()
	if err != nil || config.Strategy != Exhaustive || config.Budget == 0 && sets.Size() <= MaxCandidates {
		return err
	}
	config.Specialize = SpecializeNone // One compilation for a few sets says nothing of a sweep's pace.
	r, err := newRun(ctx, config, options)
	if err != nil {
		return err
	}
	return r.checkSweep(ctx, r.config.Budget)
}

// start is newRun for a search that is about to begin.
func start(ctx context.Context, config Config, options Options) (*run, error) {
	r, err := newRun(ctx, config, options)
	if err == nil && config.Strategy == Exhaustive {
		err = r.checkSweep(ctx, 0)
	}
	return r, err
}

// Run searches, and measures the finalists beside the baselines. If ctx ends
// first, it returns ctx's error and, once any set has been scored, also a Result
// of the best so far that is marked Interrupted.
func Run(ctx context.Context, config Config, options Options) (*Result, error) {
	r, err := start(ctx, config, options)
	if err != nil {
		return nil, err
	}
	result, err := r.complete(ctx)
	if ctx.Err() == nil || err == nil {
		return result, err
	}
	c := r.explorations[0]
	if len(c.leaders) == 0 {
		c.leaders = c.screened
	}
	if len(c.leaders) == 0 {
		return nil, ctx.Err()
	}
	result, err = r.bestSoFar(context.WithoutCancel(ctx))
	return result, errors.Join(ctx.Err(), err)
}

func (r *run) complete(ctx context.Context) (*Result, error) {
	r.meter.total = float64(r.config.Finalists+len(r.explorations)+1) * r.rowCost()
	for _, c := range r.explorations {
		r.meter.total += r.explorationCost(c) + r.refiningCost(c, r.finalists(c))
	}
	selections := make([]Selection, len(r.explorations))
	for i, c := range r.explorations {
		var err error
		if selections[i], err = r.selectBest(ctx, c, r.finalists(c)); err != nil {
			return nil, err
		}
	}
	result, err := r.table(ctx)
	if err != nil {
		return nil, err
	}
	result.Search = selections[0]
	if len(selections) > 1 {
		result.Control = &selections[1]
	}
	return result, nil
}

// The table after an interruption is a small one, so that it comes at once.
const (
	interruptedFinalists = 3
	interruptedSamples   = 1 << 13
)

func (r *run) bestSoFar(ctx context.Context) (*Result, error) {
	asked := r.config
	r.store, r.meter.report, r.explorations = nil, nil, r.explorations[:1]
	r.config.Finalists, r.config.Samples = min(asked.Finalists, interruptedFinalists), min(asked.Samples, interruptedSamples)
	r.config.Checks, r.config.Attacks, r.config.TrailEffort, r.config.Specialize = false, false, 0, SpecializeNone
	result, err := r.table(ctx)
	if err != nil {
		return nil, err
	}
	result.Config, result.Interrupted, result.Advice = asked, true, ""
	result.Search = r.explorations[0].newSelection()
	return result, nil
}

// Select runs the strategy alone, with no control and no table.
func Select(ctx context.Context, config Config, options Options) (Selection, error) {
	config.Control = false
	r, err := start(ctx, config, options)
	if err != nil {
		return Selection{}, err
	}
	c := r.explorations[0]
	r.meter.total = r.explorationCost(c) + r.refiningCost(c, config.Finalists)
	return r.selectBest(ctx, c, config.Finalists)
}

// RunShare computes one machine's islands, or its slices of a sweep, into
// options.Store, and returns how many units that was. Run on the union of all
// the stores then gives the result of a single machine.
func RunShare(ctx context.Context, config Config, options Options, share Share) (int, error) {
	r, err := start(ctx, config, options)
	if err != nil {
		return 0, err
	}
	mine := share.pick(len(r.explorations), func(i int) int { return r.units(r.explorations[i]) })
	for _, u := range mine {
		c := r.explorations[u.group]
		r.meter.total += r.explorationCost(c) / float64(r.units(c))
	}
	for _, u := range mine {
		if _, err := r.computeUnit(ctx, r.explorations[u.group], u.number); err != nil {
			return 0, err
		}
	}
	return len(mine), nil
}
