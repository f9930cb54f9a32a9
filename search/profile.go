package search

import (
	"context"
	"math"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
)

// probeSamples are tried in turn on a round that is not scored: a bias found early needs no more.
var probeSamples = []uint64{1 << 12, 1 << 16}

// gradePasses gives the STS grade a share of the effort that follows the samples.
func gradePasses(samples uint64) int { return int(min(max(samples>>14, 8), 1024)) }

// profile measures one form of one set on the inputs of seed.
func (t target) profile(ctx context.Context, params ciphers.Params, samples uint64, seed diffusion.Seed, jobs int) (Profile, error) {
	p, kernels := Profile{Form: t.form.Name}, parametric(t.form, params)
	for round := 1; round <= t.form.MaxRounds && (p.FirstCleanRound == 0 || round <= t.round+1); round++ {
		e, err := t.experiment(kernels, round, seed)
		if err != nil {
			return p, err
		}
		probes := probeSamples
		if round == t.round || round == t.round+1 {
			probes = nil
		}
		summary, err := measureUntilBiased(ctx, e, probes, samples, jobs)
		if err != nil {
			return p, err
		}
		p.Rounds = append(p.Rounds, Round{round, summary})
		if p.FirstCleanRound == 0 && summary.Clean() {
			p.FirstCleanRound = round
		}
		if round == t.round {
			if p.STS, err = (steppingStream{t.form, e.Kernel, seed}).score(gradePasses(samples)); err != nil {
				return p, err
			}
		}
	}
	scored, guard := p.Rounds[t.round-1], p.Rounds[t.round]
	p.Score = fitness(Estimate{scored.MeanSquare, scored.MeanSquareError}, scored.Peak, guard.Peak, p.STS)
	return p, nil
}

func measureUntilBiased(ctx context.Context, e diffusion.Experiment, probes []uint64, samples uint64, jobs int) (diffusion.Summary, error) {
	for _, probe := range probes {
		if probe >= samples {
			break
		}
		// Half as much again as the floor, so that probing adds no false alarms.
		if summary, err := e.Measure(ctx, probe, jobs); err != nil || summary.WorstBias > 1.5*summary.NoiseFloor {
			return summary, err
		}
	}
	return e.Measure(ctx, samples, jobs)
}

// meanScore averages the forms' scores, which were measured on independent inputs.
func meanScore(profiles []Profile) Estimate {
	var sum, spread float64
	for _, p := range profiles {
		sum, spread = sum+p.Score.Value, math.Hypot(spread, p.Score.Error)
	}
	return rounded(sum/float64(len(profiles)), spread/float64(len(profiles)))
}
