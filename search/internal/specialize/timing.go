package specialize

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/numeric"
)

// The sets take short turns, so that a change in the machine's speed meets all
// alike. Each series of turns has a new process, and so new addresses.
const (
	timeSlice      = 250 * time.Microsecond
	turnsPerSeries = 16
	seriesCount    = 12

	// maxError is the largest standard error, as a share of the speed, at which timings are shown.
	maxError = 0.02
	// attempts is how often seriesCount more series are added, while the error is over that.
	attempts = 8
)

// Timing is the speed of one set's keystream, at the standard rounds and on 16 KiB buffers.
type Timing struct {
	BytesPerSecond float64 `json:"bytes_per_second"`
	// Relative is the speed over the reference set's, and Error its standard error.
	Relative float64 `json:"relative"`
	Error    float64 `json:"error"`
}

// Time compiles the sets, checks their code, and times each against sets[reference].
// It fails if the timings scatter.
func Time(ctx context.Context, c *ciphers.Cipher, sets []ciphers.Params, reference, jobs int) (timings []Timing, err error) {
	if timedBytes(c) == 0 {
		return nil, errors.New("the state is too large to time")
	}
	// A second copy of the reference shows how far equal code can seem to differ.
	b, err := Compile(ctx, c, append(slices.Clone(sets), sets[reference]), Options{Jobs: jobs})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, b.Close()) }()
	if err := b.Check(); err != nil {
		return nil, err
	}
	var all []series
	for range attempts {
		for range seriesCount {
			s, err := b.timeSeries()
			if err != nil {
				return nil, err
			}
			all = append(all, s)
		}
		if timings, err = summarize(all, reference); err == nil {
			break
		}
	}
	return timings, err
}

// series holds, for each set, the bytes a second of each turn.
type series [][]float64

// timeSeries keeps to one process. Two that took the sets in turn would each
// stay on a core, and lend that core's speed to half of the sets.
func (b *Batch) timeSeries() (speeds series, err error) {
	h, err := startHelper(b.ctx, b.module.Dir)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, h.stop()) }()
	speeds, out := make(series, len(b.sets)), make([]ciphers.Lanes, 1)
	for range turnsPerSeries {
		// A new order each turn spreads the effect of one set's code on the next.
		for _, i := range rand.Perm(len(speeds)) {
			if err := h.serve(request{action: actionTime, set: i, rounds: cmp.Or(b.cipher.Rounds, b.cipher.Forms[0].MaxRounds), out: out}); err != nil {
				return nil, err
			}
			runs, elapsed := binary.NativeEndian.Uint64(bytesOf(out)), time.Duration(binary.NativeEndian.Uint64(bytesOf(out)[8:]))
			speeds[i] = append(speeds[i], float64(runs*timedBytes(b.cipher))/elapsed.Seconds())
		}
	}
	return speeds, nil
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// relative is the median, over the turns, of a set's speed over the reference's in the same turn.
func (s series) relative(set, reference int) float64 {
	ratios := make([]float64, len(s[set]))
	for turn := range ratios {
		ratios[turn] = s[set][turn] / s[reference][turn]
	}
	return median(ratios)
}

// summarize averages the series, whose last set is the copy of the reference.
func summarize(all []series, reference int) ([]Timing, error) {
	timings := make([]Timing, len(all[0]))
	for set := range timings {
		var speeds, ratios []float64
		for _, s := range all {
			speeds, ratios = append(speeds, median(s[set])), append(ratios, s.relative(set, reference))
		}
		timings[set].BytesPerSecond = median(speeds)
		timings[set].Relative, timings[set].Error = numeric.MeanAndError(ratios)
	}
	timings, twin := timings[:len(timings)-1], timings[len(timings)-1]
	for set := range timings {
		t := &timings[set]
		if set != reference {
			t.Error = math.Hypot(t.Error, twin.Relative-1)
		}
		if !(t.Error <= maxError*t.Relative) {
			return nil, fmt.Errorf("the timings scatter by %.1f%%, and the limit is %.0f%%; an idle machine may do better", 100*t.Error/t.Relative, 100*maxError)
		}
	}
	return timings, nil
}
