package sts

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// The twins below follow the steps of SP 800-22, one bit at a time, with the
// constants of STS 2.1.2. They share no code with the package.

// A sequence has one bit in each element.
type sequence []int

var twins = map[Test]func(e sequence, c Config) []float64{
	Frequency: sequence.frequency, BlockFrequency: sequence.blockFrequency, CumulativeSums: sequence.cumulativeSums,
	Runs: sequence.runs, LongestRun: sequence.longestRun, Rank: sequence.rank, FFT: sequence.spectral,
	NonOverlappingTemplate: sequence.nonOverlapping, OverlappingTemplate: sequence.overlapping,
	Universal: sequence.universal, ApproximateEntropy: sequence.approximateEntropy,
	RandomExcursions: sequence.excursions, RandomExcursionsVariant: sequence.excursionsVariant,
	Serial: sequence.serial, LinearComplexity: sequence.linearComplexity,
}

func (e sequence) n() float64 { return float64(len(e)) }

func (e sequence) ones() (ones float64) {
	for _, bit := range e {
		ones += float64(bit)
	}
	return ones
}

func (e sequence) value() (x int) {
	for _, bit := range e {
		x = 2*x + bit
	}
	return x
}

func (e sequence) blocks(m int) []sequence { return slices.Collect(slices.Chunk(e[:len(e)/m*m], m)) }

func (e sequence) walk() (sums []int) {
	sum := 0
	for _, bit := range e {
		sum += 2*bit - 1
		sums = append(sums, sum)
	}
	return sums
}

func igamc(a, x float64) float64 { return mathext.GammaIncRegComp(a, max(x, 0)) }
func square(x float64) float64   { return x * x }

// pearson takes the class of each observation, clamped to the classes there are.
func pearson(observed []int, pi ...float64) []float64 {
	nu, chi2, n := make([]float64, len(pi)), 0.0, float64(len(observed))
	for _, class := range observed {
		nu[min(max(class, 0), len(pi)-1)]++
	}
	for i := range pi {
		chi2 += square(nu[i]-n*pi[i]) / (n * pi[i])
	}
	return []float64{igamc(float64(len(pi)-1)/2, chi2/2)}
}

func (e sequence) frequency(Config) []float64 {
	return []float64{math.Erfc(math.Abs(2*e.ones()-e.n()) / math.Sqrt(2*e.n()))}
}

func (e sequence) blockFrequency(c Config) []float64 {
	blocks, chi2 := e.blocks(c.BlockFrequencyM), 0.0
	for _, block := range blocks {
		chi2 += 4 * block.n() * square(block.ones()/block.n()-0.5)
	}
	return []float64{igamc(float64(len(blocks))/2, chi2/2)}
}

func (e sequence) cumulativeSums(Config) (ps []float64) {
	backward := slices.Clone(e)
	slices.Reverse(backward)
	for _, sums := range [][]int{e.walk(), backward.walk()} {
		n, z, p := len(e), max(slices.Max(sums), -slices.Min(sums)), 1.0
		phi := func(k int) float64 { return distuv.UnitNormal.CDF(float64(k*z) / math.Sqrt(e.n())) }
		for k := (-n/z + 1) / 4; k <= (n/z-1)/4; k++ {
			p -= phi(4*k+1) - phi(4*k-1)
		}
		for k := (-n/z - 3) / 4; k <= (n/z-1)/4; k++ {
			p += phi(4*k+3) - phi(4*k+1)
		}
		ps = append(ps, p)
	}
	return ps
}

func (e sequence) runs(Config) []float64 {
	pi, v := e.ones()/e.n(), 1.0
	if math.Abs(pi-0.5) > 2/math.Sqrt(e.n()) {
		return []float64{0}
	}
	for i := 1; i < len(e); i++ {
		v += float64(e[i] ^ e[i-1])
	}
	return []float64{math.Erfc(math.Abs(v-2*e.n()*pi*(1-pi)) / (2 * math.Sqrt(2*e.n()) * pi * (1 - pi)))}
}

