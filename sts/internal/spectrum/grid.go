package spectrum

import (
	"math"
	"math/bits"
)

// stripe is the number of real columns that one complex transform handles.
const stripe = 2 * lanes

// A grid is the four-step transform in float32. It writes the sequence in rows,
// transforms each column, multiplies by twiddle factors and transforms each row.
// Bin k + height·j is then output j of row k. The input is real, so the rows
// after height/2 mirror those before, and are left out.
type grid struct {
	down, across line  // down.length is the height, across.length the width
	stripes      int   // groups of 32 columns
	bands        int   // groups of 16 rows
	targets      []int // where down reads each row
	rows         []row
	places       []uint32 // where across reads each column
	// The twiddle factor of a row and column is spread[row], for the lane, times
	// shifts[stripe][row], for the half of the stripe.
	spread []vector
	shifts [][2]complex64
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// newGrid returns nil if n is no product of two lengths that a line can have.
func newGrid(n int) *grid {
	down, across := bestSides(n)
	if down == nil {
		return nil
	}
	return layOut(newLine(down), newLine(across))
}

// bestSides returns the radices of the cheapest grid's two sides, or nil if there is none.
func bestSides(n int) (down, across []int) {
	least := math.Inf(1)
	for d := 1; d*d <= n; d++ {
		if n%d != 0 {
			continue
		}
		for _, height := range []int{d, n / d} {
			width := n / height
			downRadices, downCost := factor(height)
			acrossRadices, acrossCost := factor(width)
			cost := sideCost(height, downCost)*float64(ceilDiv(width, stripe)) +
				sideCost(width, acrossCost)*float64(ceilDiv(height/2+1, lanes))
			if cost < least {
				down, across, least = downRadices, acrossRadices, cost
			}
		}
	}
	return down, across
}

// sideCost adds to a line's passes the one that moves its data, which slows down
// as the line outgrows the caches.
func sideCost(length int, passes float64) float64 {
	return float64(length) * (passes + 8 + math.Sqrt(float64(length))/8)
}

func layOut(down, across line) *grid {
	height, width := down.length, across.length
	n, rows := height*width, height/2+1
	g := &grid{
		down: down, across: across, stripes: ceilDiv(width, stripe), bands: ceilDiv(rows, lanes),
		targets: make([]int, height), rows: make([]row, rows), spread: newVectors(rows),
	}
	for j := range height {
		g.targets[j] = down.reversed(j)
	}
	for k := range rows {
		g.rows[k] = row{down.place(k), down.place((height - k) % height)}
		for l := range lanes {
			w := root(k*(lanes-1-l), n)
			g.spread[k].re[l], g.spread[k].im[l] = float32(real(w)), float32(imag(w))
		}
	}
	g.shifts = make([][2]complex64, 0, g.stripes*rows)
	for first := 0; first < width; first += stripe {
		// The first column of a stripe is the highest bit of its word.
		for column := first + stripe - 1; column >= first; column-- {
			if column < width {
				g.places = append(g.places, across.place(across.reversed(column)))
			} else {
				g.places = append(g.places, uint32(across.span())) // a spare vector
			}
		}
		for k := range rows {
			g.shifts = append(g.shifts, [2]complex64{complex64(root(k*(first+lanes), n) / 2), complex64(root(k*first, n) / 2i)})
		}
	}
	return g
}

// A sheet is the memory in which one goroutine works a grid.
type sheet struct {
	*grid
	kernels *kernels
	bits    []uint32 // some stripes of the input, each in the order that down reads
	matrix  []vector // for each stripe and row, a pair of vectors
	line    []vector
}

// stripesAtOnce lets gather use whole cache lines of each row.
const stripesAtOnce = 32

func (g *grid) newSheet() *sheet {
	return &sheet{
		grid:   g,
		bits:   make([]uint32, stripesAtOnce*g.gatherStride()),
		matrix: newVectors(g.stripes * g.bands * stripe),
		line:   newVectors(max(g.down.span(), g.across.span()+1)),
	}
}

// gatherStride separates the stripes in sheet.bits. The padding keeps them in
// different cache sets.
func (g *grid) gatherStride() int { return g.down.length + 16 }

// gather cuts stripes from every row. Bits past a row's end go into columns that
// are thrown away.
func (s *sheet) gather(words []uint64, firstStripe int) {
	const wordsAtOnce = stripesAtOnce / 2
	stride, start := s.gatherStride(), firstStripe*stripe
	var padded [wordsAtOnce + 1]uint64
	for _, target := range s.targets {
		rest := words[start/64:]
		if len(rest) <= wordsAtOnce {
			copy(padded[:], rest)
			rest = padded[:]
		}
		scatter(s.bits[target:], stride, (*[wordsAtOnce + 1]uint64)(rest), uint(start)%64)
		start += s.across.length
	}
}

func scatter(dst []uint32, stride int, words *[stripesAtOnce/2 + 1]uint64, shift uint) {
	// A product yields both parts of a shifted word, and is quicker than two shifts.
	factor := uint64(1) << shift
	rest := words[0] * factor
	for i, next := range words[1:] {
		high, low := bits.Mul64(next, factor)
		word := rest | high
		dst[2*i*stride], dst[(2*i+1)*stride], rest = uint32(word>>32), uint32(word), low
	}
}

// transformColumns fills the matrix.
func (s *sheet) transformColumns(words []uint64) {
	s.kernels = activeKernels()
	for i := range s.stripes {
		if i%stripesAtOnce == 0 {
			s.gather(words, i)
		}
		s.down.prepare(s.kernels, len(s.down.stages)-1, s.line, s.bits[i%stripesAtOnce*s.gatherStride():])
		s.down.last().combine(s.kernels, s.line)
		s.kernels.split(&s.matrix[i*s.bands*stripe], &s.line[0], &s.rows[0], &s.spread[0], &s.shifts[i*len(s.rows)], len(s.rows))
	}
}

// startBand transforms 16 rows of the matrix, all but the last pass.
func (s *sheet) startBand(band int) {
	s.kernels.transpose(&s.line[0], &s.matrix[band*stripe], s.bands*stripe, s.stripes, &s.places[0])
	s.across.prepare(s.kernels, len(s.across.stages)-1, s.line, nil)
}

// tallyBand follows startBand, and leaves the band as it is.
func (s *sheet) tallyBand(t *tally, limit float32) {
	t.reset(limit)
	last := s.across.last()
	s.kernels.tally[last.radix](&s.line[0], last.stride, last.count, &last.twiddles[0], t)
}

// finishBand follows startBand, and lets readRow see the band.
func (s *sheet) finishBand() { s.across.last().combine(s.kernels, s.line) }

// readRow stores the squared magnitudes of a row of the finished band.
func (s *sheet) readRow(powers []float32, row int) {
	last, lane := s.across.last(), row%lanes
	for j := range last.radix {
		part := s.line[j*last.stride:][:last.count]
		for i := range part {
			re, im := part[i].re[lane], part[i].im[lane]
			powers[j*last.count+i] = re*re + im*im
		}
	}
}
