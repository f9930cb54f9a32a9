package diffusion

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/drtsearch/drtsearch/diffusion/internal/counter"
	"github.com/drtsearch/drtsearch/internal/numeric"
)

// Matrix holds, for each difference (row) and output bit (column), the number
// of samples in which the bit differed. For words of W bits, column W·w + b is bit b of output w.
type Matrix struct {
	Samples uint64
	Columns int
	Counts  []uint64 // row by row
}

func (m *Matrix) reset(e Experiment, samples uint64) {
	m.Samples, m.Columns = samples, e.Columns()
	m.Counts = resized(m.Counts, len(e.Differences)*m.Columns)
	clear(m.Counts)
}

// Rows returns the number of differences.
func (m *Matrix) Rows() int { return len(m.Counts) / m.Columns }

func (m *Matrix) row(i int) []uint64 { return m.Counts[i*m.Columns:][:m.Columns] }

// Row returns one row as a matrix that shares m's memory.
func (m *Matrix) Row(i int) *Matrix { return &Matrix{m.Samples, m.Columns, m.row(i)} }

// Bias returns the bias of one cell.
func (m *Matrix) Bias(row, column int) float64 {
	return float64(counter.Excess(m.Samples, m.row(row)[column])) / float64(m.Samples)
}

// Worst returns the largest bias and the first cell that has it.
func (m *Matrix) Worst() (bias float64, row, column int) {
	var worst uint64
	for i := range m.Rows() {
		if _, greatest := counter.Excesses(m.row(i), m.Samples); greatest > worst {
			worst, row = greatest, i
		}
	}
	if worst > 0 {
		column = slices.IndexFunc(m.row(row), func(count uint64) bool { return counter.Excess(m.Samples, count) == worst })
	}
	return float64(worst) / float64(m.Samples), row, column
}

// MeanSquare estimates the mean of the squared biases. Sampling alone adds
// (1 − bias²)/Samples to each square; that is taken out, so the estimate for an
// ideal function scatters around 0 and may be negative.
func (m *Matrix) MeanSquare() float64 {
	n := float64(m.Samples)
	mean := m.sumOfSquares() / float64(len(m.Counts))
	return (mean - n) / (n * (n - 1))
}

// sumOfSquares adds the squared excesses in integers, so that no CPU rounds differently.
func (m *Matrix) sumOfSquares() float64 {
	var high, low, carry uint64
	samples := m.Samples
	if 2*bits.Len64(samples)+bits.Len(uint(len(m.Counts))) <= 64 {
		low, _ = counter.Excesses(m.Counts, samples)
		return float64(low)
	}
	for _, count := range m.Counts {
		squareHigh, squareLow := bits.Mul64(counter.Excess(samples, count), counter.Excess(samples, count))
		low, carry = bits.Add64(low, squareLow, 0)
		high, _ = bits.Add64(high, squareHigh, carry)
	}
	return math.Ldexp(float64(high), 64) + float64(low)
}

// FalseAlarmRate bounds the chance that any cell of an ideal function exceeds its noise floor.
const FalseAlarmRate = 0.001

// NoiseFloor returns the bias that the worst of so many ideal cells exceeds with
// probability at most FalseAlarmRate (Bonferroni's bound, normal approximation).
func NoiseFloor(cells int, samples uint64) float64 {
	z := -distuv.UnitNormal.Quantile(FalseAlarmRate / 2 / float64(cells))
	return numeric.Round(z / math.Sqrt(float64(samples)))
}

// NoiseFloor returns the noise floor of the whole matrix.
func (m *Matrix) NoiseFloor() float64 { return NoiseFloor(len(m.Counts), m.Samples) }
