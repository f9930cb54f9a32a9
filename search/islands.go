package search

import (
	"cmp"
	"context"
	"math/rand/v2"
	"time"

	"github.com/drtsearch/drtsearch/internal/numeric"
	"github.com/drtsearch/drtsearch/search/internal/scoring"
	"github.com/drtsearch/drtsearch/search/internal/space"
)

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
