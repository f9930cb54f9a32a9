package search

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/drtsearch/drtsearch/internal/memo"
	"github.com/drtsearch/drtsearch/internal/numeric"
	"github.com/drtsearch/drtsearch/search/internal/scoring"
	"github.com/drtsearch/drtsearch/search/internal/space"
)

// Selection is the outcome of a strategy, before anything is measured on fresh
// inputs. Its scores flatter the winners, and serve to compare strategies.
type Selection struct {
	// Candidates are best first.
	Candidates []Candidate `json:"-"`
	// Evaluations counts the candidates screened, summed over the islands.
	Evaluations uint64 `json:"evaluations"`
	SpaceSize   uint64 `json:"space_size"`
	// Convergence has one point a generation. A sweep has none.
	Convergence []Point `json:"convergence"`
}

// Point is the state of the search after some generations.
type Point struct {
	Evaluations uint64  `json:"evaluations"`
	Best        float64 `json:"best"`
	Mean        float64 `json:"mean"` // of the islands' best scores
}

// exploration is one strategy at work on one space: the search proper, or its control.
type exploration struct {
	name     string
	space    space.Space
	strategy Strategy
	// leaders are the best so far, kept for an interruption.
	leaders []Candidate
	// screened are the best by the first stage alone, for an interruption before there are leaders.
	screened []Candidate
	// deadline ends the time budget of the islands that this process has started.
	deadline time.Time
}

func (c *exploration) noteScreened(scored []Candidate) {
	if len(c.leaders) == 0 {
		c.screened = best(append(c.screened, scored...), interruptedFinalists)
	}
}

// unitResult is the outcome of one island, or of one slice of a sweep.
type unitResult struct {
	Best        []Candidate `json:"best"`
	Evaluations uint64      `json:"evaluations"`
	History     []Point     `json:"history,omitempty"`
}

func (r *run) units(c *exploration) int {
	if c.strategy == Exhaustive {
		return sweepUnits(c.space.Size())
	}
	return r.config.Islands
}

func (r *run) computeUnit(ctx context.Context, c *exploration, unit int) (unitResult, error) {
	defer r.meter.step(c.name, r.explorationCost(c)/float64(r.units(c)))()
	key := memo.Key{Name: r.scoredScope() + "/space=" + memo.Digest(c.space.Choices), Former: fmt.Sprintf("%s/%d", c.name, unit)}
	if c.strategy == Exhaustive {
		first, end := sweepRange(c.space.Size(), unit)
		key.Name += fmt.Sprintf("/sweep=%d-%d", first, end)
		return memo.Get(r.store, key, func() (unitResult, error) { return r.sweep(ctx, c, first, end) })
	}
	key.Name += fmt.Sprintf("/%s/%s/population=%d/generations=%d/budget=%v/island=%d",
		c.name, c.strategy, r.config.Population, r.config.Generations, r.islandBudget(), unit)
	return memo.Get(r.store, key, func() (unitResult, error) { return r.evolve(ctx, c, key.Former, unit) })
}

func (r *run) islandBudget() time.Duration {
	return r.config.Budget / time.Duration(len(r.explorations)*r.config.Islands)
}

func (r *run) evolve(ctx context.Context, c *exploration, former string, number int) (result unitResult, _ error) {
	if r.config.Budget > 0 {
		// An island pays for the overrun of those before it, and may then not start. The first always does.
		first := c.deadline.IsZero()
		if first {
			c.deadline = time.Now()
		}
		if c.deadline = c.deadline.Add(r.islandBudget()); !first && isPast(c.deadline) {
			return result, ctx.Err()
		}
	}
	progress := func(s scoring.Stage, latest []Candidate, fraction float64) {
		if s == scoring.Screening {
			c.noteScreened(latest)
		} else {
			fraction++
		}
		r.meter.within((float64(len(result.History)) + fraction/childCost) / float64(r.config.Generations))
	}
	p := island{
		space: c.space, score: r.storedScores(former, c.deadline, progress), blind: c.strategy == Random, seen: map[space.Key]bool{},
		random: rand.New(rand.NewChaCha8(r.scorer.Seed.Derive(c.name, uint64(number)))),
	}
	for range r.config.Generations {
		if err := cmp.Or(ctx.Err(), p.advance(ctx, r.config.Population)); err != nil {
			return result, err
		}
		result.Best, result.Evaluations = p.parents, p.evaluations
		result.History = append(result.History, Point{Evaluations: p.evaluations, Best: p.parents[0].Score})
		if c.leaders = best(append(c.leaders, p.parents...), parentCount); isPast(c.deadline) {
			break
		}
	}
	return result, nil
}

// refinedPerFinalist is how many candidates compete at the last stage for each place among the finalists.
const refinedPerFinalist = 3

// selectBest runs or reads all units of an exploration, and refines their best.
func (r *run) selectBest(ctx context.Context, c *exploration, finalists int) (Selection, error) {
	selection := Selection{SpaceSize: c.space.Size()}
	var pool []Candidate
	var histories [][]Point
	for unit := range r.units(c) {
		found, err := r.computeUnit(ctx, c, unit)
		if err != nil {
			return selection, err
		}
		pool = best(append(pool, found.Best...), sweepScored)
		c.leaders = append(c.leaders[:0], pool...)
		selection.Evaluations += found.Evaluations
		if found.History != nil {
			histories = append(histories, found.History)
		}
	}
	selection.Convergence = sideBySide(histories)

	defer r.meter.step(c.name, r.refiningCost(c, finalists))()
	var err error
	if selection.Candidates, err = r.refine(ctx, c, pool, finalists); err == nil {
		c.leaders = selection.Candidates
	}
	return selection, err
}

// refine takes the best of all units, best first, through the remaining stages.
func (r *run) refine(ctx context.Context, c *exploration, pool []Candidate, finalists int) (_ []Candidate, err error) {
	score := r.storedScores(c.name+"/refine", time.Time{}, func(_ scoring.Stage, _ []Candidate, fraction float64) { r.meter.within(fraction) })
	var groups [][]int
	switch c.strategy {
	case Exhaustive:
		pool, err = score.promote(ctx, pool, scoring.Scoring)
	case Genetic:
		groups = independentGroups(r.scorer.Cipher.Forms)
		pool, err = score.recombine(ctx, pool, groups, scoring.Scoring)
	}
	if err != nil {
		return nil, err
	}
	if pool, err = score.promote(ctx, best(pool, refinedCount(c, finalists)), scoring.Refining); err != nil {
		return nil, err
	}
	return score.recombine(ctx, pool, groups, scoring.Refining)
}

func refinedCount(c *exploration, finalists int) int {
	if c.strategy == Exhaustive {
		return max(sweepRefined, refinedPerFinalist*finalists)
	}
	return refinedPerFinalist * max(finalists, 2)
}

// sideBySide joins the islands' histories as if they had run in step.
func sideBySide(histories [][]Point) []Point {
	generations := 0
	for _, history := range histories {
		generations = max(generations, len(history))
	}
	joined := make([]Point, generations)
	for generation := range joined {
		point := &joined[generation]
		for i, history := range histories {
			latest := history[min(generation, len(history)-1)]
			if i == 0 || latest.Best < point.Best {
				point.Best = latest.Best
			}
			point.Evaluations += latest.Evaluations
			point.Mean += latest.Best
		}
		point.Mean = numeric.Round(point.Mean / float64(len(histories)))
	}
	return joined
}
