package search

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/memo"
	"github.com/drtsearch/drtsearch/internal/parallel"
	"github.com/drtsearch/drtsearch/search/internal/checks"
	"github.com/drtsearch/drtsearch/search/internal/eval"
	"github.com/drtsearch/drtsearch/search/internal/scoring"
)

// evaluation is the state of one run of Evaluate or EvaluateShare.
type evaluation struct {
	eval.Request
	eval.Counter
	tasks []eval.Task
	jobs  int
	meter meter
}

func planEvaluation(ctx context.Context, config EvalConfig, options Options) (*evaluation, error) {
	request, err := config.request()
	if err != nil {
		return nil, err
	}
	v := &evaluation{Request: request, jobs: options.jobs(), meter: meter{report: options.Progress}}
	v.Counter = eval.Counter{Store: memo.Store(options.Store), Scope: keyScope(request.Cipher, config.Seed), Progress: v.meter.add}
	v.tasks, err = request.Plan(ctx, v.jobs)
	return v, err
}

// Evaluate measures one parameter set. If ctx ends first, it returns ctx's error
// and, once any round is finished, also an Evaluation that is marked Interrupted.
func Evaluate(ctx context.Context, config EvalConfig, options Options) (*Evaluation, error) {
	v, err := planEvaluation(ctx, config, options)
	if err != nil {
		return nil, err
	}
	for _, task := range v.tasks {
		v.meter.total += task.UnitCost() * float64(task.Units())
	}
	result := &Evaluation{Version: FormatVersion, Config: config, cipher: v.Cipher}
	if config.Thorough {
		v.meter.total += 8 * checksCost * float64(len(v.Cipher.Forms))
	}
	if err = v.measure(ctx, result); err == nil && config.Thorough {
		result.Checks, err = v.check(ctx)
	}
	if len(result.Forms) == 0 || err != nil && ctx.Err() == nil {
		return nil, err
	}
	result.Rounds, result.Interrupted = result.Forms[0].Rounds, err != nil
	return result, err
}

// measure goes round by round, so that an interruption leaves the set beside the original.
func (v *evaluation) measure(ctx context.Context, result *Evaluation) error {
	slices.SortStableFunc(v.tasks, func(a, b eval.Task) int {
		return cmp.Or(slices.Index(v.Forms, a.Form)-slices.Index(v.Forms, b.Form), a.Round-b.Round)
	})
	for _, task := range v.tasks {
		summary, err := v.Measure(ctx, task, v.jobs)
		if err != nil {
			return err
		}
		result.add(task, summary)
	}
	return nil
}

func (e *Evaluation) add(task eval.Task, summary diffusion.Summary) {
	if len(e.Forms) == 0 || e.Forms[len(e.Forms)-1].Form != task.Form.Name {
		e.Forms = append(e.Forms, FormEvaluation{Form: task.Form.Name, Unit: task.Form.Unit})
	}
	form := &e.Forms[len(e.Forms)-1]
	series := &form.Series
	if task.Original {
		if form.Original == nil {
			form.Original = new(Series)
		}
		series = form.Original
	}
	series.Rounds = append(series.Rounds, Round{task.Round, summary})
	if series.FirstCleanRound == 0 && summary.Clean() {
		series.FirstCleanRound = task.Round
	}
}

// check uses the seed as a search does, so that it repeats the checks of a search's table.
func (v *evaluation) check(ctx context.Context) ([]Finding, error) {
	defer v.meter.step("checks", v.meter.total-v.meter.done)()
	targets, err := scoring.FindTargets(ctx, v.Cipher, SpaceDRT.operators(v.Cipher.Width), v.jobs)
	if _, unranked := errors.AsType[scoring.NothingToRankError](err); err != nil && !unranked {
		return nil, err
	}
	scorer := &scoring.Scorer{Cipher: v.Cipher, Targets: targets, Seed: v.Seed, Jobs: v.jobs}
	checker, err := checks.New(ctx, scorer, v.Store, v.Scope, v.meter.between(0, 0.6))
	if err != nil {
		return nil, err
	}
	return check(ctx, checker, v.Sets[0], v.meter.between(0.6, 1))
}

// EvaluateShare computes one machine's units of an evaluation into
// options.Store, and returns how many that was. Evaluate on the union of all the
// stores then gives the result of a single machine.
func EvaluateShare(ctx context.Context, config EvalConfig, options Options, share Share) (int, error) {
	v, err := planEvaluation(ctx, config, options)
	if err != nil {
		return 0, err
	}
	mine := share.pick(len(v.tasks), func(task int) int { return v.tasks[task].Units() })
	for _, u := range mine {
		v.meter.total += v.tasks[u.group].UnitCost()
	}
	return len(mine), parallel.For(ctx, v.jobs, len(mine), func(i int) error {
		_, err := v.Count(ctx, v.tasks[mine[i].group], mine[i].number)
		return err
	})
}
