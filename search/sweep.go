package search

import (
	"context"
	"fmt"
	"time"

	"github.com/drtsearch/drtsearch/ciphers"
)

const (
	// A sweep screens every set, scores the best sweepScored, and refines the best sweepRefined of those.
	sweepScored  = 2048
	sweepRefined = 192

	// A unit is what a shard takes and the journal keeps. There are enough for
	// a cluster even in a small space, and none takes long to lose.
	leastSweepUnits = 64
	mostSetsPerUnit = 1 << 14
	sweepBatch      = 1024
)

func sweepUnits(size uint64) int {
	return int(max(min(size, leastSweepUnits), (size+mostSetsPerUnit-1)/mostSetsPerUnit))
}

// sweep screens one slice of the space. Its memory does not depend on the space's size.
func (r *run) sweep(ctx context.Context, c *campaign, unit int) (harvest, error) {
	size, units := c.space.size(), uint64(r.units(c))
	first, end := size*uint64(unit)/units, size*uint64(unit+1)/units
	var h harvest
	for start := first; start < end; start += sweepBatch {
		var sets []ciphers.Params
		for index := start; index < min(start+sweepBatch, end); index++ {
			if params := c.space.at(index); !c.space.order(params) {
				sets = append(sets, params)
			}
		}
		scored, err := r.judge(ctx, sets, screening)
		if err != nil {
			return h, err
		}
		h.Best = best(append(h.Best, scored...), sweepScored)
		h.Evaluations += uint64(len(sets))
		if len(c.leaders) == 0 {
			c.leaders = scored
		}
		r.meter.within(float64(min(start+sweepBatch, end)-first) / float64(end-first))
	}
	return h, nil
}

// SweepTooLongError refuses a sweep that could not finish.
type SweepTooLongError struct {
	Sets uint64
	// Seconds is the estimate on this machine, with the run's threads.
	Seconds float64
	// Budget is the limit that the estimate passes, or 0 if the space is over MaxCandidates.
	Budget time.Duration
}

func (e *SweepTooLongError) Error() string {
	const year = 365.25 * 24 * 3600
	estimate := fmt.Sprintf("%.0f years", e.Seconds/year)
	if e.Seconds < 2*year {
		estimate = (time.Duration(e.Seconds+1) * time.Second).String()
	}
	limit := fmt.Sprintf("the limit is %d sets", MaxCandidates)
	if e.Budget > 0 {
		limit = fmt.Sprintf("the time budget is %v", e.Budget)
	}
	return fmt.Sprintf("sweeping %d sets would take about %s here, and %s: fix some sites, or use the genetic strategy", e.Sets, estimate, limit)
}

// checkSweep times a few candidates if the sweep might be too long.
func (r *run) checkSweep(ctx context.Context, budget time.Duration) error {
	c := r.campaigns[0]
	size := c.space.size()
	if size > MaxCandidates {
		budget = 0
	} else if budget == 0 {
		return nil
	}
	sets := c.space.sample(64)
	start := time.Now()
	if _, err := r.judge(ctx, sets, screening); err != nil {
		return err
	}
	seconds := time.Since(start).Seconds() / float64(len(sets)) * float64(size)
	if seconds > budget.Seconds() {
		return &SweepTooLongError{size, seconds, budget}
	}
	return nil
}
