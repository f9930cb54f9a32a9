package spectrum

import (
	"math"
	"slices"
)

// tolerance bounds the error of a float32 magnitude near the threshold, given
// the greatest magnitude of all. On random input the error's standard deviation
// is 2 to 3 roundings of √n, so the first term is over ten of them. A peak leaks
// less than one rounding of its own size into other bins. This is a measured bound,
// not a proven one: a test holds the worst error under half of it.
func tolerance(n int, threshold, peak float64) float64 {
	const rounding = 1.0 / (1 << 24)
	return rounding * (14*math.Sqrt(float64(n)) + 4*threshold + 4*peak)
}

// A screen sorts the bins, in float32, into those surely below the threshold,
// those surely not, and the few that are too near to tell.
type screen struct {
	*sheet
	tallies []tally
	// The first and last rows may hold a bin twice, or one outside the first
	// half, so they are always read bin by bin.
	firstRow, lastRow, otherRow []float32
	doubtful                    []int
}

func (g *grid) newScreen() *screen {
	width := g.across.length
	return &screen{
		sheet: g.newSheet(), tallies: make([]tally, g.bands),
		firstRow: make([]float32, width), lastRow: make([]float32, width), otherRow: make([]float32, width),
	}
}

// run returns the number of bins surely below, and the bins in doubt.
func (s *screen) run(words []uint64, threshold float64) (below int, doubtful []int) {
	s.transformColumns(words)
	limit, last := float32(threshold*threshold), len(s.rows)-1
	highest := -limit
	for band := range s.bands {
		s.startBand(band)
		s.tallyBand(&s.tallies[band], limit)
		highest = max(highest, slices.Max(s.tallies[band].highest[:]))
		if band == 0 || band == last/lanes {
			s.finishBand()
		}
		if band == 0 {
			s.readRow(s.firstRow, 0)
		}
		if band == last/lanes {
			s.readRow(s.lastRow, last)
		}
	}
	margin := tolerance(s.down.length*s.across.length, threshold, math.Sqrt(float64(highest+limit)))
	window := float32(margin * (2*threshold + margin))

	s.doubtful = s.doubtful[:0]
	below = s.sortRow(s.firstRow, 0, limit, window) + s.sortRow(s.lastRow, last, limit, window)
	for row, finished := 1, -1; row < last; row++ {
		band, lane := row/lanes, row%lanes
		if t := &s.tallies[band]; t.nearest[lane] > window {
			below += int(t.below[lane])
			continue
		}
		if band != finished {
			s.startBand(band)
			s.finishBand()
			finished = band
		}
		s.readRow(s.otherRow, row)
		below += s.sortRow(s.otherRow, row, limit, window)
	}
	return below, s.doubtful
}

// sortRow counts a row's bins that are surely below, and notes those in doubt.
func (s *screen) sortRow(powers []float32, row int, limit, window float32) (below int) {
	height := s.down.length
	n, mirrorsItself := height*len(powers), 2*row%height == 0
	for j, power := range powers {
		bin := row + height*j
		if !mirrorsItself {
			bin = min(bin, n-bin)
		}
		switch excess := power - limit; {
		case bin >= n/2:
		case excess < -window:
			below++
		case excess <= window:
			s.doubtful = append(s.doubtful, bin)
		}
	}
	return below
}
