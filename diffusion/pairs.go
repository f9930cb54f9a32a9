package diffusion

import (
	"context"
	"fmt"
	"math/bits"
	"math/rand/v2"

	"github.com/drtsearch/drtsearch/ciphers"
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
	const batchesPerWord = 64 / ciphers.LaneCount
	words, columns := (samples+63)/64, e.Columns()
	n := uint64(64 * words)
	inputs := make([]ciphers.Lanes, words*batchesPerWord*len(e.Inputs))
	plain := make([]ciphers.Lanes, words*batchesPerWord*e.Outputs)
	flipped := make([]ciphers.Lanes, len(plain))
	e.fill(inputs, rand.NewChaCha8(e.Seed))
	e.Kernel.Apply(plain, inputs, make(Difference, len(e.Inputs)))

	peak := Peak{Samples: n, WorstBias: -1, NoiseFloor: e.noiseFloor(len(e.Differences)*columns*(columns-1)/2, n)}
	sliced := make([]uint64, columns*words) // one run of words for each output bit
	for _, difference := range e.Differences {
		if err := ctx.Err(); err != nil {
			return Peak{}, err
		}
		e.Kernel.Apply(flipped, inputs, difference)
		clear(sliced)
		for i := range plain {
			batch, word := i/e.Outputs, i%e.Outputs
			differing := differingLanes(&plain[i], &flipped[i])
			for bit, lanes := range differing[:e.laneBits()] {
				sliced[(e.laneBits()*word+bit)*words+batch/batchesPerWord] |= uint64(lanes) << (batch % batchesPerWord * ciphers.LaneCount)
			}
		}
		for first := range columns {
			for second := range first {
				count := distance(sliced[first*words:][:words], sliced[second*words:][:words])
				if bias := float64(excess(n, count)) / float64(n); bias > peak.WorstBias {
					peak.WorstBias, peak.WorstCell = bias, e.cell(difference, second, first)
				}
			}
		}
	}
	return peak, nil
}

// differingLanes gives, for each bit, the set of lanes in which a and b differ there.
func differingLanes(a, b *ciphers.Lanes) (lanes [32]uint16) {
	var rows ciphers.Lanes
	for i := range rows {
		rows[i] = a[i] ^ b[i]
	}
	// Two 16×16 transpositions side by side.
	for shift, mask := 8, uint32(0x00ff00ff); shift > 0; shift, mask = shift/2, mask^mask<<(shift/2) {
		for i := range rows {
			if i&shift == 0 {
				swap := (rows[i]>>shift ^ rows[i+shift]) & mask
				rows[i] ^= swap << shift
				rows[i+shift] ^= swap
			}
		}
	}
	for i, row := range rows {
		lanes[i], lanes[i+16] = uint16(row), uint16(row>>16)
	}
	return lanes
}

func distance(a, b []uint64) uint64 {
	count := 0
	for i, x := range b[:len(a)] {
		count += bits.OnesCount64(a[i] ^ x)
	}
	return uint64(count)
}
