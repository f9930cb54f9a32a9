package search

import (
	"context"
	"fmt"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/numeric"
	"github.com/drtsearch/drtsearch/internal/parallel"
	"github.com/drtsearch/drtsearch/internal/specialize"
)

// scoreKey identifies one measurement. It holds only the sites that the form
// depends on, so candidates that share those share the measurement.
type scoreKey struct {
	target int
	stage  stage
	genes  genes
}

// measurement is one form of one candidate, waiting to be scored.
type measurement struct {
	key    scoreKey
	params ciphers.Params
}

// judge is the run's judge. It keeps no journal, for a caller whose whole unit is stored.
func (r *run) judge(ctx context.Context, sets []ciphers.Params, s stage) ([]Candidate, error) {
	scores, err := r.scores(ctx, sets, s)
	if err != nil {
		return nil, err
	}
	return withScores(sets, scores), ctx.Err()
}

// journalledJudge stores each batch under name and its number, which a repeated run reaches in the same order.
func (r *run) journalledJudge(name string) judge {
	batches := 0
	return func(ctx context.Context, sets []ciphers.Params, s stage) ([]Candidate, error) {
		batches++
		scores, err := memo(r.store, fmt.Sprintf("%s/batch/%d", name, batches), func() ([]float64, error) {
			return r.scores(ctx, sets, s)
		})
		if err != nil {
			return nil, err
		}
		if len(scores) != len(sets) {
			return nil, fmt.Errorf("the stored scores of %s belong to another search: start again in a new folder", name)
		}
		return withScores(sets, scores), ctx.Err()
	}
}

func withScores(sets []ciphers.Params, scores []float64) []Candidate {
	candidates := make([]Candidate, len(sets))
	for i, params := range sets {
		candidates[i] = Candidate{params, scores[i]}
	}
	return candidates
}

// cacheLimit bounds the measurements that a run remembers. Forgetting costs only time.
const cacheLimit = 1 << 17

// scores returns each set's mean over the forms, and measures only what the cache lacks.
func (r *run) scores(ctx context.Context, sets []ciphers.Params, s stage) ([]float64, error) {
	if r.cache == nil || len(r.cache) > cacheLimit {
		r.cache = map[scoreKey]float64{}
	}
	var keys []scoreKey
	var missing []measurement
	for _, params := range sets {
		for i, t := range r.targets {
			key := scoreKey{i, s, genesOf(params, t.form.Sites)}
			keys = append(keys, key)
			if _, known := r.cache[key]; !known {
				r.cache[key], missing = 0, append(missing, measurement{key, params})
			}
		}
	}
	measured, err := r.measure(ctx, missing)
	if err != nil {
		r.cache = nil // it holds placeholders
		return nil, err
	}
	for i, m := range missing {
		r.cache[m.key] = measured[i]
	}
	means := make([]float64, 0, len(sets))
	for ofSet := range slices.Chunk(keys, len(r.targets)) {
		sum := 0.0
		for _, key := range ofSet {
			sum += r.cache[key]
		}
		means = append(means, numeric.Round(sum/float64(len(ofSet))))
	}
	return means, nil
}

func (r *run) measure(ctx context.Context, measurements []measurement) ([]float64, error) {
	if r.config.Specialize == SpecializeAll && len(measurements) > 0 && specialize.Available() {
		return r.measureCompiled(ctx, measurements)
	}
	return parallel.Map(ctx, r.jobs, measurements, func(m measurement) (float64, error) {
		return r.score(ctx, m, parametric(r.targets[m.key.target].form, m.params))
	})
}

func (r *run) score(ctx context.Context, m measurement, kernels kernelSource) (float64, error) {
	return r.targets[m.key.target].score(ctx, kernels, m.key.stage, r.stageSeed(m.key.stage))
}

// stageSeed differs between stages, so that luck at one is no help at the next.
func (r *run) stageSeed(s stage) diffusion.Seed { return r.seed.Derive("stage", uint64(s)) }
