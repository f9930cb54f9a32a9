package spectrum

import (
	"math"
	"math/bits"
)

// root returns exp(-2πi·k/n).
func root(k, n int) complex128 {
	sin, cos := math.Sincos(-2 * math.Pi * float64(k%n) / float64(n))
	return complex(cos, sin)
}

// A circle gives root(k, n) for 0 ≤ k < n from two tables of about √n entries.
type circle struct {
	n            int
	shift        uint
	coarse, fine []complex128
}

func newCircle(n int) *circle {
	c := &circle{n: n, shift: uint(bits.Len(uint(n))) / 2}
	for k := range 1 << c.shift {
		c.fine = append(c.fine, root(k, n))
	}
	for k := 0; k < n; k += len(c.fine) {
		c.coarse = append(c.coarse, root(k, n))
	}
	return c
}

func (c *circle) at(k int) complex128 { return c.coarse[k>>c.shift] * c.fine[k&(len(c.fine)-1)] }

// add returns a + b modulo n, for a and b below n.
func (c *circle) add(a, b int) int {
	sum := a + b - c.n
	return sum + c.n&(sum>>(bits.UintSize-1))
}

// multiply returns a·b modulo n.
func (c *circle) multiply(a, b int) int {
	high, low := bits.Mul64(uint64(a), uint64(b))
	return int(bits.Rem64(high, low, uint64(c.n)))
}

// coefficient computes one bin in float64. Tables give the share of each byte of
// a word, so only one product is left for every 64 bits.
func (c *circle) coefficient(words []uint64, bin int) complex128 {
	phase := func(bit int) complex128 { return c.at(c.multiply(bit, bin)) }
	var tables [8][256]complex128
	for position := range tables {
		table := &tables[position]
		for i := range 8 {
			table[0] -= phase(8*position + i)
		}
		for i := range 8 {
			step := 2 * phase(8*position+7-i)
			for b := range 1 << i {
				table[1<<i|b] = table[b] + step
			}
		}
	}
	var within [128]complex128
	for i := range within {
		within[i] = phase(64 * i)
	}
	var total complex128
	whole := c.n / 64
	for first := 0; first < whole; first += len(within) {
		var sum complex128
		for i, w := range words[first:min(first+len(within), whole)] {
			high := (tables[0][w>>56] + tables[1][byte(w>>48)]) + (tables[2][byte(w>>40)] + tables[3][byte(w>>32)])
			low := (tables[4][byte(w>>24)] + tables[5][byte(w>>16)]) + (tables[6][byte(w>>8)] + tables[7][byte(w)])
			sum += (high + low) * within[i]
		}
		total += sum * phase(64*first)
	}
	for i := 64 * whole; i < c.n; i++ {
		total += signed(words, i, phase(i))
	}
	return total
}

// signed returns z if bit i is set, and -z if not.
func signed(words []uint64, i int, z complex128) complex128 {
	sign := float64(int(words[i>>6]>>(63-i&63)&1)*2 - 1)
	return complex(sign*real(z), sign*imag(z))
}

func power(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
