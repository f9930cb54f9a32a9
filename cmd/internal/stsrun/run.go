// Package stsrun takes a user's input through the test suite. It fills in what
// the user left open, and keeps a record of each such choice for the report.
package stsrun

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput"
	"github.com/drtsearch/drtsearch/cmd/internal/progress"
	"github.com/drtsearch/drtsearch/sts"
)

// MaxSequences is the most sequences that one can ask for.
const MaxSequences = math.MaxInt32

const (
	defaultLength    = 1_000_000
	endlessSequences = 1000
	maxLookahead     = 1 << 22
	// maxTextToCount is the largest text file that is read on only to count its leftover bits.
	maxTextToCount = 1 << 28
)

// Request is what the user asked for. A zero Length or Sequences is left open.
type Request struct {
	Config            sts.Config
	Length, Sequences int
	bitinput.Options
	// Contiguous turns off the 32-bit alignment that imitates STS 2.1.2.
	Contiguous bool
	PValues    bool
	Jobs       int
}

// Result is a run of the test suite, with what the library does not know of it.
type Result struct {
	*sts.Report
	// Source names the file or the cipher, and Input says how it was read.
	Source, Input string
	// Assumed holds sentences on the choices that the user left open.
	Assumed []string
	// Warnings are sentences on input that was skipped or looks suspect.
	Warnings []string
	// Unread says that the input may go on, so that LeftoverBits means nothing.
	Unread      bool
	Interrupted bool
}

// Run tests the source. Doubts about the input go to warn before any testing, and
// progress goes to status. If ctx is cancelled, it reports what was tested so far.
func Run(ctx context.Context, source *Source, request Request, status io.Writer, warn func(string)) (Result, error) {
	r := &run{Request: request, source: source, in: endingReader{ctx: ctx}, result: Result{Source: source.name}}
	open := r.open
	if source.paths != nil {
		open = r.openFiles
	}
	defer r.closeFile()
	err := open(ctx)
	for _, text := range r.result.Warnings {
		warn(text)
	}
	if err == nil {
		err = r.settle()
	}
	if err == nil {
		err = r.fitMemory(warn)
	}
	if err == nil {
		err = r.test(ctx, status)
	}
	if r.result.Interrupted = r.in.cut; err != nil && ctx.Err() != nil {
		return Result{}, ctx.Err()
	}
	if err != nil {
		return Result{}, fmt.Errorf("%s: %w", source.name, err)
	}
	return r.result, nil
}

type run struct {
	Request
	source *Source
	// file is the one of several that is being read, and raw has its bytes or the source's.
	file    *Source
	raw     *watchedReader
	in      endingReader
	options sts.Options
	stride  int64 // bits from the start of one sequence to the next
	result  Result
}

func (r *run) assume(format string, args ...any) {
	r.result.Assumed = append(r.result.Assumed, fmt.Sprintf(format, args...))
}

// read returns the bits of a source, and says how they are read. needed is all that will be asked for, or 0.
func (r *run) read(ctx context.Context, source *Source, needed int64) (in *bitinput.Reader, how string, err error) {
	options := r.Options
	if r.raw = (&watchedReader{ctx: ctx, in: source.reader}); source.mayWait {
		r.raw.in, options.Needed = newImpatientReader(ctx, source.reader), needed
	}
	if options.File = source.section; source.keystream != "" {
		options.Format = bitinput.Binary
	}
	if in, err = bitinput.NewReader(r.raw, options); err != nil {
		return nil, "", err
	}
	if how = in.Description; source.keystream != "" {
		how, in.Notes = source.keystream, nil
	} else if r.Format == bitinput.Auto {
		how = "detected as " + how
	}
	if in.HasBytes {
		how += ", " + r.Order.Describe()
	}
	return in, how, nil
}

func (r *run) open(ctx context.Context) (err error) {
	// Whether sequences are aligned is not yet known. If they are, a slow pipe must bring a few more bits.
	needed := int64(r.Sequences) * int64(cmp.Or(r.Length, defaultLength))
	if r.Sequences > 1 && r.aligns() {
		needed += int64(r.Sequences-1) * int64(-r.Length&31)
	}
	if r.in.Reader, r.result.Input, err = r.read(ctx, r.source, needed); err == nil {
		r.result.Warnings = r.in.Notes
	}
	return err
}

func (r *run) aligns() bool {
	return !r.Contiguous && r.Format != bitinput.ASCII && r.Config.Profile != sts.Corrected
}

