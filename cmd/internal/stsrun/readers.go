package stsrun

import (
	"context"
	"io"
	"sync/atomic"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput"
	"github.com/drtsearch/drtsearch/internal/parallel"
)

// A watchedReader counts bytes, and fails once its context is cancelled.
type watchedReader struct {
	ctx   context.Context
	in    io.Reader
	bytes atomic.Int64
}

func (w *watchedReader) Read(p []byte) (n int, err error) {
	if w.ctx.Err() == nil {
		n, err = w.in.Read(p)
		w.bytes.Add(int64(n))
	}
	// Ctrl-C also stops the writer of a pipe, whose end is then no true end.
	if w.ctx.Err() != nil {
		err = w.ctx.Err()
	}
	return n, err
}

// An endingReader takes an interruption for the end of the input, so that what was read is still tested.
type endingReader struct {
	*bitinput.Reader
	ctx context.Context
	cut bool
}

func (e *endingReader) Read(p []byte) (n int, err error) {
	if e.ctx.Err() == nil {
		n, err = e.Reader.Read(p)
	}
	if e.cut = e.ctx.Err() != nil; e.cut {
		err = io.EOF
	}
	return n, err
}

// An impatientReader stops waiting for a pipe or a terminal when its context is
// cancelled. The read that it gives up on may still end later, so it has a buffer of its own.
type impatientReader struct {
	ctx    context.Context
	in     io.Reader
	buffer []byte
}

func newImpatientReader(ctx context.Context, in io.Reader) *impatientReader {
	const pipeBytes = 64 << 10
	return &impatientReader{ctx, in, make([]byte, pipeBytes)}
}

func (r *impatientReader) Read(p []byte) (int, error) {
	buffer := r.buffer[:min(len(p), len(r.buffer))]
	n, err := parallel.Await(r.ctx, func() (int, error) { return r.in.Read(buffer) })
	return copy(p, buffer[:n]), err
}

// A prefix is the first bits of the input, or all of it if there are fewer.
type prefix struct {
	io.LimitedReader
	in   *endingReader
	bits int64
}

func newPrefix(in *endingReader, bits int64) *prefix {
	return &prefix{io.LimitedReader{R: in, N: (bits + 7) / 8}, in, bits}
}

// PaddingBits implements sts.PaddedReader.
func (p *prefix) PaddingBits() int {
	if p.N > 0 {
		return p.in.PaddingBits()
	}
	// The last byte may be the input's own last, and be short.
	return max(int(-p.bits&7), p.in.PaddingBits())
}
