// Package eval measures parameter sets round by round, in units that shards
// share out and a journal keeps.
package eval

import (
	"context"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
)

// Request says what to measure.
type Request struct {
	Cipher *ciphers.Cipher
	Forms  []*ciphers.Form
	// Sets holds the set and, for a comparison, the original.
	Sets []ciphers.Params
	// FirstRound to LastRound are measured. Zero LastRound ends one round after a quick look sees no bias.
	FirstRound, LastRound int
	Samples               uint64
	Seed                  diffusion.Seed
}

// Task is one round of one form of one set.
type Task struct {
	Form     *ciphers.Form
	Original bool
	Round    int

	params      ciphers.Params
	experiment  diffusion.Experiment
	samples     uint64
	rowsPerUnit int
}

// quickSamples decide the last round.
const quickSamples = 1 << 12

// Plan lists the tasks. Their order numbers the units of shards, so it never changes.
func (r Request) Plan(ctx context.Context, jobs int) ([]Task, error) {
	var tasks []Task
	for _, form := range r.Forms {
		seed := r.Seed.Derive("eval", uint64(slices.Index(r.Cipher.Forms, form)))
		last, err := r.lastRound(ctx, form, seed.Derive("probe", 0), jobs)
		if err != nil {
			return nil, err
		}
		for i, params := range r.Sets {
			for round := r.FirstRound; round <= last; round++ {
				e, err := diffusion.NewExperiment(form, params, round, seed)
				if err != nil {
					return nil, err
				}
				tasks = append(tasks, Task{form, i > 0, round, params, e, r.Samples, rowsPerUnit(e, r.Samples)})
			}
		}
	}
	return tasks, nil
}

// lastRound is settled before the measurement proper, so that all shards agree on it.
func (r Request) lastRound(ctx context.Context, form *ciphers.Form, seed diffusion.Seed, jobs int) (int, error) {
	if r.LastRound != 0 {
		return r.LastRound, nil
	}
	round := r.FirstRound
	for _, params := range r.Sets {
		for ; round < form.MaxRounds; round++ {
			e, err := diffusion.NewExperiment(form, params, round, seed)
			if err != nil {
				return 0, err
			}
			summary, err := e.Measure(ctx, quickSamples, jobs)
			if err != nil {
				return 0, err
			}
			if summary.Clean() {
				break
			}
		}
	}
	return min(round+1, form.MaxRounds), nil
}
