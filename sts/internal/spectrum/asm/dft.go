package main

import "math"

// A term is a value times a constant that is not applied yet. The next addition
// absorbs the constant in a fused multiply-add, so a butterfly never multiplies.
type term struct {
	value value
	scale float64
}

func (t term) times(c float64) term { return term{t.value, t.scale * c} }

type number struct{ re, im term }

func newNumber(re, im value) number { return number{term{re, 1}, term{im, 1}} }

func (z number) times(c float64) number { return number{z.re.times(c), z.im.times(c)} }
func (z number) timesMinusI() number    { return number{z.im, z.re.times(-1)} }

// arithmetic is what a butterfly needs from a back end.
type arithmetic interface {
	// addScaled returns a + c·b.
	addScaled(a, b value, c float32) value
}

// A butterfly writes out small discrete Fourier transforms.
type butterfly struct{ arithmetic }

// sum keeps the scale of a. The first input of a transform is always on the
// left, so every output ends with that input's scale of 1.
func (f butterfly) sum(a, b term) term {
	return term{f.addScaled(a.value, b.value, float32(b.scale/a.scale)), a.scale}
}

func (f butterfly) add(a, b number) number { return number{f.sum(a.re, b.re), f.sum(a.im, b.im)} }

// sumAndDifference finishes the real parts first, which frees their registers.
func (f butterfly) sumAndDifference(a, b number) (sum, difference number) {
	sum.re, difference.re = f.sum(a.re, b.re), f.sum(a.re, b.re.times(-1))
	sum.im, difference.im = f.sum(a.im, b.im), f.sum(a.im, b.im.times(-1))
	return sum, difference
}

// rotate multiplies by exp(-2πi·k/n).
func (f butterfly) rotate(z number, k, n int) number {
	for ; 4*k >= n && n%4 == 0; k -= n / 4 {
		z = z.timesMinusI()
	}
	if k == 0 {
		return z
	}
	sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(n))
	return f.add(z.times(cos), z.timesMinusI().times(sin))
}

// dft asks for each input as late, and gives each output as early, as it can.
func (f butterfly) dft(n int, in func(int) number, out func(int, number)) {
	switch n {
	case 2:
		sum, difference := f.sumAndDifference(in(0), in(1))
		out(0, sum)
		out(1, difference)
	case 4, 8:
		f.cooleyTukey(n/2, 2, in, out)
	case 16:
		f.cooleyTukey(4, 4, in, out)
	case 10:
		f.goodThomas(5, 2, in, out)
	default:
		f.oddPrime(n, in, out)
	}
}

func (f butterfly) cooleyTukey(p, q int, in func(int) number, out func(int, number)) {
	inner := make([]number, p*q)
	for j := range q {
		f.dft(p, func(i int) number { return in(i*q + j) }, func(k int, z number) { inner[j*p+k] = z })
	}
	for k := range p {
		f.dft(q, func(j int) number { return f.rotate(inner[j*p+k], j*k, p*q) }, func(l int, z number) { out(k+p*l, z) })
	}
}

// goodThomas needs coprime factors, and no rotations between them.
func (f butterfly) goodThomas(p, q int, in func(int) number, out func(int, number)) {
	inner := make([]number, p*q)
	for j := range q {
		f.dft(p, func(i int) number { return in((i*q + j*p) % (p * q)) }, func(k int, z number) { inner[j*p+k] = z })
	}
	for k := range p {
		f.dft(q, func(j int) number { return inner[j*p+k] }, func(l int, z number) {
			bin := k
			for bin%q != l {
				bin += p
			}
			out(bin, z)
		})
	}
}

func (f butterfly) oddPrime(n int, in func(int) number, out func(int, number)) {
	sums, differences := make([]number, n/2+1), make([]number, n/2+1)
	for j := 1; j <= n/2; j++ {
		sums[j], differences[j] = f.sumAndDifference(in(j), in(n-j))
	}
	first := in(0)
	total := first
	for _, sum := range sums[1:] {
		total = f.add(total, sum)
	}
	out(0, total)
	for k := 1; k <= n/2; k++ {
		even, odd := first, number{}
		for j := 1; j <= n/2; j++ {
			sin, cos := math.Sincos(2 * math.Pi * float64(j*k) / float64(n))
			even = f.add(even, sums[j].times(cos))
			if j == 1 {
				odd = differences[j].times(sin)
			} else {
				odd = f.add(odd, differences[j].times(sin))
			}
		}
		low, high := f.sumAndDifference(even, odd.timesMinusI())
		out(k, low)
		out(n-k, high)
	}
}
