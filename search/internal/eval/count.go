package eval

import (
	"context"
	"fmt"

	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/memo"
	"github.com/drtsearch/drtsearch/internal/numeric"
	"github.com/drtsearch/drtsearch/internal/parallel"
)

// From deepSamples on, a unit has only deepRows rows, so that a cluster has
// many units. Each then draws the inputs again, which costs up to a half more.
const (
	deepSamples = 1 << 28
	deepRows    = 16
)

func rowsPerUnit(e diffusion.Experiment, samples uint64) int {
	if samples >= deepSamples {
		return deepRows
	}
	return len(e.Differences)
}

// Units is the number of the task's units. Each is one part of the samples for one slice of the rows.
func (t Task) Units() int {
	return diffusion.Parts * ((len(t.experiment.Differences) + t.rowsPerUnit - 1) / t.rowsPerUnit)
}

// UnitCost is the rough cost of one unit, in samples of one round.
func (t Task) UnitCost() float64 { return float64(t.samples) * float64(t.Round+1) / float64(t.Units()) }

// Counter counts the units of tasks.
type Counter struct {
	Store memo.Store
	// Scope starts each key in the store.
	Scope string
	// Progress hears of finished work, in the terms of UnitCost, from several goroutines.
	Progress func(activity string, cost float64)
}

// Count returns one unit. Units come part by part within a slice of rows.
func (c Counter) Count(ctx context.Context, t Task, unit int) (*diffusion.Matrix, error) {
	e, part, first := t.experiment, unit%diffusion.Parts, unit/diffusion.Parts*t.rowsPerUnit
	e.Differences = e.Differences[first:min(first+t.rowsPerUnit, len(e.Differences))]
	samples := diffusion.PartSamples(part, t.samples)

	activity, left := fmt.Sprintf("measuring %s %d", t.Form.Name, t.Round), samples
	e.Progress = func(counted uint64) {
		left -= counted
		c.Progress(activity, t.UnitCost()*float64(counted)/float64(samples))
	}
	if c.Store == nil {
		return e.CountPart(ctx, part, t.samples)
	}
	stored, err := memo.Get(c.Store, memo.Key{
		Name: fmt.Sprintf("%s/counts/form=%s/%v/round=%d/rows=%d+%d/samples=%d/part=%d",
			c.Scope, t.Form.Name, t.params, t.Round, first, len(e.Differences), t.samples, part),
		Former: fmt.Sprintf("counts/%s/original=%t/%d/%d", t.Form.Name, t.Original, t.Round, unit),
	}, func() (storedCounts, error) {
		m, err := e.CountPart(ctx, part, t.samples)
		return packCounts(m), err
	})
	if err != nil {
		return nil, err
	}
	if stored.Samples != samples {
		return nil, errOtherRun
	}
	e.Progress(left)
	return stored.unpack(len(e.Differences), e.Columns())
}

// Measure counts all units of a task on up to jobs threads, and joins them.
func (c Counter) Measure(ctx context.Context, t Task, jobs int) (diffusion.Summary, error) {
	units, err := parallel.Map(ctx, jobs, numeric.UpTo(t.Units()), func(unit int) (*diffusion.Matrix, error) {
		return c.Count(ctx, t, unit)
	})
	if err != nil {
		return diffusion.Summary{}, err
	}
	parts := units[:diffusion.Parts]
	for unit, rows := range units[diffusion.Parts:] {
		part := parts[unit%diffusion.Parts]
		part.Counts = append(part.Counts, rows.Counts...)
	}
	return t.experiment.Summarize(parts), nil
}
