package scoring

import (
	"context"
	"fmt"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/internal/parallel"
	"github.com/drtsearch/drtsearch/search/internal/space"
)

const (
	pilotCandidates = 48
	// clearSignal is a mean square some ten times the screening noise. It leaves
	// room for the search to find sets well below the pilot's best.
	clearSignal = 3e-4
	// faintSignal is the least mean square that unboosted screening can rank.
	faintSignal  = 4e-4
	faintSamples = 2048
	maxBoost     = 8
	// usualCells is the size of Salsa20's matrix, for whose noise the stages have their samples.
	usualCells = 1 << 16
)

// NothingToRankError explains why no round of a design tells parameter sets apart.
type NothingToRankError string

func (e NothingToRankError) Error() string { return string(e) }

// pilot measures a few random candidates.
type pilot struct {
	sets []ciphers.Params
	jobs int
}

// FindTargets measures where to score each form: at the last round in which all
// of a pilot of random candidates still show a clear signal. One round more and
// good sets tie at noise. The pilot ignores the run's seed, so that scores of
// different runs can be compared.
//
// With a NothingToRankError it still returns targets, at round 1.
func FindTargets(ctx context.Context, cipher *ciphers.Cipher, operators []drt.Op, jobs int) ([]Target, error) {
	p := pilot{space.Pilot(cipher, operators, pilotCandidates), jobs}
	targets := make([]Target, len(cipher.Forms))
	for i, form := range cipher.Forms {
		targets[i] = NewTarget(form)
		choose := p.chooseRound
		if cipher.Design() != nil {
			choose, targets[i].Work = p.chooseDesignRound, Work(form)
		}
		if err := choose(ctx, &targets[i]); err != nil {
			return targets, err
		}
	}
	return targets, nil
}

func (p pilot) chooseRound(ctx context.Context, t *Target) error {
	if found, err := p.lastClearRound(ctx, t, clearSignal); found || err != nil {
		return err
	}
	// Even the first round is faint, so it takes more samples.
	squares, err := p.meanSquares(ctx, *t, 1, faintSamples)
	for squares[0]*float64(t.Boost) < faintSignal && t.Boost < maxBoost {
		t.Boost *= 2
	}
	return err
}

func (p pilot) lastClearRound(ctx context.Context, t *Target, signal float64) (found bool, err error) {
	for round := 1; round < t.Form.MaxRounds; round++ {
		squares, err := p.meanSquares(ctx, *t, round, efforts[Screening].samples*t.Boost)
		if err != nil || squares[0] < signal {
			return found, err
		}
		t.Round, found = round, true
	}
	return found, nil
}

// chooseDesignRound is chooseRound for a form of any size, of which nothing is known.
func (p pilot) chooseDesignRound(ctx context.Context, t *Target) error {
	shape := diffusion.OfForm(t.Form, nil, t.sampled, diffusion.Seed{})
	for uint64(len(t.sampled)*shape.Columns())*t.Boost*t.Boost < usualCells && t.Boost < maxBoost {
		t.Boost *= 2
	}
	samples, last := efforts[Screening].samples*t.Boost, t.Form.MaxRounds
	signal := max(clearSignal, 10*shape.MeanSquareNoise(samples))

	// One set that fades settles this, and most designs need to try only the first.
	squares, err := pilot{p.sets[:1], 1}.meanSquares(ctx, *t, last, samples)
	if err == nil && squares[0] >= signal {
		if squares, err = p.meanSquares(ctx, *t, last, samples); err == nil && squares[0] >= signal {
			return p.neverFades(ctx, *t)
		}
	}
	if err != nil {
		return err
	}
	if found, err := p.lastClearRound(ctx, t, signal); found || err != nil {
		return err
	}
	t.Boost = maxBoost
	if squares, err = p.meanSquares(ctx, *t, 1, faintSamples); err != nil || last > 1 && squares[len(squares)/2] > 4*shape.MeanSquareNoise(faintSamples) {
		return err
	}
	return NothingToRankError("there is nothing to rank: the bias fades within one round, so a table would order the sets by noise. " +
		"Let Round do a smaller part of the work, and have more rounds")
}

func (p pilot) neverFades(ctx context.Context, t Target) error {
	e, err := t.sampledExperiment(Parametric(t.Form, p.sets[0]), t.Form.MaxRounds, diffusion.Seed{})
	if err != nil {
		return err
	}
	var m diffusion.Matrix
	if err := e.Count(ctx, &m, faintSamples); err != nil {
		return err
	}
	peak := e.Peak(&m)
	return NothingToRankError(fmt.Sprintf("there is nothing to rank: the bias never fades. After round %d, the last that can be measured, "+
		"all of %d random parameter sets still show it; with %v, flipping %s (word:bit) has bias %.2f. "+
		"Look for words that never mix, for rounds with no addition or other nonlinear step, or for too few Rounds. drtsearch eval shows it round by round",
		t.Form.MaxRounds, len(p.sets), p.sets[0], peak.WorstCell, peak.WorstBias))
}

// meanSquares returns the candidates' mean squares in rising order.
func (p pilot) meanSquares(ctx context.Context, t Target, round int, samples uint64) ([]float64, error) {
	squares, err := parallel.Map(ctx, p.jobs, p.sets, func(params ciphers.Params) (float64, error) {
		e, err := t.sampledExperiment(Parametric(t.Form, params), round, diffusion.Seed{}.Derive("pilot", 0))
		if err != nil {
			return 0, err
		}
		m := matrices.Get().(*diffusion.Matrix)
		defer matrices.Put(m)
		err = e.Count(ctx, m, samples)
		return e.MeanSquare(m), err
	})
	slices.Sort(squares)
	return squares, err
}
