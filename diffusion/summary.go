package diffusion

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/drtsearch/drtsearch/diffusion/internal/counter"
	"github.com/drtsearch/drtsearch/internal/numeric"
	"github.com/drtsearch/drtsearch/internal/parallel"
)

// Limits on the samples of a measurement.
const (
	MinSamples = 64
	MaxSamples = 1 << 48
)

// Parts is the number of independent parts of a measurement. Cells are
// correlated, so the standard error comes from the scatter between parts.
const Parts = 16

// Peak is the worst cell of a measurement, and what chance alone could give.
type Peak struct {
	Samples    uint64  `json:"samples"`
	WorstBias  float64 `json:"worst_bias"`
	WorstCell  Cell    `json:"worst_cell"`
	NoiseFloor float64 `json:"noise_floor"`
}

// Clean reports whether no bias was detected.
func (p Peak) Clean() bool { return p.WorstBias <= p.NoiseFloor }

// WorstBiasError returns the standard error of the worst cell's bias.
func (p Peak) WorstBiasError() float64 {
	return numeric.Round(math.Sqrt((1 - p.WorstBias) * (1 + p.WorstBias) / float64(p.Samples)))
}

// Summary is what one measurement shows.
type Summary struct {
	Peak
	MeanSquare      float64   `json:"mean_square_bias"`
	MeanSquareError float64   `json:"mean_square_error"` // standard error, by jackknife
	MeanSquareNoise float64   `json:"mean_square_noise"` // standard deviation for an ideal function
	Cells           int       `json:"cells"`
	BiasedCells     int       `json:"biased_cells"` // those above the noise floor
	Avalanche       Avalanche `json:"avalanche"`
}

// Avalanche holds three classic measures, each in output bits and each for the
// difference that does worst on it.
type Avalanche struct {
	Dependence int     `json:"dependence"` // bits that ever changed; ideally all
	Weight     float64 `json:"weight"`     // bits that change on average; ideally half
	Entropy    float64 `json:"entropy"`    // summed binary entropy of the bits; ideally all
}

// CheckSamples returns an error unless a measurement can have so many samples.
func CheckSamples(samples uint64) error {
	if samples < MinSamples || samples > MaxSamples {
		return fmt.Errorf("the number of samples must be from %d to 2^48, not %d", MinSamples, samples)
	}
	return nil
}

// PartSamples returns how many of a measurement's samples part i has.
func PartSamples(i int, samples uint64) uint64 { return (samples + uint64(i)) / Parts }

// CountPart counts part i, from 0 to Parts−1, of a measurement of samples samples.
func (e Experiment) CountPart(ctx context.Context, i int, samples uint64) (*Matrix, error) {
	e.Seed = e.Seed.Derive("part", uint64(i))
	m := new(Matrix)
	return m, e.Count(ctx, m, PartSamples(i, samples))
}

// Measure counts all parts on up to jobs threads and summarises them.
func (e Experiment) Measure(ctx context.Context, samples uint64, jobs int) (Summary, error) {
	if err := CheckSamples(samples); err != nil {
		return Summary{}, err
	}
	if len(e.Differences) == 0 {
		return Summary{}, errNoDifference
	}
	parts := make([]*Matrix, Parts)
	err := parallel.For(ctx, jobs, Parts, func(i int) (err error) {
		parts[i], err = e.CountPart(ctx, i, samples)
		return err
	})
	if err != nil {
		return Summary{}, err
	}
	return e.Summarize(parts), nil
}

// Summarize joins the parts that CountPart gave.
func (e Experiment) Summarize(parts []*Matrix) Summary {
	total := &Matrix{Columns: parts[0].Columns, Counts: make([]uint64, len(parts[0].Counts))}
	for _, part := range parts {
		total.Samples += part.Samples
		for i, count := range part.Counts {
			total.Counts[i] += count
		}
	}
	s := Summary{
		Peak:            e.Peak(total),
		MeanSquare:      numeric.Round(e.MeanSquare(total)),
		MeanSquareError: numeric.Round(math.Hypot(jackknifeError(total, parts), math.Sqrt(2/float64(len(total.Counts)))*e.idealVariance(total.Samples))),
		MeanSquareNoise: numeric.Round(e.MeanSquareNoise(total.Samples)),
		Cells:           len(total.Counts),
		Avalanche:       avalanche(total),
	}
	for _, count := range total.Counts {
		if float64(counter.Excess(total.Samples, count))/float64(total.Samples) > s.NoiseFloor {
			s.BiasedCells++
		}
	}
	return s
}

// Peak locates the worst cell of a matrix that the experiment counted.
func (e Experiment) Peak(m *Matrix) Peak {
	bias, row, column := m.Worst()
	return Peak{m.Samples, bias, e.cell(e.Differences[row], column), e.noiseFloor(len(m.Counts), m.Samples)}
}

func jackknifeError(total *Matrix, parts []*Matrix) float64 {
	rest := &Matrix{Columns: total.Columns, Counts: slices.Clone(total.Counts)}
	estimates := make([]float64, len(parts))
	for p, part := range parts {
		rest.Samples = total.Samples - part.Samples
		for i, count := range part.Counts {
			rest.Counts[i] = total.Counts[i] - count
		}
		estimates[p] = rest.MeanSquare()
	}
	_, standardError := numeric.MeanAndError(estimates)
	return standardError * float64(len(parts)-1)
}

func avalanche(m *Matrix) Avalanche {
	worst := Avalanche{m.Columns, math.Inf(1), math.Inf(1)}
	for row := range m.Rows() {
		var a Avalanche
		for _, count := range m.row(row) {
			p := float64(count) / float64(m.Samples)
			a.Weight += p
			if count > 0 {
				a.Dependence++
			}
			if p > 0 && p < 1 {
				a.Entropy -= p*math.Log2(p) + (1-p)*math.Log2(1-p)
			}
		}
		worst = Avalanche{min(worst.Dependence, a.Dependence), min(worst.Weight, a.Weight), min(worst.Entropy, a.Entropy)}
	}
	return Avalanche{worst.Dependence, numeric.Round(worst.Weight), numeric.Round(worst.Entropy)}
}
