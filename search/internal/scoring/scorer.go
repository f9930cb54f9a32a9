package scoring

import (
	"context"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/numeric"
	"github.com/drtsearch/drtsearch/internal/parallel"
	"github.com/drtsearch/drtsearch/search/internal/space"
)

// Scorer scores the candidates of one search, and remembers what it measured. It is not safe for concurrent use.
type Scorer struct {
	Cipher  *ciphers.Cipher
	Targets []Target
	Seed    diffusion.Seed
	Jobs    int
	// Compile scores each candidate through code generated for it alone. If that
	// fails, CompileFailed hears why, and the parametric kernels give the same scores.
	Compile       bool
	CompileFailed func(error)

	cache map[scoreKey]float64
}

// scoreKey identifies one measurement. It holds only the sites that the form
// depends on, so candidates that share those share the measurement.
type scoreKey struct {
	target int
	stage  Stage
	sites  space.Key
}

// measurement is one form of one candidate, waiting to be scored.
type measurement struct {
	key    scoreKey
	params ciphers.Params
}

// cacheLimit bounds the measurements that a run remembers. Forgetting costs only time.
const cacheLimit = 1 << 17

// Scores returns each set's mean over the forms, and measures only what the cache lacks.
func (s *Scorer) Scores(ctx context.Context, sets []ciphers.Params, stage Stage) ([]float64, error) {
	if s.cache == nil || len(s.cache) > cacheLimit {
		s.cache = map[scoreKey]float64{}
	}
	var keys []scoreKey
	var missing []measurement
	for _, params := range sets {
		for i, t := range s.Targets {
			key := scoreKey{i, stage, space.KeyOf(params, t.Form.Sites)}
			keys = append(keys, key)
			if _, known := s.cache[key]; !known {
				s.cache[key], missing = 0, append(missing, measurement{key, params})
			}
		}
	}
	measured, err := s.measure(ctx, missing)
	if err != nil {
		s.cache = nil // it holds placeholders
		return nil, err
	}
	for i, m := range missing {
		s.cache[m.key] = measured[i]
	}
	means := make([]float64, 0, len(sets))
	for ofSet := range slices.Chunk(keys, len(s.Targets)) {
		sum := 0.0
		for _, key := range ofSet {
			sum += s.cache[key]
		}
		means = append(means, numeric.Round(sum/float64(len(ofSet))))
	}
	return means, nil
}

func (s *Scorer) measure(ctx context.Context, measurements []measurement) ([]float64, error) {
	if s.Compile && len(measurements) > 0 {
		scores, err := s.measureCompiled(ctx, measurements)
		if err == nil || ctx.Err() != nil {
			return scores, err
		}
		s.Compile = false
		s.CompileFailed(err)
	}
	return parallel.Map(ctx, s.Jobs, measurements, func(m measurement) (float64, error) {
		return s.score(ctx, m, Parametric(s.Targets[m.key.target].Form, m.params))
	})
}

// Each stage has a seed of its own, so that luck at one is no help at the next.
func (s *Scorer) score(ctx context.Context, m measurement, kernels KernelSource) (float64, error) {
	return s.Targets[m.key.target].score(ctx, kernels, m.key.stage, s.Seed.Derive("stage", uint64(m.key.stage)))
}
