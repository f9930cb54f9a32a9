package attack

import (
	"context"
	"math"
	"math/rand/v2"
	"sync"
	"sync/atomic"

	"github.com/drtsearch/drtsearch/attack/internal/graph"
	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/numeric"
	"github.com/drtsearch/drtsearch/internal/parallel"
)

// Tally counts pairs, and those in which a parity differed. Tallies from different seeds add up.
type Tally struct {
	Samples   uint64 `json:"samples"`
	Differing uint64 `json:"differing"`
}

// Bias is 1 − 2·Pr(the parity differs).
func (t Tally) Bias() float64 { return float64(int64(t.Samples-2*t.Differing)) / float64(t.Samples) }

func standardError(bias float64, samples uint64) float64 {
	return math.Sqrt((1 - bias) * (1 + bias) / float64(samples))
}

// detectionErrors is how many standard deviations of chance a fresh measurement must pass. Chance does that once in 16,000.
const detectionErrors = 4

// chance is the standard deviation of the bias of a random function. With few inputs, more samples do not bring it to 0.
func (t *Target) chance(samples uint64) float64 {
	random := 0
	for _, word := range t.form.Inputs {
		if word.Role != ciphers.Constant {
			random += t.width() / t.halves()
		}
	}
	return math.Sqrt(1/float64(samples) + math.Ldexp(2, -random))
}

func (t *Target) detected(tally Tally) bool {
	return math.Abs(tally.Bias()) > detectionErrors*t.chance(tally.Samples)
}

// pairs is a function with one bit of output, and the difference between the members of a pair.
type pairs struct {
	kernel     ciphers.Kernel
	inputs     []ciphers.Word
	halves     int
	difference diffusion.Difference
}

// parityPairs watches a parity of the nodes of so many rounds.
func (t *Target) parityPairs(rounds graph.Rounds, difference diffusion.Difference, terms []graph.Term) pairs {
	return pairs{t.kernel(rounds.Graph, rounds.Parity(terms)), t.form.Inputs, t.halves(), difference}
}

func (t *Target) leadPairs(l lead) pairs {
	rounds := t.unroll(l.round)
	return t.parityPairs(rounds, l.difference, termsOf(rounds.Outputs, l.mask))
}

const (
	// Drawing inputs costs as much as the cipher. So a block of them serves a whole part, each
	// time XORed with a new random input. Any two samples are still independent.
	blockBatches = 16
	blockSamples = blockBatches * ciphers.LaneCount
	partSamples  = 64 * blockSamples
)

var laneBuffers = sync.Pool{New: func() any { return new([]ciphers.Lanes) }}

// countPart counts up to partSamples samples.
func (p pairs) countPart(seed diffusion.Seed, samples uint64) (differing uint64) {
	in, out := blockBatches*len(p.inputs), blockBatches*p.halves
	buffer := laneBuffers.Get().(*[]ciphers.Lanes)
	defer laneBuffers.Put(buffer)
	*buffer = append((*buffer)[:0], make([]ciphers.Lanes, in+2*out)...)
	block, first, second := (*buffer)[:in], (*buffer)[in:][:out], (*buffer)[in+out:]
	random := rand.NewChaCha8(seed)
	for i := range block {
		for lane := 0; lane < ciphers.LaneCount && p.inputs[i%len(p.inputs)].Role != ciphers.Constant; lane += 2 {
			x := random.Uint64()
			block[i][lane], block[i][lane+1] = uint32(x), uint32(x>>32)
		}
	}
	offset, partner := make([]uint32, len(p.inputs)), make([]uint32, len(p.inputs))
	for left := int(samples); left > 0; {
		for i, word := range p.inputs {
			if offset[i] = word.Value; word.Role != ciphers.Constant {
				offset[i] = uint32(random.Uint64())
			}
			partner[i] = offset[i] ^ p.difference[i]
		}
		p.kernel.Apply(first, block, offset)
		p.kernel.Apply(second, block, partner)
		for i := 0; i < out && left > 0; i, left = i+p.halves, left-ciphers.LaneCount {
			other := &second[i]
			for lane, bit := range first[i][:min(left, ciphers.LaneCount)] {
				differing += uint64(bit ^ other[lane])
			}
		}
	}
	return differing
}

func (p pairs) count(ctx context.Context, seed diffusion.Seed, samples uint64, jobs int) (Tally, error) {
	var differing atomic.Uint64
	err := parallel.For(ctx, jobs, int((samples+partSamples-1)/partSamples), func(part int) error {
		differing.Add(p.countPart(seed.Derive("part", uint64(part)), min(partSamples, samples-uint64(part)*partSamples)))
		return nil
	})
	return Tally{samples, differing.Load()}, err
}

// Count measures a given pattern on the first samples pairs of a seed.
func (t *Target) Count(ctx context.Context, p Pattern, seed diffusion.Seed, samples uint64, jobs int) (Tally, error) {
	l, err := t.leadOf(p)
	if err != nil {
		return Tally{}, err
	}
	return t.leadPairs(l).count(ctx, seed, samples, jobs)
}

// Measured returns the distinguisher that a tally of the pattern shows.
func (t *Target) Measured(p Pattern, tally Tally) Distinguisher {
	bias := tally.Bias()
	d := Distinguisher{
		Form: t.form.Name, Pattern: p, Bias: numeric.Round(bias), Error: numeric.Round(standardError(bias, tally.Samples)),
		Measured: true, Samples: tally.Samples, Detected: t.detected(tally),
	}
	if d.Detected {
		d.Log2Data = log2Data(bias)
	}
	return d
}

func log2Data(bias float64) float64 { return numeric.Round(math.Abs(2 * math.Log2(math.Abs(bias)))) }

// samplesFor returns the power of two of samples at which a bias is so many standard errors, within bounds.
func samplesFor(bias, errors float64, least, most uint64) uint64 {
	samples := least
	for samples < most && float64(samples)*bias*bias < errors*errors {
		samples *= 2
	}
	return min(samples, most)
}
