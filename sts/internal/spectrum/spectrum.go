// Package spectrum counts the small Fourier coefficients of a bit sequence.
//
// A length with only small prime factors is screened by a float32 vector
// transform, in about 4.5 bytes a bit, and the few bins that land too near the
// threshold are computed again in float64. Any other length is transformed in
// float64 throughout. Either way the count is that of a float64 transform.
package spectrum

import "sync"

// maxDoubtful is about the number of single bins that cost as much as a whole
// float64 transform, which for a long sequence takes many tiles.
func maxDoubtful(n int) int { return 1000 + n/5000 }

// Plan holds what all sequences of one length share. Goroutines may share it.
type Plan struct {
	n      int
	grid   *grid // nil if the length does not suit one
	circle *circle
	chirp  func() *chirp
}

// NewPlan prepares for sequences of n bits.
func NewPlan(n int) *Plan {
	return &Plan{
		n: n, grid: newGrid(n), circle: newCircle(max(n, 1)),
		chirp: sync.OnceValue(func() *chirp { return newChirp(n, tileSize(n)) }),
	}
}

// Counter owns the scratch memory of one goroutine, which it takes on first use.
type Counter struct {
	plan    *Plan
	screen  *screen
	scratch []complex128
}

// NewCounter returns a counter for the plan's length.
func (p *Plan) NewCounter() *Counter { return &Counter{plan: p} }

// CountBelow returns how many of the first n/2 Fourier coefficients of the ±1
// sequence have a magnitude below threshold. Bit i is words[i/64]>>(63-i%64)&1.
func (c *Counter) CountBelow(words []uint64, threshold float64) int {
	p := c.plan
	if p.n < 2 || threshold <= 0 {
		return 0
	}
	if threshold > float64(p.n) {
		return p.n / 2
	}
	words, limit := words[:ceilDiv(p.n, 64)], threshold*threshold
	if p.grid != nil {
		if c.screen == nil {
			c.screen = p.grid.newScreen()
		}
		if below, doubtful := c.screen.run(words, threshold); len(doubtful) <= maxDoubtful(p.n) {
			for _, bin := range doubtful {
				if power(p.circle.coefficient(words, bin)) < limit {
					below++
				}
			}
			return below
		}
	}
	chirp := p.chirp()
	if c.scratch == nil {
		c.scratch = make([]complex128, chirp.scratchSize())
	}
	return chirp.countBelow(words, limit, c.scratch)
}

// Memory estimates the bytes that a plan for n bits takes with so many counters.
// It leaves out the float64 transform of a length that usually does without.
func Memory(n, counters int) int64 {
	if down, _ := bestSides(n); down != nil {
		return int64(n)/2 + int64(counters)*int64(n)*17/4
	}
	const complexBytes = 16
	size := int64(tileSize(n)) * complexBytes
	return size*5/4 + int64(counters)*size*3/2
}
