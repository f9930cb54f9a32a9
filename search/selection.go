package search

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/memo"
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
	// SpaceSize stops at the largest uint64. Only then is Log2SpaceSize set.
	SpaceSize     uint64  `json:"space_size"`
	Log2SpaceSize float64 `json:"log2_space_size,omitempty"`
	// Swept is set if every set was screened, as in a small space whatever the strategy.
	Swept bool `json:"swept,omitempty"`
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
	// small marks a sweep that stands in for the islands.
	small bool
	// leaders are the best so far, kept for an interruption.
	leaders []Candidate
	// screened are the best by the first stage alone, for an interruption before there are leaders.
	screened []Candidate
	// pool has the best sets of all units, from which a retry starts.
	pool []ciphers.Params
	// deadline ends the time budget of the islands that this process has started.
	deadline time.Time
}

func (c *exploration) newSelection() Selection {
	s := Selection{SpaceSize: c.space.Size(), Swept: c.strategy == Exhaustive, Convergence: []Point{}}
	if s.SpaceSize == math.MaxUint64 {
		s.Log2SpaceSize = c.space.Log2Size()
	}
	return s
}

// formerKey is where format 1 kept a part of the exploration. It had islands in a small space, whose records are of no use.
func (c *exploration) formerKey(part string) string {
	if c.small {
		return "swept"
	}
	return c.name + "/" + part
}

func (c *exploration) noteScreened(scored []Candidate) {
	if len(c.leaders) == 0 {
		c.screened = best(append(c.screened, scored...), interruptedFinalists)
	}
}

// unitResult is the outcome of one island, or of one slice of a sweep.
type unitResult struct {
	Best        []Candidate `json:"-"`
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
	key := memo.Key{Name: r.scoredScope() + "/space=" + memo.Digest(c.space.Choices), Former: c.formerKey(strconv.Itoa(unit))}
	if c.strategy == Exhaustive {
		first, end := sweepRange(c.space.Size(), unit)
		key.Name += fmt.Sprintf("/sweep=%d-%d", first, end)
		return r.storedUnit(key, func() (unitResult, error) { return r.sweep(ctx, c, first, end) })
	}
	key.Name += fmt.Sprintf("/%s/%s/population=%d/generations=%d/budget=%v/island=%d",
		c.name, c.strategy, r.config.Population, r.config.Generations, r.islandBudget(), unit)
	return r.storedUnit(key, func() (unitResult, error) { return r.evolve(ctx, c, key.Former, unit) })
}

// storedUnit keeps the sets as text, which only the cipher can read back at the right width.
func (r *run) storedUnit(key memo.Key, compute func() (unitResult, error)) (unitResult, error) {
	type storedCandidate struct {
		Params string  `json:"params"`
		Score  float64 `json:"score"`
	}
	type storedUnitResult struct {
		unitResult
		Best []storedCandidate `json:"best"`
	}
	stored, err := memo.Get(r.store, key, func() (s storedUnitResult, err error) {
		s.unitResult, err = compute()
		for _, c := range s.unitResult.Best {
			s.Best = append(s.Best, storedCandidate{c.Params.String(), c.Score})
		}
		return s, err
	})
	result := unitResult{Best: make([]Candidate, len(stored.Best)), Evaluations: stored.Evaluations, History: stored.History}
	for i := 0; i < len(stored.Best) && err == nil; i++ {
		result.Best[i].Score = stored.Best[i].Score
		result.Best[i].Params, err = r.scorer.Cipher.ParseParams(stored.Best[i].Params)
	}
	return result, err
}

// refinedPerFinalist is how many candidates compete at the last stage for each place among the finalists.
const refinedPerFinalist = 3

// selectBest runs or reads all units of an exploration, and refines their best.
func (r *run) selectBest(ctx context.Context, c *exploration, finalists int) (Selection, error) {
	selection := c.newSelection()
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
	selection.Convergence, c.pool = sideBySide(histories), paramsOf(pool)

	defer r.meter.step(c.name, r.refiningCost(c, finalists))()
	var err error
	if selection.Candidates, err = r.refine(ctx, c, pool, finalists); err == nil {
		c.leaders = selection.Candidates
	}
	return selection, err
}

// refine takes the best of all units, best first, through the remaining stages.
func (r *run) refine(ctx context.Context, c *exploration, pool []Candidate, finalists int) (_ []Candidate, err error) {
	score := r.storedScores(c.formerKey("refine"), time.Time{}, func(_ scoring.Stage, _ []Candidate, fraction float64) { r.meter.within(fraction) })
	var groups [][]int
	switch c.strategy {
	case Exhaustive:
		pool, err = score.promote(ctx, best(pool, r.scoredCount(c)), scoring.Scoring)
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

// scoredCount is how many sets of a sweep get the whole fitness. A small one spends no more on that than the islands would.
func (r *run) scoredCount(c *exploration) int {
	if c.small {
		return min(sweepScored, int(c.space.Size()), max(r.config.candidates()/promotedShare, refinedCount(c, r.finalists(c))))
	}
	return sweepScored
}

func refinedCount(c *exploration, finalists int) int {
	if c.strategy == Exhaustive && !c.small {
		return max(sweepRefined, refinedPerFinalist*finalists)
	}
	return refinedPerFinalist * max(finalists, 2)
}
