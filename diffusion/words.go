package diffusion

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/numeric"
)

func (e Experiment) wordBits() int { return int(cmp.Or(e.Width, 32)) }

// laneBits is how many bits of each ciphers.Lanes are in use.
func (e Experiment) laneBits() int { return min(e.wordBits(), 32) }

// Columns returns the number of output bits.
func (e Experiment) Columns() int { return e.laneBits() * e.Outputs }

// cell names a difference and some columns in the cipher's own words.
func (e Experiment) cell(d Difference, columns ...int) Cell {
	width, c := e.wordBits(), Cell{Input: d.Bits()}
	for i, b := range c.Input {
		index := b.Word*e.laneBits() + b.Bit
		c.Input[i] = Bit{index / width, index % width}
	}
	for _, column := range columns {
		b := Bit{column / width, column % width}
		if e.OutputWords != nil {
			b.Word = e.OutputWords[b.Word]
		}
		c.Output = append(c.Output, b)
	}
	return c
}

// FormBits returns one difference for each bit of the given inputs of a form, whatever its width.
func FormBits(form *ciphers.Form, words []int) []Difference {
	return slices.DeleteFunc(SingleBits(len(form.Inputs), words), func(d Difference) bool { return bits.Len32(slices.Max(d)) > int(form.Width) })
}

// idealVariance is the mean squared bias of a random function on the experiment's
// inputs. On few inputs it is not 0, as more samples only draw the same ones again.
// It is left out where sampling noise is over a thousand times as much.
func (e Experiment) idealVariance(samples uint64) float64 {
	random := 0
	for _, word := range e.Inputs {
		if word.Role != ciphers.Constant {
			random += e.laneBits()
		}
	}
	sameBit := 0.5 // the chance that two draws of a bit agree
	switch e.Shape {
	case Sparse, Dense:
		sameBit = (1 + 15*15) / 256.0
	case Repeated:
		random = e.wordBits()
	}
	// An input and its flipped partner give the same pair.
	if variance := 2 * math.Pow(sameBit, float64(random)); variance*float64(samples) > 1e-3 {
		return numeric.Round(variance)
	}
	return 0
}

// noiseFloor is NoiseFloor, raised if the inputs are few.
func (e Experiment) noiseFloor(cells int, samples uint64) float64 {
	return numeric.Round(NoiseFloor(cells, samples) * math.Sqrt(1+float64(samples)*e.idealVariance(samples)))
}

// MeanSquare is that of a matrix that the experiment counted, less what a random function has if the inputs are few.
func (e Experiment) MeanSquare(m *Matrix) float64 { return m.MeanSquare() - e.idealVariance(m.Samples) }

// MeanSquareNoise is the standard deviation of MeanSquare for an ideal function.
func (e Experiment) MeanSquareNoise(samples uint64) float64 {
	n := float64(samples)
	return math.Sqrt(2/float64(len(e.Differences)*e.Columns())) / n * (1 + n*e.idealVariance(samples))
}

// In returns the difference that flips these bits of a form's inputs.
func (all Bits) In(form *ciphers.Form) (Difference, error) {
	d, width, halves := make(Difference, len(form.Inputs)), int(form.Width), max(1, int(form.Width)/32)
	for _, b := range all {
		if b.Word < 0 || b.Word >= len(d)/halves || b.Bit < 0 || b.Bit >= width {
			return nil, fmt.Errorf("the difference has %v, but the inputs are words 0 to %d, with bits 0 to %d", b, len(d)/halves-1, width-1)
		}
		d[b.Word*halves+b.Bit/32] ^= 1 << (b.Bit % 32)
	}
	return d, nil
}
