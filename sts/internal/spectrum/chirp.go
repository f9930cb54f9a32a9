package spectrum

import (
	"math/bits"
	"math/cmplx"
)

// A chirp is Bluestein's transform in float64, for any length: since
// 2jk = j² + k² - (k-j)², the transform is a convolution. One convolution would
// take over 50 bytes a bit, so it is cut into a bounded number of tiles, each of
// which gives the share of some inputs in some outputs.
type chirp struct {
	n, inputs, outputs int
	circle             *circle // of order 2n
	fft                convolver
	filter             []complex128
}

// tileSize is the length of the convolutions for a sequence of n bits.
func tileSize(n int) int {
	if n <= 1<<20 {
		return min(1<<bits.Len(uint(n+n/2)), 1<<20)
	}
	return 1 << (bits.Len(uint(max(min(n, 1<<23), n/4))) - 1)
}

func newChirp(n, size int) *chirp {
	c := &chirp{n: n, circle: newCircle(2 * n), fft: newConvolver(size), filter: make([]complex128, size)}
	c.outputs = ceilDiv(n/2, ceilDiv(n/2, size/2))
	c.inputs = size - c.outputs + 1
	for lag := 1 - c.inputs; lag < c.outputs; lag++ {
		distance := max(lag, -lag)
		c.filter[lag&(size-1)] = cmplx.Conj(c.circle.at(c.circle.multiply(distance, distance))) * complex(1/float64(size), 0)
	}
	c.fft.forward(c.filter, 0)
	return c
}

func (c *chirp) scratchSize() int { return len(c.filter) + c.outputs }

func (c *chirp) countBelow(words []uint64, limit float64, scratch []complex128) (below int) {
	data, sums := scratch[:len(c.filter)], scratch[len(c.filter):]
	for firstBin := 0; firstBin < c.n/2; firstBin += c.outputs {
		sums = sums[:min(c.outputs, c.n/2-firstBin)]
		clear(sums)
		for firstBit := 0; firstBit < c.n; firstBit += c.inputs {
			// The angle for input j is j² + 2j·firstBin, in steps of π/n.
			count, angle, step := min(c.inputs, c.n-firstBit), 0, 2*firstBin+1
			for j := range count {
				data[j] = signed(words, firstBit+j, c.circle.at(angle))
				angle, step = c.circle.add(angle, step), c.circle.add(step, 2)
			}
			clear(data[count:])
			c.fft.convolve(data, c.filter, 0)
			// The factor for k² is common to all tiles and leaves magnitudes alone.
			angle = c.circle.multiply(2*firstBit, firstBin)
			for k := range sums {
				sums[k] += data[k] * c.circle.at(angle)
				angle = c.circle.add(angle, 2*firstBit)
			}
		}
		for _, z := range sums {
			if power(z) < limit {
				below++
			}
		}
	}
	return below
}

// A convolver does cyclic convolutions whose length is a power of two. It treats
// the data as a polynomial and reduces it modulo ever smaller factors of xⁿ - 1,
// so it needs one twiddle factor a block and never reorders anything.
type convolver []complex128

func newConvolver(size int) convolver {
	twiddles := make(convolver, max(size/4, 1))
	for block := range twiddles {
		twiddles[block] = root(int(bits.Reverse32(uint32(block))>>4), 1<<30)
	}
	return twiddles
}

func (t convolver) forward(data []complex128, block int) {
	parts := t.divide(data, block)
	if size := len(data) / parts; size > 1 {
		for i := range parts {
			t.forward(data[i*size:][:size], block*parts+i)
		}
	}
}

// convolve takes a filter that forward has transformed, and scales by the length.
func (t convolver) convolve(data, filter []complex128, block int) {
	parts := t.divide(data, block)
	if size := len(data) / parts; size > 1 {
		for i := range parts {
			t.convolve(data[i*size:][:size], filter[i*size:], block*parts+i)
		}
	} else {
		for i := range data {
			data[i] *= filter[i]
		}
	}
	if parts == 2 {
		halve(data)
		return
	}
	a, b, c, d := quarters(data)
	w1 := cmplx.Conj(t[block])
	w2 := w1 * w1
	w3 := w1 * w2
	for i := range a {
		p, q, r, s := a[i]+b[i], a[i]-b[i], c[i]+d[i], c[i]-d[i]
		s = complex(-imag(s), real(s))
		a[i], b[i], c[i], d[i] = p+r, (q+s)*w1, (p-r)*w2, (q-s)*w3
	}
}

// divide reduces a block to four parts or, at the top of an odd power of two, to two.
func (t convolver) divide(data []complex128, block int) (parts int) {
	if bits.TrailingZeros(uint(len(data)))%2 == 1 {
		halve(data)
		return 2
	}
	a, b, c, d := quarters(data)
	w1 := t[block]
	w2 := w1 * w1
	w3 := w1 * w2
	for i := range a {
		x1, x2, x3 := b[i]*w1, c[i]*w2, d[i]*w3
		p, r, q, s := a[i]+x2, a[i]-x2, x1+x3, x1-x3
		s = complex(imag(s), -real(s))
		a[i], b[i], c[i], d[i] = p+q, p-q, r+s, r-s
	}
	return 4
}

func halve(data []complex128) {
	low, high := data[:len(data)/2], data[len(data)/2:]
	for i := range low {
		low[i], high[i] = low[i]+high[i], low[i]-high[i]
	}
}

func quarters(data []complex128) (a, b, c, d []complex128) {
	q := len(data) / 4
	return data[:q], data[q:][:q], data[2*q:][:q], data[3*q:][:q]
}
