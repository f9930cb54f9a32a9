package sts

import (
	"context"
	"fmt"
	"io"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/drtsearch/drtsearch/internal/parallel"
)

// Options says how [Run] reads its input and spends the processor.
type Options struct {
	// Length is the number of bits in a sequence.
	Length int
	// Sequences is how many to test; 0 means as many as the input holds.
	Sequences int
	// Align32 starts each sequence on a 32-bit boundary, as STS 2.1.2 does in a
	// binary file. Otherwise each starts at the bit after the last.
	Align32 bool
	// Jobs is the most sequences under test at once; 0 means one a processor. To
	// bound memory, fewer run when together they would pass 2^27 bits.
	Jobs int
	// KeepPValues fills Summary.PValues, at 8 bytes an item and sequence.
	KeepPValues bool
	// Progress, if set, gets the number of finished sequences after each. Calls do not overlap.
	Progress func(done int)
}

const (
	maxBitsUnderTest = 1 << 27
	maxSequences     = 1<<31 - 1
)

func (o Options) jobs() int {
	jobs := runtime.GOMAXPROCS(0)
	if o.Jobs > 0 {
		jobs = min(jobs, o.Jobs)
	}
	return max(1, min(jobs, maxBitsUnderTest/o.Length))
}

// Run tests the sequences in r and sums them up. Its memory does not grow with
// the input unless o.KeepPValues is set. Too little input gives a [*ShortInputError].
// Cancelling ctx stops it between sequences, with the context's error.
func Run(ctx context.Context, r io.Reader, c Config, o Options) (*Report, error) {
	if err := c.validateFor(o.Length); err != nil {
		return nil, err
	}
	if o.Sequences < 0 || o.Sequences > maxSequences {
		return nil, fmt.Errorf("%d sequences is out of range: use 1 to %d, or 0 for all of the input", o.Sequences, maxSequences)
	}
	if o.Jobs < 0 {
		return nil, fmt.Errorf("%d jobs is out of range: use 1 or more, or 0 for one a processor", o.Jobs)
	}
	s := newSuite(c, o.Length)
	run := &run{options: o, suite: s, source: newSource(r, o.Length, o.Align32), tally: newTally(c, s, o.KeepPValues)}
	jobs := o.jobs()
	if err := parallel.For(ctx, jobs, jobs, func(int) error { return run.work(ctx) }); err != nil {
		return nil, err
	}
	in := run.source
	if wanted := max(o.Sequences, 1); in.sequences < wanted {
		return nil, &ShortInputError{o.Length, wanted, in.bitsFor(wanted), in.found}
	}
	report := run.tally.report()
	if o.Sequences == 0 {
		report.LeftoverBits = in.found - in.bitsFor(in.sequences)
	}
	return report, nil
}

// A run is the state that the jobs share. Each job reads its own sequences, which
// are then still in its cache.
type run struct {
	options Options
	suite   *suite
	// ended stops the other jobs once one has met the end of the input, an error or a panic.
	ended atomic.Bool

	reading sync.Mutex
	source  *source

	adding sync.Mutex
	tally  *tally
}

func (r *run) work(ctx context.Context) error {
	defer r.ended.Store(true)
	buffer := make([]byte, r.source.bufferSize())
	var tester *Tester
	var corrected []Result
	for ctx.Err() == nil && !r.ended.Load() {
		data, skip, index, err := r.read(buffer)
		if data == nil {
			return err
		}
		if tester == nil { // Built late, so that short input is refused at once.
			tester = r.suite.newTester()
		}
		results := tester.testFrom(data, skip)
		corrected = tester.corrected(corrected)
		r.add(index, results, corrected)
	}
	return ctx.Err()
}

func (r *run) read(buffer []byte) (data []byte, skip, index int, err error) {
	r.reading.Lock()
	defer r.reading.Unlock()
	index = r.source.sequences
	if index > 0 && index == r.options.Sequences {
		return nil, 0, 0, nil
	}
	data, skip, err = r.source.next(buffer)
	return data, skip, index, err
}

func (r *run) add(index int, results, corrected []Result) {
	r.adding.Lock()
	defer r.adding.Unlock()
	r.tally.add(index, results, corrected)
	if r.options.Progress != nil {
		r.options.Progress(r.tally.sequences)
	}
}
