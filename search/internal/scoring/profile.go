package scoring

import (
	"context"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
)

// quickSamples are tried in turn on a round that is not scored: a bias found early needs no more.
var quickSamples = []uint64{1 << 12, 1 << 16}

// gradePasses gives the STS grade a share of the effort that follows the samples.
func gradePasses(samples uint64) int { return int(min(max(samples>>14, 8), 1024)) }

// Profile is how one form of one set diffuses.
type Profile struct {
	Rounds []diffusion.Summary // from round 1
	// FirstCleanRound is 0 if the form's last round is still biased.
	FirstCleanRound int
	STS, Score      Estimate
}

// Profile measures one form of one set on the inputs of seed. It tells progress of the samples counted.
func (t Target) Profile(ctx context.Context, params ciphers.Params, samples uint64, seed diffusion.Seed, jobs int, progress func(uint64)) (Profile, error) {
	var p Profile
	kernels := Parametric(t.Form, params)
	for round := 1; round <= t.Form.MaxRounds && (p.FirstCleanRound == 0 || round <= t.Round+1); round++ {
		e, err := t.Experiment(kernels, round, seed)
		if err != nil {
			return p, err
		}
		e.Progress = progress
		probes := quickSamples
		if round == t.Round || round == t.Round+1 {
			probes = nil
		}
		summary, err := measureUntilBiased(ctx, e, probes, samples, jobs)
		if err != nil {
			return p, err
		}
		p.Rounds = append(p.Rounds, summary)
		if p.FirstCleanRound == 0 && summary.Clean() {
			p.FirstCleanRound = round
		}
		if round == t.Round {
			if p.STS, err = (SteppingStream{t.Form, e.Kernel, seed}).score(gradePasses(samples)); err != nil {
				return p, err
			}
		}
	}
	scored, guard := p.Rounds[t.Round-1], p.Rounds[t.Round]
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
