package scoring

import (
	"context"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/internal/parallel"
	"github.com/drtsearch/drtsearch/search/internal/space"
)

// Target is a reduced form and the round at which it is scored.
type Target struct {
	Form  *ciphers.Form
	Round int
	Boost uint64 // multiplies the samples of every stage, for a form whose signal is faint
	Flips []diffusion.Difference
}

// NewTarget returns a form's target before its round is chosen.
func NewTarget(form *ciphers.Form) Target {
	return Target{form, 1, 1, diffusion.SingleBits(len(form.Inputs), form.Flips)}
}

// Experiment flips each scored bit in turn.
func (t Target) Experiment(kernels KernelSource, rounds int, seed diffusion.Seed) (diffusion.Experiment, error) {
	kernel, err := kernels(rounds)
	return diffusion.Experiment{Kernel: kernel, Inputs: t.Form.Inputs, Outputs: t.Form.Outputs, Differences: t.Flips, Seed: seed}, err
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

// FindTargets measures where to score each form: at the last round in which all
// of a pilot of random candidates still show a clear signal. One round more and
// good sets tie at noise. The pilot ignores the run's seed, so that scores of
// different runs can be compared.
func FindTargets(ctx context.Context, cipher *ciphers.Cipher, operators []drt.Op, jobs int) ([]Target, error) {
	pilot := space.Pilot(cipher, operators, pilotCandidates)
	var targets []Target
	for _, form := range cipher.Forms {
		t := NewTarget(form)
		if err := t.chooseRound(ctx, pilot, jobs); err != nil {
			return nil, err
		}
		targets = append(targets, t)
	}
	return targets, nil
}

func (t *Target) chooseRound(ctx context.Context, pilot []ciphers.Params, jobs int) error {
	round := 1
	for ; round < t.Form.MaxRounds; round++ {
		least, err := t.leastMeanSquare(ctx, pilot, round, efforts[Screening].samples, jobs)
		if err != nil {
			return err
		}
		if least < clearSignal {
			break
		}
		t.Round = round
	}
	if round > 1 {
		return nil
	}
	// Even the first round is faint, so it takes more samples.
	least, err := t.leastMeanSquare(ctx, pilot, 1, faintSamples, jobs)
	for least*float64(t.Boost) < faintSignal && t.Boost < maxBoost {
		t.Boost *= 2
	}
	return err
}

func (t Target) leastMeanSquare(ctx context.Context, pilot []ciphers.Params, round int, samples uint64, jobs int) (float64, error) {
	meanSquares, err := parallel.Map(ctx, jobs, pilot, func(params ciphers.Params) (float64, error) {
		e, err := t.Experiment(Parametric(t.Form, params), round, diffusion.Seed{}.Derive("pilot", 0))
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
