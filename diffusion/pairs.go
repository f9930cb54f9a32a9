package diffusion

import (
	"context"
	"fmt"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion/internal/counter"
)

// WorstPair finds the most biased XOR of two output bits, over every pair and
// every difference. The cost grows with the square of the output, so it suits a
// few differences. Samples are rounded up to a multiple of 64.
func (e Experiment) WorstPair(ctx context.Context, samples int) (Peak, error) {
	if err := e.validate(); err != nil {
		return Peak{}, err
	}
	if len(e.Differences) == 0 {
		return Peak{}, errNoDifference
	}
	if samples < 1 {
		return Peak{}, fmt.Errorf("the number of samples must be at least 1, not %d", samples)
	}
	words, columns := (samples+63)/64, e.Columns()
	n := uint64(64 * words)
	inputs := make([]ciphers.Lanes, words*batchesPerWord*len(e.Inputs))
	plain := make([]ciphers.Lanes, words*batchesPerWord*e.Outputs)
	flipped := make([]ciphers.Lanes, len(plain))
	e.fill(inputs, new(generator).seed(e.Seed))
	e.Kernel.Apply(plain, inputs, make(Difference, len(e.Inputs)))

	peak := Peak{Samples: n, WorstBias: -1, NoiseFloor: e.noiseFloor(len(e.Differences)*columns*(columns-1)/2, n)}
	sliced := make([]uint64, columns*words) // one run of words for each output bit
	for _, difference := range e.Differences {
		if err := ctx.Err(); err != nil {
			return Peak{}, err
		}
		e.Kernel.Apply(flipped, inputs, difference)
		e.slice(sliced, plain, flipped)
		worst, worstFirst, worstSecond := uint64(0), 1, 0
		for first := range columns {
			for second := range first {
				if x := counter.Excess(n, counter.Distance(sliced[first*words:][:words], sliced[second*words:][:words])); x > worst {
					worst, worstFirst, worstSecond = x, first, second
				}
			}
		}
		if bias := float64(worst) / float64(n); bias > peak.WorstBias {
			peak.WorstBias, peak.WorstCell = bias, e.cell(difference, worstSecond, worstFirst)
		}
	}
	return peak, nil
}

// batchesPerWord is how many batches give one bit each to the 64 of a number.
const batchesPerWord = 64 / ciphers.LaneCount

// slice gives each output bit a run of numbers, with a bit for each sample in which a and b differ there.
func (e Experiment) slice(sliced []uint64, a, b []ciphers.Lanes) {
	words, used := len(sliced)/e.Columns(), e.laneBits()
	for output := range e.Outputs {
		for word := range words {
			var rows [32]uint64
			for batch := range batchesPerWord {
				at := (word*batchesPerWord+batch)*e.Outputs + output
				x, y, to := &a[at], &b[at], (*[8]uint64)(rows[8*batch:])
				for i := range to {
					to[i] = uint64(x[2*i]^y[2*i]) | uint64(x[2*i+1]^y[2*i+1])<<32
				}
			}
			transpose(&rows)
			for bit, row := range rows[:used] {
				sliced[(used*output+bit)*words+word] = row
			}
		}
	}
}

// transpose turns two squares of 32×32 bits that lie side by side.
func transpose(rows *[32]uint64) {
	for shift, mask := 16, uint64(0x0000ffff0000ffff); shift > 0; shift, mask = shift/2, mask^mask<<(shift/2) {
		for i := 0; i < len(rows); i = (i + shift + 1) &^ shift {
			low, high := &rows[i&31], &rows[(i+shift)&31]
			swap := (*low>>(shift&31) ^ *high) & mask
			*low, *high = *low^swap<<(shift&31), *high^swap
		}
	}
}
