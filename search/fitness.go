package search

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
	Value float64 `json:"value"`
	Error float64 `json:"error"`
}

func rounded(value, standardError float64) Estimate {
	return Estimate{numeric.Round(value), numeric.Round(standardError)}
}

// tieErrors is how many standard errors apart two estimates must be to count as different.
const tieErrors = 3

// Below reports whether e is lower than other by more than noise explains.
func (e Estimate) Below(other Estimate) bool {
	return other.Value-e.Value > tieErrors*math.Hypot(e.Error, other.Error)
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

// stage is one rung of the ladder that candidates climb.
type stage int

const (
	screening stage = iota // mean square alone
	scoring                // the whole fitness
	refining               // the same, with enough samples to choose finalists
)

var efforts = [...]struct {
	samples uint64
	passes  int // of the stepping stream
}{
	screening: {256, 0},
	scoring:   {2048, 1},
	refining:  {1 << 15, 16},
}

// kernelSource makes the kernel of one candidate and form for a number of rounds.
type kernelSource func(rounds int) (ciphers.Kernel, error)

func parametric(form *ciphers.Form, params ciphers.Params) kernelSource {
	return func(rounds int) (ciphers.Kernel, error) { return form.Kernel(params, rounds) }
}

var matrices = sync.Pool{New: func() any { return new(diffusion.Matrix) }}

// score is the fitness at one stage. All candidates get the same seed, so that
// the luck of the inputs cancels when they are compared.
func (t target) score(ctx context.Context, kernels kernelSource, s stage, seed diffusion.Seed) (float64, error) {
	m := matrices.Get().(*diffusion.Matrix)
	defer matrices.Put(m)
	effort := efforts[s]
	e, err := t.experiment(kernels, t.round, seed)
	if err != nil {
		return 0, err
	}
	if err := e.Count(ctx, m, effort.samples*t.boost); err != nil {
		return 0, err
	}
	meanSquare := Estimate{Value: m.MeanSquare()}
	if s == screening {
		return numeric.Round(math.Log2(max(meanSquare.Value, 0) + leastMeanSquare)), nil
	}
	scored := e.Peak(m)
	grade, err := steppingStream{t.form, e.Kernel, seed}.score(effort.passes)
	if err != nil {
		return 0, err
	}
	if e.Kernel, err = kernels(t.round + 1); err != nil {
		return 0, err
	}
	if err := e.Count(ctx, m, effort.samples); err != nil {
		return 0, err
	}
	return fitness(meanSquare, scored, e.Peak(m), grade).Value, nil
}
