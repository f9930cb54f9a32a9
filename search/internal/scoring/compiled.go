package scoring

import (
	"context"
	"errors"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/parallel"
	"github.com/drtsearch/drtsearch/search/internal/specialize"
)

// compiledBatch bounds the compiler's memory.
const compiledBatch = 128

// measureCompiled scores each candidate through a kernel generated for it alone.
func (s *Scorer) measureCompiled(ctx context.Context, measurements []measurement) ([]float64, error) {
	var scores []float64
	for batch := range slices.Chunk(measurements, compiledBatch) {
		more, err := s.measureBatch(ctx, batch)
		if err != nil {
			return nil, err
		}
		scores = append(scores, more...)
	}
	return scores, nil
}

func (s *Scorer) measureBatch(ctx context.Context, measurements []measurement) (scores []float64, err error) {
	var sets []ciphers.Params
	setOf := make([]int, len(measurements))
	for i, m := range measurements {
		if i == 0 || !slices.Equal(m.params, measurements[i-1].params) {
			sets = append(sets, m.params)
		}
		setOf[i] = len(sets) - 1
	}
	batch, err := specialize.Compile(ctx, s.Cipher, sets, specialize.Options{FormsOnly: true, Jobs: s.Jobs})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, batch.Err(), batch.Close()) }()
	scores = make([]float64, len(measurements))
	return scores, parallel.For(ctx, s.Jobs, len(scores), func(i int) (err error) {
		form := s.Targets[measurements[i].key.target].Form
		scores[i], err = s.score(ctx, measurements[i], func(rounds int) (ciphers.Kernel, error) { return batch.Kernel(setOf[i], form, rounds) })
		return err
	})
}
