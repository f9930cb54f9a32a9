package search

import (
	"context"
	"errors"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/memo"
	"github.com/drtsearch/drtsearch/search/internal/specialize"
)

// addCosts gives each row its Cost, or else says why not. No failure here costs the table more than those columns.
func (r *run) addCosts(ctx context.Context, rows []Row, original int) error {
	defer r.meter.step("compiling and timing", 0)()
	sets := make([]ciphers.Params, len(rows))
	for i, row := range rows {
		sets[i] = row.Params
	}
	timings, err := r.timings(ctx, sets, original)
	switch {
	case err != nil && ctx.Err() != nil:
		return errors.New("the timing was interrupted")
	case err != nil:
		return err
	case len(timings) != len(rows):
		return errOtherRun
	}
	for i, t := range timings {
		rows[i].Cost = &Cost{t.BytesPerSecond, t.Relative, t.Error, relativeRounds(rows[i], rows[original]) / t.Relative}
	}
	return nil
}

func (r *run) timings(ctx context.Context, sets []ciphers.Params, original int) ([]specialize.Timing, error) {
	// Format 1 kept bytes a second alone.
	speeds, found, err := memo.Find[[]float64](r.store, memo.Key{Former: "speeds"})
	if found && len(speeds) == len(sets) {
		timings := make([]specialize.Timing, len(speeds))
		for i, speed := range speeds {
			timings[i] = specialize.Timing{BytesPerSecond: speed, Relative: speed / speeds[original]}
		}
		return timings, err
	}
	return memo.Get(r.store, memo.Key{Name: r.scope + "/timings/sets=" + memo.Digest(sets)}, func() ([]specialize.Timing, error) {
		return specialize.Time(ctx, r.scorer.Cipher, sets, original, r.scorer.Jobs)
	})
}

// relativeRounds is the mean, over the forms, of the first clean round over the original's.
func relativeRounds(row, original Row) float64 {
	sum := 0.0
	for i, profile := range row.Forms {
		if profile.FirstCleanRound == 0 || original.Forms[i].FirstCleanRound == 0 {
			return 0
		}
		sum += float64(profile.FirstCleanRound) / float64(original.Forms[i].FirstCleanRound)
	}
	return sum / float64(len(row.Forms))
}
