// Package scoring gives a parameter set its score, from the diffusion and the NIST tests of a cipher's reduced forms.
package scoring

import (
	"context"
	"math"
	"sync"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/numeric"
)

// Estimate is a measured value with its standard error.
type Estimate struct {
	Value, Error float64
}

func rounded(value, standardError float64) Estimate {
	return Estimate{numeric.Round(value), numeric.Round(standardError)}
}

const (
	// leastMeanSquare keeps the logarithm of a mean square at noise finite and flat.
	leastMeanSquare = 1e-6
	// stsWeight is small because, for its cost, the STS grade is the noisiest term.
	stsWeight = 0.25
)

// fitness is the score of one form; lower is better, and one less is twice as good.
// It adds, as logarithms, the mean square and the worst bias at the scored round,
// the worst bias one round later in units of its noise floor, and the STS grade.
func fitness(meanSquare Estimate, scored, guard diffusion.Peak, grade Estimate) Estimate {
	var value, variance float64
	add := func(x, standardError float64) {
		value += math.Log2(x)
		spread := standardError / x / math.Ln2
		variance += spread * spread
	}
	add(max(meanSquare.Value, 0)+leastMeanSquare, meanSquare.Error)
	add(max(scored.WorstBias, scored.NoiseFloor), scored.WorstBiasError())
	if !guard.Clean() {
		add(guard.WorstBias/guard.NoiseFloor, guard.WorstBiasError()/guard.NoiseFloor)
	}
	return rounded(value+stsWeight*grade.Value, math.Hypot(math.Sqrt(variance), stsWeight*grade.Error))
}

// Stage is a level of effort. Only the best candidates of one stage reach the next.
type Stage int

// The stages.
const (
	Screening Stage = iota // mean square alone
	Scoring                // the whole fitness
	Refining               // the same, with enough samples to choose finalists
)

func (s Stage) String() string { return efforts[s].name }

var efforts = [...]struct {
	name    string
	samples uint64
	passes  int // of the stepping stream
}{
	Screening: {"screening", 256, 0},
	Scoring:   {"scoring", 2048, 1},
	Refining:  {"refining", 1 << 15, 16},
}

// Cost is the rough cost of scoring one set at a stage, in samples.
func (t Target) Cost(s Stage) float64 {
	return float64(efforts[s].samples) * (0.5*float64(t.Boost) + 1)
}

// KernelSource makes the kernel of one candidate and form for a number of rounds.
type KernelSource func(rounds int) (ciphers.Kernel, error)

// Parametric returns the kernels that need no compiler.
func Parametric(form *ciphers.Form, params ciphers.Params) KernelSource {
	return func(rounds int) (ciphers.Kernel, error) { return form.Kernel(params, rounds) }
}

var matrices = sync.Pool{New: func() any { return new(diffusion.Matrix) }}

// score is the fitness at one stage. All candidates get the same seed, so that
// the luck of the inputs cancels when they are compared.
func (t Target) score(ctx context.Context, kernels KernelSource, s Stage, seed diffusion.Seed) (float64, error) {
	m := matrices.Get().(*diffusion.Matrix)
	defer matrices.Put(m)
	effort := efforts[s]
	e, err := t.sampledExperiment(kernels, t.Round, seed)
	if err != nil {
		return 0, err
	}
	if err := e.Count(ctx, m, effort.samples*t.Boost); err != nil {
		return 0, err
	}
	meanSquare := Estimate{Value: e.MeanSquare(m)}
	if s == Screening {
		return numeric.Round(math.Log2(max(meanSquare.Value, 0) + leastMeanSquare)), nil
	}
	scored := e.Peak(m)
	grade, err := SteppingStream{t.Form, e.Kernel, seed}.score(effort.passes)
	if err != nil {
		return 0, err
	}
	if e.Kernel, err = kernels(t.Round + 1); err != nil {
		return 0, err
	}
	if err := e.Count(ctx, m, effort.samples); err != nil {
		return 0, err
	}
	return fitness(meanSquare, scored, e.Peak(m), grade).Value, nil
}
