package search

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/search/internal/scoring"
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

func sweepRange(size uint64, unit int) (first, end uint64) {
	units := uint64(sweepUnits(size))
	return size * uint64(unit) / units, size * uint64(unit+1) / units
}

// sweep screens one slice of the space. Its memory does not depend on the space's size.
func (r *run) sweep(ctx context.Context, c *exploration, first, end uint64) (unitResult, error) {
	var result unitResult
	for start := first; start < end; start += sweepBatch {
		var sets []ciphers.Params
		for index := start; index < min(start+sweepBatch, end); index++ {
			if params := c.space.At(index); !c.space.Order(params) {
				sets = append(sets, params)
			}
		}
		scored, err := r.score(ctx, sets, scoring.Screening)
		if err != nil {
			return result, err
		}
		result.Best = best(append(result.Best, scored...), sweepScored)
		result.Evaluations += uint64(len(sets))
		c.noteScreened(scored)
		r.meter.within(float64(min(start+sweepBatch, end)-first) / float64(end-first))
	}
	return result, nil
}

// SweepTooLongError refuses a sweep that could not finish.
type SweepTooLongError struct {
	// Sets stops at the largest uint64.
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
	sets := strconv.FormatUint(e.Sets, 10)
	if e.Sets == math.MaxUint64 {
		sets, estimate = "more than 2^64", fmt.Sprintf("%.0e years", e.Seconds/year)
	}
	return fmt.Sprintf("sweeping %s sets would take about %s here, and %s: fix some sites, or use the genetic strategy", sets, estimate, limit)
}

// checkSweep times a few candidates if the sweep might be too long.
func (r *run) checkSweep(ctx context.Context, budget time.Duration) error {
	c := r.explorations[0]
	size := c.space.Size()
	if size > MaxCandidates {
		budget = 0
	} else if budget == 0 {
		return nil
	}
	sets := c.space.Sample(64)
	start := time.Now()
	if _, err := r.score(ctx, sets, scoring.Screening); err != nil {
		return err
	}
	seconds := time.Since(start).Seconds() / float64(len(sets)) * math.Exp2(min(c.space.Log2Size(), 1000))
	if seconds > budget.Seconds() {
		return &SweepTooLongError{size, seconds, budget}
	}
	return nil
}
