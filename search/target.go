package search

import (
	"context"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/parallel"
)

// target is a reduced form and the round at which it is scored.
type target struct {
	form  *ciphers.Form
	round int
	boost uint64 // multiplies the samples of every stage, for a form whose signal is faint
	flips []diffusion.Difference
}

func newTarget(form *ciphers.Form) target {
	return target{form, 1, 1, diffusion.SingleBits(len(form.Inputs), form.Flips)}
}

func (t target) experiment(kernels kernelSource, rounds int, seed diffusion.Seed) (diffusion.Experiment, error) {
	kernel, err := kernels(rounds)
	return diffusion.Experiment{Kernel: kernel, Inputs: t.form.Inputs, Outputs: t.form.Outputs, Differences: t.flips, Seed: seed}, err
}

const (
	pilotCandidates = 48
	// clearSignal is a mean square some ten times the screening noise. It leaves
	// room for the search to find sets well below the pilot's best.
	clearSignal = 3e-4
	// faintSignal is the least mean square that unboosted screening can rank.
	faintSignal  = 4e-4
	faintSamples = 2048
	maxBoost     = 8
)

// findTargets measures where to score each form: at the last round in which all
// of a pilot of random candidates still show a clear signal. One round more and
// good sets tie at noise. The pilot ignores the run's seed, so that scores of
// different runs can be compared.
func findTargets(ctx context.Context, cipher *ciphers.Cipher, kind Space, jobs int) ([]target, error) {
	pilot := spaceWith(cipher, kind, nil).sample(pilotCandidates)
	var targets []target
	for _, form := range cipher.Forms {
		t := newTarget(form)
		if err := t.settle(ctx, pilot, jobs); err != nil {
			return nil, err
		}
		targets = append(targets, t)
	}
	return targets, nil
}

func (t *target) settle(ctx context.Context, pilot []ciphers.Params, jobs int) error {
	round := 1
	for ; round < t.form.MaxRounds; round++ {
		least, err := t.leastMeanSquare(ctx, pilot, round, efforts[screening].samples, jobs)
		if err != nil {
			return err
		}
		if least < clearSignal {
			break
		}
		t.round = round
	}
	if round > 1 {
		return nil
	}
	// Even the first round is faint, so it takes more samples.
	least, err := t.leastMeanSquare(ctx, pilot, 1, faintSamples, jobs)
	for least*float64(t.boost) < faintSignal && t.boost < maxBoost {
		t.boost *= 2
	}
	return err
}

func (t target) leastMeanSquare(ctx context.Context, pilot []ciphers.Params, round int, samples uint64, jobs int) (float64, error) {
	meanSquares, err := parallel.Map(ctx, jobs, pilot, func(params ciphers.Params) (float64, error) {
		e, err := t.experiment(parametric(t.form, params), round, diffusion.Seed{}.Derive("pilot", 0))
		if err != nil {
			return 0, err
		}
		m := matrices.Get().(*diffusion.Matrix)
		defer matrices.Put(m)
		err = e.Count(ctx, m, samples)
		return m.MeanSquare(), err
	})
	return slices.Min(meanSquares), err
}