func (e sequence) longestRun(Config) []float64 {
	longest := func(m, first int) (classes []int) {
		for _, block := range e.blocks(m) {
			run, best := 0, 0
			for _, bit := range block {
				run = (run + 1) * bit
				best = max(best, run)
			}
			classes = append(classes, best-first)
		}
		return classes
	}
	switch {
	case len(e) < 6272:
		return pearson(longest(8, 1), 55.0/256, 94.0/256, 59.0/256, 48.0/256)
	case len(e) < 750000:
		return pearson(longest(128, 4), .1174035788, .242955959, .249363483, .17517706, .102701071, .112398847)
	}
	return pearson(longest(10000, 10), .0882, .2092, .2483, .1933, .1208, .0675, .0727)
}

func (e sequence) rank(Config) []float64 {
	var defects []int
	for _, block := range e.blocks(1024) {
		rows := slices.Clone(block).blocks(32)
		for column := range 32 {
			at := slices.IndexFunc(rows, func(row sequence) bool { return row[column] == 1 })
			if at < 0 {
				continue
			}
			pivot := rows[at]
			rows = slices.Delete(rows, at, at+1)
			for _, row := range rows {
				for i, add := 0, row[column]; i < 32; i++ {
					row[i] ^= add & pivot[i]
				}
			}
		}
		defects = append(defects, len(rows))
	}
	return pearson(defects, 0.2887880951538411, 0.5775761901732048, 0.1336357146729541)
}

func (e sequence) spectral(Config) []float64 {
	x, below := make([]float64, len(e)), 0.0
	for i, bit := range e {
		x[i] = float64(2*bit - 1)
	}
	for _, coefficient := range fourier.NewFFT(len(x)).Coefficients(nil, x)[:len(x)/2] {
		if cmplx.Abs(coefficient) < math.Sqrt(2.995732274*e.n()) {
			below++
		}
	}
	return []float64{math.Erfc(math.Abs(below-0.95*e.n()/2) / math.Sqrt(e.n()*0.95*0.05/4) / math.Sqrt2)}
}

func (e sequence) nonOverlapping(c Config) (ps []float64) {
	m, size := c.NonOverlappingM, len(e)/8
	var templates []sequence
	for x := range 1 << m {
		template, periodic := make(sequence, m), false
		for i := range template {
			template[i] = x >> (m - 1 - i) & 1
		}
		for shift := 1; shift < m; shift++ {
			periodic = periodic || slices.Equal(template[shift:], template[:m-shift])
		}
		if !periodic {
			templates = append(templates, template)
		}
	}
	patterns := math.Exp2(float64(m))
	mu, variance := float64(size-m+1)/patterns, float64(size)*(1/patterns-float64(2*m-1)/square(patterns))
	for k := 0; k < len(templates) && len(ps) < 148; k += max(1, len(templates)/148) {
		chi2 := 0.0
		for _, block := range e.blocks(size)[:8] {
			matches := 0.0
			for i := 0; i+m <= size; i++ {
				if slices.Equal(block[i:i+m], templates[k]) {
					matches++
					i += m - 1
				}
			}
			chi2 += square(matches-mu) / variance
		}
		ps = append(ps, igamc(4, chi2/2))
	}
	return ps
}

func (e sequence) overlapping(c Config) []float64 {
	m := c.OverlappingM
	var counts []int
	for _, block := range e.blocks(1032) {
		matches := 0
		for i := 0; i+m <= len(block); i++ {
			if !slices.Contains(block[i:i+m], 0) {
				matches++
			}
		}
		counts = append(counts, matches)
	}
	eta := float64(1032-m+1) / math.Exp2(float64(m)) / 2
	p0 := math.Exp(-eta)
	p1, p2, p3 := eta/2*p0, eta*p0/8*(eta+2), eta*p0/8*(eta*eta/6+eta+1)
	p4 := eta * p0 / 16 * (eta*eta*eta/24 + eta*eta/2 + 3*eta/2 + 1)
	return pearson(counts, p0, p1, p2, p3, p4, 1-p0-p1-p2-p3-p4)
}

// universal takes sequences under 2,068,480 bits.
func (e sequence) universal(Config) []float64 {
	l, expected, variance := 6.0, 5.2177052, 2.954
	if len(e) >= 904960 {
		l, expected, variance = 7, 6.1962507, 3.125
	}
	last, sum, k := map[int]int{}, 0.0, 0.0
	for i, block := range e.blocks(int(l)) {
		if i >= 10<<int(l) {
			sum += math.Log2(float64(i + 1 - last[block.value()]))
			k++
		}
		last[block.value()] = i + 1
	}
	sigma := (0.7 - 0.8/l + (4+32/l)*math.Pow(k, -3/l)/15) * math.Sqrt(variance/k)
	return []float64{math.Erfc(math.Abs(sum/k-expected) / (math.Sqrt2 * sigma))}
}

