// Package spectrum counts the small Fourier coefficients of a bit sequence.
package spectrum

import (
	"math"
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
)

// Plan holds what all sequences of one length share. It is read-only.
type Plan struct{ n int }

// NewPlan prepares for sequences of n bits.
func NewPlan(n int) *Plan { return &Plan{n} }

// Counter owns the scratch memory of one goroutine.
type Counter struct {
	n             int
	fft           *fourier.CmplxFFT
	data          []complex128
	chirp, filter []complex128
}

// NewCounter returns a counter for the plan's length.
func (p *Plan) NewCounter() *Counter {
	size, rest := max(p.n, 1), max(p.n, 1)
	for f := 2; f < 32; f++ {
		for rest%f == 0 {
			rest /= f
		}
	}
	if rest > 1 {
		size = 1 << bits.Len(uint(2*p.n))
	}
	c := &Counter{n: p.n, fft: fourier.NewCmplxFFT(size), data: make([]complex128, size)}
	if rest > 1 {
		c.chirp, c.filter = make([]complex128, p.n), make([]complex128, size)
		for i := range c.chirp {
			c.chirp[i] = cmplx.Rect(1, -math.Pi*float64(i*i%(2*p.n))/float64(p.n))
			c.filter[i] = cmplx.Conj(c.chirp[i]) / complex(float64(size), 0)
			c.filter[(size-i)%size] = c.filter[i]
		}
		c.fft.Coefficients(c.filter, c.filter)
	}
	return c
}

// CountBelow returns how many of the first n/2 Fourier coefficients of the ±1
// sequence have a magnitude below threshold. Bit i is words[i/64]>>(63-i%64)&1.
func (c *Counter) CountBelow(words []uint64, threshold float64) int {
	clear(c.data)
	for i := range c.n {
		c.data[i] = complex(float64(words[i/64]>>(63-i%64)&1)*2-1, 0)
	}
	for i, w := range c.chirp {
		c.data[i] *= w
	}
	c.fft.Coefficients(c.data, c.data)
	if c.filter != nil {
		for i, w := range c.filter {
			c.data[i] *= w
		}
		c.fft.Sequence(c.data, c.data)
	}
	count := 0
	for _, x := range c.data[:c.n/2] {
		if cmplx.Abs(x) < threshold {
			count++
		}
	}
	return count
}
