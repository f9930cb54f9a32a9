package search

import (
	"context"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/drtsearch/drtsearch/internal/numeric"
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

// campaign is one strategy at work on one space: the search proper, or its control.
type campaign struct {
	name     string
	space    space
	strategy Strategy
	// leaders are the best so far, kept for an interruption.
	leaders []Candidate
}

// harvest is what one unit of a campaign, an island or a slice of a sweep, hands on.
type harvest struct {
	Best        []Candidate `json:"best"`
	Evaluations uint64      `json:"evaluations"`
	History     []Point     `json:"history,omitempty"`
}

func (r *run) units(c *campaign) int {
	if c.strategy == Exhaustive {
		return sweepUnits(c.space.size())
	}
	return r.config.Islands
}

func (r *run) computeUnit(ctx context.Context, c *campaign, unit int) (harvest, error) {
	name := fmt.Sprintf("%s/%d", c.name, unit)
	defer r.meter.step(c.name, r.campaignCost(c)/float64(r.units(c)))()
	return memo(r.store, name, func() (harvest, error) {
		if c.strategy == Exhaustive {
			return r.sweep(ctx, c, unit)
		}
		return r.evolve(ctx, c, name, unit)
	})
}

func (r *run) evolve(ctx context.Context, c *campaign, name string, number int) (harvest, error) {
	p := island{
		space: c.space, judge: r.journalledJudge(name), blind: c.strategy == Random, seen: map[genes]bool{},
		random: rand.New(rand.NewChaCha8(r.seed.Derive(c.name, uint64(number)))),
	}
	deadline := time.Now().Add(r.config.Budget / time.Duration(len(r.campaigns)*r.config.Islands))
	var h harvest
	for generation := range r.config.Generations {
		if r.config.Budget > 0 && generation > 0 {
			// The clock's answer is journalled, so that a resumed run repeats it.
			late, err := memo(r.store, fmt.Sprintf("%s/late/%d", name, generation), func() (bool, error) {
				return time.Now().After(deadline), nil
			})
			if late || err != nil {
				return h, err
			}
		}
		if err := p.advance(ctx, r.config.Population); err != nil {
			return h, err
		}
		h.Best, h.Evaluations = p.parents, uint64(len(p.seen))
		h.History = append(h.History, Point{Evaluations: h.Evaluations, Best: p.parents[0].Score})
		c.leaders = best(append(c.leaders, p.parents...), parentCount)
		r.meter.within(float64(generation+1) / float64(r.config.Generations))
	}
	return h, nil
}

// refinedPerFinalist is how many candidates compete at the last stage for each place among the finalists.
const refinedPerFinalist = 3

// selectBest runs or reads all units of a campaign, and refines their best.
func (r *run) selectBest(ctx context.Context, c *campaign, finalists int) (Selection, error) {
	selection := Selection{SpaceSize: c.space.size()}
	var pool []Candidate
	var histories [][]Point
	for unit := range r.units(c) {
		h, err := r.computeUnit(ctx, c, unit)
		if err != nil {
			return selection, err
		}
		pool = best(append(pool, h.Best...), sweepScored)
		c.leaders = append(c.leaders[:0], pool...)
		selection.Evaluations += h.Evaluations
		if h.History != nil {
			histories = append(histories, h.History)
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

// refine takes the best of all units, best first, up the remaining stages.
func (r *run) refine(ctx context.Context, c *campaign, pool []Candidate, finalists int) (_ []Candidate, err error) {
	judge := r.journalledJudge(c.name + "/refine")
	var groups [][]int
	switch c.strategy {
	case Exhaustive:
		pool, err = judge.promote(ctx, pool, scoring)
	case Genetic:
		groups = independentGroups(r.cipher.Forms)
		pool, err = judge.recombine(ctx, pool, groups, scoring)
	}
	if err != nil {
		return nil, err
	}
	if pool, err = judge.promote(ctx, best(pool, refinedCount(c, finalists)), refining); err != nil {
		return nil, err
	}
	return judge.recombine(ctx, pool, groups, refining)
}

func refinedCount(c *campaign, finalists int) int {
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