// settle chooses the length and the number of sequences.
func (r *run) settle() error {
	o := &r.options
	*o = sts.Options{Length: r.Length, Sequences: r.Sequences, Jobs: r.Jobs, KeepPValues: r.PValues}
	if o.Length == 0 {
		o.Length = defaultLength
	}
	ahead, err := r.in.Lookahead(min(o.Length, defaultLength))
	if err != nil {
		return err
	}
	switch {
	case ahead == 0:
		return errors.New("the input holds no bits")
	case r.Length == 0 && r.Sequences <= 1 && ahead < defaultLength:
		o.Length = ahead
		r.assume("Assumed that the whole input is one sequence, as it is under NIST's recommended %d bits (--length).", defaultLength)
	case r.Length == 0:
		r.assume("Assumed NIST's recommended length (--length).")
	}
	if r.Sequences == 0 && r.source.endless {
		o.Sequences = endlessSequences
		r.assume("Assumed %d sequences, as the source has no end (--sequences).", endlessSequences)
	}
	r.stride = int64(o.Length)
	if o.Align32 = r.aligns() && r.in.HasBytes; o.Align32 {
		r.stride = (r.stride + 31) &^ 31
	}
	if bits := r.knownBits(); bits > 0 && bits < r.bitsFor(max(o.Sequences, 1)) {
		return r.tooLittle(bits)
	}
	return nil
}

func (r *run) bitsFor(sequences int) int64 {
	return int64(sequences-1)*r.stride + int64(r.options.Length)
}

// knownBits is the size of the input if that takes no reading, and otherwise 0.
func (r *run) knownBits() int64 {
	if !r.in.IsRaw {
		return 0
	}
	return 8 * r.source.size
}

func (r *run) test(ctx context.Context, status io.Writer) error {
	meter := progress.New(status)
	defer meter.Close()
	meter.Set("sequence 1", 0)
	defer context.AfterFunc(ctx, func() { meter.Set("finishing the sequences under test; Ctrl-C again ends at once", 0) })()
	o := r.options
	o.Progress = func(done int) {
		switch {
		case o.Sequences > 0:
			meter.Set(fmt.Sprintf("sequence %d of %d", done, o.Sequences), float64(done)/float64(o.Sequences))
		case r.source.size > 0:
			meter.Set(fmt.Sprintf("sequence %d", done), float64(r.raw.bytes.Load())/float64(r.source.size))
		default:
			meter.Set(fmt.Sprintf("sequence %d of a stream of unknown length; Ctrl-C reports the result so far", done), 0)
		}
	}
	if err := r.runSuite(context.WithoutCancel(ctx), o); err != nil {
		return err
	}
	if r.result.Sequences > 1 && r.stride > int64(o.Length) {
		r.assume("Each sequence starts on a 32-bit boundary, as in STS 2.1.2, which skips %d bits after each (--contiguous).", r.stride-int64(o.Length))
	}
	r.countLeftover()
	return nil
}

// runSuite limits the input, not the number of sequences, so that an interrupted
// run still has a report.
func (r *run) runSuite(ctx context.Context, o sts.Options) (err error) {
	in, wanted := io.Reader(&r.in), o.Sequences
	if wanted > 0 {
		in, o.Sequences = newPrefix(&r.in, r.bitsFor(wanted)), 0
	}
	r.result.Report, err = sts.Run(ctx, in, r.Config, o)
	if short, ok := errors.AsType[*sts.ShortInputError](err); ok {
		return r.tooLittle(short.FoundBits)
	}
	if err == nil && r.result.Sequences < wanted && !r.in.cut {
		return r.tooLittle(r.bitsFor(r.result.Sequences) + r.result.LeftoverBits)
	}
	return err
}

func (r *run) tooLittle(found int64) error {
	wanted := max(r.options.Sequences, 1)
	return fmt.Errorf("%w; lower --sequences or --length, or leave them out",
		&sts.ShortInputError{Length: r.options.Length, Sequences: wanted, NeededBits: r.bitsFor(wanted), FoundBits: found})
}

// countLeftover finds what follows the sequences asked for, where that is cheap.
func (r *run) countLeftover() {
	r.result.Unread = r.in.cut
	if r.options.Sequences == 0 || r.in.cut {
		return
	}
	if r.source.paths != nil {
		r.result.Unread = true
		return
	}
	bits := r.knownBits()
	if bits == 0 && r.source.size > 0 && r.source.size <= maxTextToCount && !r.in.IsPacked {
		if all, err := r.in.Count(math.MaxInt64); err == nil {
			bits = all
		}
	}
	if r.result.Unread = bits == 0; !r.result.Unread {
		r.result.LeftoverBits = bits - r.bitsFor(r.result.Sequences)
	} else if !r.source.endless {
		r.assume("Any input after the last sequence was ignored.")
	}
}
