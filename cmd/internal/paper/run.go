package paper

import (
	"context"
	"sync/atomic"

	"github.com/drtsearch/drtsearch/internal/memo"
	"github.com/drtsearch/drtsearch/internal/parallel"
)

// Options say how a plan is carried out. They never change a cell.
type Options struct {
	// Store keeps finished runs, and may be nil.
	Store memo.Store
	// Owns selects, by number, the runs of one shard.
	Owns func(run int) bool
	Jobs int
	// Progress hears, from several goroutines, the number of runs done, in part too, and due.
	Progress func(done float64, due int)
}

// Run makes the plan's runs. If ctx ends first, it returns ctx's error and a
// Result of the finished runs that is marked Interrupted.
func Run(ctx context.Context, plan Plan, o Options) (Result, error) {
	if err := plan.Validate(); err != nil {
		return Result{}, err
	}
	var cells Cells
	var specs []Spec
	var missing []int // where specs go in cells
	for number, spec := range plan.Specs() {
		if !o.Owns(number) {
			continue
		}
		cell, found, err := memo.Find[Cell](o.Store, spec.key())
		if err != nil {
			return Result{}, err
		}
		if !found {
			specs, missing = append(specs, spec), append(missing, len(cells))
		}
		cells = append(cells, cell)
	}
	var sequences atomic.Int64
	advance := func(by int) { o.Progress(float64(sequences.Add(int64(by)))/Sequences, len(cells)) }
	advance(Sequences * (len(cells) - len(missing)))

	// A thread a run shares nothing; only with fewer runs than threads is a run split.
	jobsEach := max(1, o.Jobs/max(1, len(missing)))
	err := parallel.For(ctx, o.Jobs, len(missing), func(i int) (err error) {
		cells[missing[i]], err = memo.Get(o.Store, specs[i].key(), func() (Cell, error) {
			return specs[i].compute(ctx, jobsEach, func() { advance(1) })
		})
		return err
	})
	cells = cells.Where(func(c Cell) bool { return c.Spec != Spec{} })
	return Result{
		Version: Version, Interrupted: err != nil && ctx.Err() != nil,
		Cells: cells.Where(func(c Cell) bool { return c.Operator != Control }), Control: cells.With(Control),
	}, err
}