// patternSum adds up f over the counts of the cyclic patterns of m bits that occur.
func (e sequence) patternSum(m int, f func(count float64) float64) (sum float64) {
	counts, extended := make([]float64, 1<<m), slices.Concat(e, e[:m])
	for i := range e {
		counts[extended[i:i+m].value()]++
	}
	for _, count := range counts {
		if count > 0 {
			sum += f(count)
		}
	}
	return sum
}

func (e sequence) approximateEntropy(c Config) []float64 {
	m, term := c.ApproximateEntropyM, func(count float64) float64 { return count / e.n() * math.Log(count/e.n()) }
	apEn := e.patternSum(m, term) - e.patternSum(m+1, term)
	return []float64{igamc(math.Exp2(float64(m-1)), e.n()*(math.Ln2-apEn))}
}

func (e sequence) serial(c Config) []float64 {
	m := c.SerialM
	psi := func(m int) float64 { return math.Exp2(float64(m))/e.n()*e.patternSum(m, square) - e.n() }
	a, b, d := psi(m), psi(m-1), psi(m-2)
	return []float64{igamc(math.Exp2(float64(m-2)), (a-b)/2), igamc(math.Exp2(float64(m-3)), (a-2*b+d)/2)}
}

// cycles returns the walk's states between zeros, or nil if there are under 500 cycles.
func (e sequence) cycles() (cycles [][]int) {
	var states []int
	for i, state := range e.walk() {
		if states = append(states, state); state == 0 || i == len(e)-1 {
			cycles, states = append(cycles, states), nil
		}
	}
	if len(cycles) < 500 {
		return nil
	}
	return cycles
}

func visits(states []int, x int) (n int) {
	for _, state := range states {
		if state == x {
			n++
		}
	}
	return n
}

func (e sequence) excursions(Config) (ps []float64) {
	cycles := e.cycles()
	for x := -4; x <= 4 && cycles != nil; x++ {
		if x == 0 {
			continue
		}
		var counts []int
		for _, cycle := range cycles {
			counts = append(counts, visits(cycle, x))
		}
		q := 1 - 1/math.Abs(float64(2*x))
		first := 1 / float64(4*x*x)
		ps = append(ps, pearson(counts, q, first, first*q, first*q*q, first*q*q*q, (1-q)*q*q*q*q)...)
	}
	return ps
}

func (e sequence) excursionsVariant(Config) (ps []float64) {
	j, walk := float64(len(e.cycles())), e.walk()
	for x := -9; x <= 9 && j > 0; x++ {
		if x != 0 {
			ps = append(ps, math.Erfc(math.Abs(float64(visits(walk, x))-j)/math.Sqrt(2*j*(4*math.Abs(float64(x))-2))))
		}
	}
	return ps
}

// complexity is Berlekamp–Massey as in the Handbook of Applied Cryptography, 6.30.
func (e sequence) complexity() (l int) {
	c, b, m := make(sequence, len(e)+1), make(sequence, len(e)+1), -1
	c[0], b[0] = 1, 1
	for n := range e {
		d := 0
		for i := 0; i <= l; i++ {
			d ^= c[i] & e[n-i]
		}
		if d == 0 {
			continue
		}
		t := slices.Clone(c)
		for i := n - m; i < len(c); i++ {
			c[i] ^= b[i-n+m]
		}
		if 2*l <= n {
			l, m, b = n+1-l, n, t
		}
	}
	return l
}

func (e sequence) linearComplexity(c Config) []float64 {
	m := float64(c.LinearComplexityM)
	sign := math.Pow(-1, m)
	mu := m/2 + (9-sign)/36 - (m/3+2.0/9)/math.Exp2(m)
	var classes []int
	for _, block := range e.blocks(int(m)) {
		classes = append(classes, int(math.Ceil(sign*(float64(block.complexity())-mu)+2.0/9+2.5)))
	}
	return pearson(classes, .01047, .03125, .125, .5, .25, .0625, .020833)
}
