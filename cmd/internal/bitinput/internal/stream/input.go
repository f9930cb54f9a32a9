// Package stream has what every reader of bits needs: input that can be looked at first, and output of any number of bits.
package stream

import (
	"errors"
	"fmt"
	"io"
	"slices"
)

// SampleSize is how much of an input decides how it is read.
const SampleSize = 1 << 16

// MaxHeld is the most bytes of a format that cannot be read in order, and is kept in memory.
const MaxHeld = 1 << 28

// ErrPaused ends what has come so far of an input that will go on.
var ErrPaused = errors.New("the input has paused")

// Input is a reader whose next bytes can be looked at. It repeats its first error for ever.
type Input struct {
	// File, if set, gives the whole input in any order.
	File *io.SectionReader

	in    io.Reader
	ahead []byte
	err   error
}

// NewInput returns an Input that reads from r.
func NewInput(r io.Reader) *Input { return &Input{in: r} }

// Peek returns the next n bytes, or all that are left and the error that follows them.
func (in *Input) Peek(n int) ([]byte, error) {
	for len(in.ahead) < n && in.err == nil {
		in.ahead = slices.Grow(in.ahead, min(n-len(in.ahead), SampleSize))
		var got int
		got, in.err = in.in.Read(in.ahead[len(in.ahead):min(n, cap(in.ahead))])
		in.ahead = in.ahead[:len(in.ahead)+got]
	}
	if len(in.ahead) < n {
		return in.ahead, in.err
	}
	return in.ahead[:n], nil
}

// Sample is Peek, for which the input's end is no error. whole is set if it has ended.
func (in *Input) Sample(n int) (sample []byte, whole bool, err error) {
	sample, err = in.Peek(n)
	if whole = errors.Is(err, io.EOF); whole || errors.Is(err, ErrPaused) {
		err = nil
	}
	return sample, whole, err
}

// Skip drops bytes that Peek has returned.
func (in *Input) Skip(n int) { in.ahead, in.File = in.ahead[n:], nil }

func (in *Input) Read(p []byte) (n int, err error) {
	if len(in.ahead) > 0 {
		n = copy(p, in.ahead)
		in.ahead = in.ahead[n:]
		return n, nil
	}
	if in.err == nil {
		n, in.err = in.in.Read(p)
	}
	return n, in.err
}

// Hold returns all that is left, in memory. what names it in the error for too much.
func (in *Input) Hold(what string) ([]byte, error) {
	if in.File == nil || in.File.Size() <= MaxHeld {
		if all, whole, err := in.Sample(MaxHeld + 1); whole || err != nil {
			return all, err
		} else if len(all) <= MaxHeld {
			return nil, ErrPaused
		}
	}
	return nil, fmt.Errorf("%s is held in memory, and may have at most %d MiB: save its data as raw bytes", what, MaxHeld>>20)
}
