package stsrun

import (
	"context"
	"io"
	"sync/atomic"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput"
	"github.com/drtsearch/drtsearch/internal/parallel"
)

// A watchedReader counts bytes, and ends early when its context is cancelled.
type watchedReader struct {
	ctx   context.Context
	in    io.Reader
	bytes atomic.Int64
	cut   bool
}

func (w *watchedReader) Read(p []byte) (n int, err error) {
	if w.ctx.Err() == nil {
		n, err = w.in.Read(p)
		w.bytes.Add(int64(n))
	}
	// Ctrl-C also stops the writer of a pipe, whose end is then no true end.
	if w.cut = w.ctx.Err() != nil; w.cut {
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
	in   *bitinput.Reader
	bits int64
}

func newPrefix(in *bitinput.Reader, bits int64) *prefix {
	return &prefix{io.LimitedReader{R: in, N: (bits + 7) / 8}, in, bits}
}

// PaddingBits implements sts.PaddedReader.
func (p *prefix) PaddingBits() int {
	if p.N > 0 {
		return p.in.PaddingBits()
	}
	padding := int(-p.bits & 7)
	if p.in.Format != bitinput.Binary {
		// The last byte may be the input's own last, and be short.
		if more, err := p.in.Lookahead(1); more == 0 && err == nil {
			return max(padding, p.in.PaddingBits())
		}
	}
	return padding
}
