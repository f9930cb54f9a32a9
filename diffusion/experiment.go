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
	// First, since its vectors should start on a cache line.
	random                         generator
	inputs, shared, plain, flipped []ciphers.Lanes
	flip                           []uint32
	planes                         []counter.Planes
	totals                         []uint64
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
	w.planes = resized(w.planes, e.Outputs)
	random, none, groups := w.random.seed(e.Seed), make(Difference, len(e.Inputs)), e.groups()
	for done := uint64(0); done < samples; done += chunkSamples {
		if err := ctx.Err(); err != nil {
			return err
		}
		n := int(min(chunkSamples, samples-done))
		batches := (n + stepSamples - 1) / stepSamples * counter.Batches
		w.inputs, w.plain = resized(w.inputs, batches*len(e.Inputs)), resized(w.plain, batches*e.Outputs)
		e.fill(w.inputs, random)
		e.Kernel.Apply(w.plain, w.inputs, none)
		for _, g := range groups {
			inputs := w.inputs
			if w.flip = resized(w.flip, g.lanes); g.shared != nil {
				w.shared = resized(w.shared, batches*g.lanes)
				g.shared.Apply(w.shared, inputs, none)
				inputs = w.shared
			}
			for _, row := range g.rows {
				clear(w.flip[copy(w.flip, e.Differences[row][g.first:]):])
				e.countRow(w, g.kernel, inputs, n)
				e.drain(m.row(row), w)
			}
		}
		if e.Progress != nil {
			e.Progress(uint64(n))
		}
	}
	workspaces.Put(w) // Not deferred: a kernel's panic leaves counts in it.
	return nil
}

// countRow counts the first n samples of a chunk, under the workspace's flips.
func (e Experiment) countRow(w *workspace, kernel ciphers.Kernel, inputs []ciphers.Lanes, n int) {
	inStep, outStep := counter.Batches*len(w.flip), counter.Batches*e.Outputs
	steps, stepsPerCall := len(inputs)/inStep, 1 // keeps the outputs in the L1 cache
	if _, ok := kernel.(interface{ CostlyCalls() }); ok {
		stepsPerCall = chunkSteps
	}
	w.flipped = resized(w.flipped, stepsPerCall*outStep)
	for step := range steps {
		if step%stepsPerCall == 0 {
			kernel.Apply(w.flipped, inputs[step*inStep:min(step+stepsPerCall, steps)*inStep], w.flip)
		}
		plain, flipped := w.plain[step*outStep:][:outStep], w.flipped[step%stepsPerCall*outStep:][:outStep]
		for extra := n - step*stepSamples; extra < stepSamples; extra++ {
			e.copySample(flipped, plain, extra)
		}
		counter.Add(w.planes, flipped, plain)
	}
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
