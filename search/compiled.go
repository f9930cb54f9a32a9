package search

import (
	"context"
	"errors"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/parallel"
	"github.com/drtsearch/drtsearch/internal/specialize"
)

// compiledBatch bounds the compiler's memory.
const compiledBatch = 128

// measureCompiled scores each candidate through a kernel generated for it alone.
func (r *run) measureCompiled(ctx context.Context, measurements []measurement) ([]float64, error) {
	var scores []float64
	for batch := range slices.Chunk(measurements, compiledBatch) {
		more, err := r.measureBatch(ctx, batch)
		if err != nil {
			return nil, err
		}
		scores = append(scores, more...)
	}
	return scores, nil
}

func (r *run) measureBatch(ctx context.Context, measurements []measurement) (scores []float64, err error) {
	var sets []ciphers.Params
	setOf := make([]int, len(measurements))
	for i, m := range measurements {
		if i == 0 || !slices.Equal(m.params, measurements[i-1].params) {
			sets = append(sets, m.params)
		}
		setOf[i] = len(sets) - 1
	}
	batch, err := specialize.Compile(ctx, r.cipher, sets, specialize.Options{FormsOnly: true, Jobs: r.jobs})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, batch.Err(), batch.Close()) }()
	return parallel.Map(ctx, r.jobs, upTo(len(measurements)), func(i int) (float64, error) {
		form := r.targets[measurements[i].key.target].form
		return r.score(ctx, measurements[i], func(rounds int) (ciphers.Kernel, error) { return batch.Kernel(setOf[i], form, rounds) })
	})
}

// noCodeError is a failure to compile, which costs the table a column and no more.
type noCodeError struct{ error }

// speeds compiles the rows, checks their code against the parametric kernels, and times it.
func (r *run) speeds(ctx context.Context, rows []Row) (speeds []float64, err error) {
	if !specialize.Available() {
		return nil, noCodeError{errors.New("there is no Go toolchain on the PATH")}
	}
	sets := make([]ciphers.Params, len(rows))
	for i, row := range rows {
		sets[i] = row.Params
	}
	batch, err := specialize.Compile(ctx, r.cipher, sets, specialize.Options{Jobs: r.jobs})
	if err != nil {
		return nil, noCodeError{err}
	}
	defer func() { err = errors.Join(err, batch.Close()) }()
	if err := batch.Check(); err != nil {
		return nil, err
	}
	return batch.Speeds()
}

// price gives each row its Cost, or else says why it cannot.
func (r *run) price(ctx context.Context, rows []Row, original *Row) (unpriced string, err error) {
	defer r.meter.step("compiling and timing", 0)()
	speeds, err := memo(r.store, "speeds", func() ([]float64, error) { return r.speeds(ctx, rows) })
	if noCode, ok := errors.AsType[noCodeError](err); ok {
		return noCode.Error(), ctx.Err()
	}
	if err != nil {
		return "", err
	}
	for i := range rows {
		rows[i].Cost = &Cost{BytesPerSecond: speeds[i]}
	}
	for _, row := range rows {
		row.Cost.RelativeSpeed = row.Cost.BytesPerSecond / original.Cost.BytesPerSecond
		row.Cost.TimeToClean = relativeRounds(row, *original) / row.Cost.RelativeSpeed
	}
	return "", nil
}

// relativeRounds is the mean, over the forms, of the first clean round over the original's.
func relativeRounds(row, original Row) float64 {
	sum := 0.0
	for i, profile := range row.Forms {
		if profile.FirstCleanRound == 0 || original.Forms[i].FirstCleanRound == 0 {
			return 0
		}
		sum += float64(profile.FirstCleanRound) / float64(original.Forms[i].FirstCleanRound)
	}
	return sum / float64(len(row.Forms))
}
