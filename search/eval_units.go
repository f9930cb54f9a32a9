package search

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/parallel"
)

// evalTask is one round of one form of one set. Its units, which shards share
// out and the journal keeps, are each one part of the samples for some of the rows.
type evalTask struct {
	experiment  diffusion.Experiment
	form        *ciphers.Form
	original    bool
	round       int
	samples     uint64
	rowsPerUnit int
}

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

func (t evalTask) units() int {
	return diffusion.Parts * len(t.experiment.Differences) / t.rowsPerUnit
}

func (t evalTask) cost() float64 { return float64(t.samples) * float64(t.round+1) }

// count returns one unit. Units come part by part within a slice of rows.
func (v *evaluation) count(ctx context.Context, t evalTask, unit int) (*diffusion.Matrix, error) {
	defer v.meter.add(fmt.Sprintf("measuring %s %d", t.form.Name, t.round), t.cost()/float64(t.units()))
	e := t.experiment
	e.Differences = e.Differences[unit/diffusion.Parts*t.rowsPerUnit:][:t.rowsPerUnit]
	if v.store == nil {
		return e.CountPart(ctx, unit%diffusion.Parts, t.samples)
	}
	key := fmt.Sprintf("counts/%s/original=%t/%d/%d", t.form.Name, t.original, t.round, unit)
	stored, err := memo(v.store, key, func() (storedCounts, error) {
		m, err := e.CountPart(ctx, unit%diffusion.Parts, t.samples)
		return packCounts(m), err
	})
	if err != nil {
		return nil, err
	}
	return stored.unpack(len(e.Differences), 32*e.Outputs)
}

func (v *evaluation) measure(ctx context.Context, t evalTask) (diffusion.Summary, error) {
	units, err := parallel.Map(ctx, v.jobs, upTo(t.units()), func(unit int) (*diffusion.Matrix, error) {
		return v.count(ctx, t, unit)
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

// EvaluateShare computes one machine's units of an evaluation into
// options.Store, and returns how many that was. Evaluate on the union of all the
// stores then gives the result of a single machine.
func EvaluateShare(ctx context.Context, config EvalConfig, options Options, share Share) (int, error) {
	v, err := planEvaluation(ctx, config, options)
	if err != nil {
		return 0, err
	}
	type unit struct{ task, number int }
	var mine []unit
	next := 0
	for i, task := range v.tasks {
		for number := range task.units() {
			if share(next) {
				mine = append(mine, unit{i, number})
				v.meter.total += task.cost() / float64(task.units())
			}
			next++
		}
	}
	return len(mine), parallel.For(ctx, v.jobs, len(mine), func(i int) error {
		_, err := v.count(ctx, v.tasks[mine[i].task], mine[i].number)
		return err
	})
}

// storedCounts holds each count less half the samples, which is mostly small, as a signed varint.
type storedCounts struct {
	Samples uint64 `json:"samples"`
	Varints []byte `json:"varints"`
}

func packCounts(m *diffusion.Matrix) storedCounts {
	s := storedCounts{Samples: m.Samples}
	for _, count := range m.Counts {
		s.Varints = binary.AppendVarint(s.Varints, int64(count-m.Samples/2))
	}
	return s
}

func (s storedCounts) unpack(rows, columns int) (*diffusion.Matrix, error) {
	m := &diffusion.Matrix{Samples: s.Samples, Columns: columns, Counts: make([]uint64, rows*columns)}
	rest := s.Varints
	for i := range m.Counts {
		offset, size := binary.Varint(rest)
		if size <= 0 {
			return nil, errors.New("the stored counts belong to another evaluation: start again in a new folder")
		}
		m.Counts[i], rest = s.Samples/2+uint64(offset), rest[size:]
	}
	return m, nil
}
