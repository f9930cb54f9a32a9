package search

import (
	"context"
	"fmt"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/numeric"
	"github.com/drtsearch/drtsearch/internal/parallel"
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

// scorer is a judge with a cache. Its batches are journalled under name and
// their number, which a repeated run reaches in the same order.
type scorer struct {
	*run
	name    string
	store   Store
	batches int
	cache   map[scoreKey]float64
}

func (r *run) newScorer(name string, store Store) *scorer {
	return &scorer{run: r, name: name, store: store, cache: map[scoreKey]float64{}}
}

func (s *scorer) key(params ciphers.Params, target int, st stage) scoreKey {
	return scoreKey{target, st, genesOf(params, s.targets[target].form.Sites)}
}

func (s *scorer) judge(ctx context.Context, sets []ciphers.Params, st stage) ([]Candidate, error) {
	var missing []measurement
	for _, params := range sets {
		for target := range s.targets {
			key := s.key(params, target, st)
			if _, known := s.cache[key]; !known {
				s.cache[key], missing = 0, append(missing, measurement{key, params})
			}
		}
	}
	if len(missing) > 0 {
		s.batches++
		scores, err := memo(s.store, fmt.Sprintf("%s/batch/%d", s.name, s.batches), func() ([]float64, error) {
			return s.measure(ctx, missing)
		})
		if err != nil {
			return nil, err
		}
		if len(scores) != len(missing) {
			return nil, fmt.Errorf("the stored scores of %s belong to another search: start again in a new folder", s.name)
		}
		for i, m := range missing {
			s.cache[m.key] = scores[i]
		}
	}
	candidates := make([]Candidate, len(sets))
	for i, params := range sets {
		sum := 0.0
		for target := range s.targets {
			sum += s.cache[s.key(params, target, st)]
		}
		candidates[i] = Candidate{params, numeric.Round(sum / float64(len(s.targets)))}
	}
	return candidates, ctx.Err()
}

func (r *run) measure(ctx context.Context, measurements []measurement) ([]float64, error) {
	if r.config.Specialize == SpecializeAll {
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
