// Package diffusion measures how a difference in the input of a reduced cipher
// spreads to its output.
//
// A cell is one input difference and one output bit. Its bias is
// |1 − 2·Pr(the bit differs)|: 0 for an ideal function, 1 for a bit that always
// or never changes. Results depend on the seed alone, not on the CPU or the
// number of threads.
package diffusion

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion/internal/counter"
	"github.com/drtsearch/drtsearch/drt"
)

// Experiment is a function, the differences to put into it, and its random inputs.
type Experiment struct {
	Kernel      ciphers.Kernel
	Inputs      []ciphers.Word
	Outputs     int // words, counted as Inputs are
	Differences []Difference
	Shape       Shape
	Seed        Seed
	// Width and OutputWords are as in a ciphers.Form. Zero Width means 32 bits.
	Width       drt.Width
	OutputWords []int
	// Progress, if set, hears of each few samples that are counted. Measure calls it from several goroutines.
	Progress func(samples uint64)
}

func (e Experiment) validate() error {
	if e.Kernel == nil || len(e.Inputs) == 0 || e.Outputs < 1 {
		return errors.New("an experiment needs a kernel, inputs and outputs: start from NewExperiment")
	}
	if e.Width != 0 && e.Width.Validate() != nil || e.OutputWords != nil && len(e.OutputWords)*e.wordBits() != e.Columns() {
		return errors.New("the experiment's Width or OutputWords do not fit its Outputs: start from NewExperiment")
	}
	for i, d := range e.Differences {
		if len(d) != len(e.Inputs) {
			return fmt.Errorf("difference %d has %d words: give one for each of the %d input words", i, len(d), len(e.Inputs))
		}
	}
	return nil
}

var errNoDifference = errors.New("the experiment has no difference to measure: give at least one")

// NewExperiment flips each bit of the form's scored input words in turn.
func NewExperiment(form *ciphers.Form, params ciphers.Params, rounds int, seed Seed) (Experiment, error) {
	kernel, err := form.Kernel(params, rounds)
	if err != nil {
		return Experiment{}, err
	}
	return OfForm(form, kernel, FormBits(form, form.Flips), seed), nil
}

// OfForm is the experiment on any kernel that computes the form.
func OfForm(form *ciphers.Form, kernel ciphers.Kernel, differences []Difference, seed Seed) Experiment {
	return Experiment{
		Kernel: kernel, Inputs: form.Inputs, Outputs: form.Outputs, Differences: differences, Seed: seed,
		Width: form.Width, OutputWords: form.OutputWords,
	}
}

const (
	stepSamples = counter.Batches * ciphers.LaneCount
	// A chunk's inputs and outputs stay in the L2 cache while every difference passes over them.
	chunkSteps   = 8
	chunkSamples = chunkSteps * stepSamples
)

var _ [counter.MaxAdds - chunkSteps]struct{} // a chunk must not overflow the counters

type workspace struct {
	inputs, plain, flipped []ciphers.Lanes
	planes                 []counter.Planes
	totals                 []uint64
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func resized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}

// Count runs the experiment on the first samples inputs of its seed, on one
// thread, and puts the counts in m, whose memory it reuses.
func (e Experiment) Count(ctx context.Context, m *Matrix, samples uint64) error {
	if err := e.validate(); err != nil {
		return err
	}
	m.reset(e, samples)
	w := workspaces.Get().(*workspace)
	inStep, outStep := counter.Batches*len(e.Inputs), counter.Batches*e.Outputs
	stepsPerCall := 1 // keeps the outputs in the L1 cache
	if _, ok := e.Kernel.(interface{ CostlyCalls() }); ok {
		stepsPerCall = chunkSteps
	}
	w.flipped, w.planes = resized(w.flipped, stepsPerCall*outStep), resized(w.planes, e.Outputs)
	random, none := rand.NewChaCha8(e.Seed), make(Difference, len(e.Inputs))

	for done := uint64(0); done < samples; done += chunkSamples {
		if err := ctx.Err(); err != nil {
			return err
		}
		n := int(min(chunkSamples, samples-done))
		steps := (n + stepSamples - 1) / stepSamples
		w.inputs, w.plain = resized(w.inputs, steps*inStep), resized(w.plain, steps*outStep)
		e.fill(w.inputs, random)
		e.Kernel.Apply(w.plain, w.inputs, none)
		for row, difference := range e.Differences {
			for step := range steps {
				if step%stepsPerCall == 0 {
					e.Kernel.Apply(w.flipped, w.inputs[step*inStep:min(step+stepsPerCall, steps)*inStep], difference)
				}
				plain, flipped := w.plain[step*outStep:][:outStep], w.flipped[step%stepsPerCall*outStep:][:outStep]
				for extra := n - step*stepSamples; extra < stepSamples; extra++ {
					e.copySample(flipped, plain, extra)
				}
				counter.Add(w.planes, flipped, plain)
			}
			e.drain(m.row(row), w)
		}
		if e.Progress != nil {
			e.Progress(uint64(n))
		}
	}
	workspaces.Put(w) // Not deferred: a kernel's panic leaves counts in it.
	return nil
}

// drain adds the counts to a row, which has no columns for the upper bits of a narrow word.
func (e Experiment) drain(row []uint64, w *workspace) {
	used := e.laneBits()
	if used == 32 {
		counter.Drain(row, w.planes)
		return
	}
	w.totals = resized(w.totals, 32*e.Outputs)
	clear(w.totals)
	counter.Drain(w.totals, w.planes)
	for word := range e.Outputs {
		for bit, count := range w.totals[32*word:][:used] {
			row[word*used+bit] += count
		}
	}
}

// copySample makes one sample equal in dst and src, so that it counts for nothing.
func (e Experiment) copySample(dst, src []ciphers.Lanes, sample int) {
	first, lane := sample/ciphers.LaneCount*e.Outputs, sample%ciphers.LaneCount
	for word := first; word < first+e.Outputs; word++ {
		dst[word][lane] = src[word][lane]
	}
}
