package paper

import (
	"context"
	"sync/atomic"

	"github.com/drtsearch/drtsearch/cmd/internal/journal"
	"github.com/drtsearch/drtsearch/internal/parallel"
)

// Run makes the plan's runs that belong to the journal's shard, and reads those
// that the journal already holds. The journal may be nil. It calls progress,
// from several goroutines, with the number of runs done, in part too, and due.
func Run(ctx context.Context, plan Plan, kept *journal.Run, jobs int, progress func(done float64, due int)) (Result, error) {
	if err := plan.Validate(); err != nil {
		return Result{}, err
	}
	var specs []Spec
	var sequences atomic.Int64
	missing := 0
	for unit, spec := range plan.Specs() {
		if !kept.Shard().Owns(unit) {
			continue
		}
		specs = append(specs, spec)
		if kept.Has(spec.String()) {
			sequences.Add(Sequences)
		} else {
			missing++
		}
	}
	advance := func(by int64) { progress(float64(sequences.Add(by))/Sequences, len(specs)) }
	advance(0)

	// A thread a run shares nothing; only with fewer runs than threads is a run split.
	jobsEach := max(1, jobs/max(1, missing))
	cells, err := parallel.Map(ctx, jobs, specs, func(spec Spec) (Cell, error) {
		return journal.Memo(kept, spec.String(), func() (Cell, error) {
			return spec.compute(ctx, jobsEach, func() { advance(1) })
		})
	})
	if err != nil {
		return Result{}, err
	}
	all := Cells(cells)
	return Result{Version, all.Where(func(c Cell) bool { return c.Operator != Control }), all.With(Control)}, nil
}
