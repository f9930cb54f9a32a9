// Package bitinput reads bits in whatever shape they were saved. It goes by the content, and refuses what it would have to guess.
package bitinput

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"slices"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/stream"
	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/text"
)

// ErrEmpty reports input without a single byte.
var ErrEmpty = errors.New("the input is empty")

// MaxBits is the widest number in text. In binary it is 64 bits.
const MaxBits = text.MaxBits

// Options are what is known of an input. The zero value leaves all to be inferred.
type Options struct {
	Format Format
	Order  Order
	// Bits is the width of a sample. Column chooses among a table's, and Member among an archive's files.
	Bits           int
	Column, Member string
	// Needed, if positive, is all the bits that will be read of an input that may be slow to come.
	Needed int64
	// File, if set, has the same bytes as the input, in any order.
	File *io.SectionReader
}

// A Reader gives the bits packed in bytes, the first bit highest.
type Reader struct {
	// Description says how the input is read, and Notes are sentences on what was skipped or looks suspect.
	Description string
	Notes       []string
	// HasBytes is set if the values are whole bytes, and IsRaw if they are the input's own. Input that IsPacked may hold far more than its size.
	HasBytes, IsRaw, IsPacked bool

	out *stream.Input
	// bits made the bytes, unless they are raw. made counts them, and read those that Read has returned.
	bits       *stream.Bits
	made, read int64
}

// NewReader looks at the start of r. An error, from here or from Read, says
// where the input is at fault and what to do about it.
func NewReader(r io.Reader, options Options) (*Reader, error) {
	if options.Needed > 0 {
		r = untilEnough(r, options)
	}
	return newReader(r, options)
}

func newReader(in io.Reader, options Options) (*Reader, error) {
	o := opener{Options: options, in: stream.NewInput(in)}
	o.in.File = options.File
	if err := o.open(); err != nil {
		return nil, err
	}
	r := &Reader{
		Description: strings.Join(append([]string{o.what}, o.layers...), ", in "), Notes: o.notes,
		HasBytes: o.width%8 == 0, IsRaw: o.bits == nil && o.layers == nil && o.in.File == options.File, IsPacked: o.layers != nil, bits: o.bits,
	}
	switch {
	case o.Column != "":
		return nil, text.ErrNoTable
	case o.Member != "" && !slices.ContainsFunc(o.layers, func(layer string) bool { return strings.HasSuffix(layer, " archive") }):
		return nil, errors.New("the input is no archive, so it has no file to choose: leave --member out")
	case o.Order == LSBFirst && !r.HasBytes:
		return nil, fmt.Errorf("the input is %s, which have no bytes to reverse: leave out --bit-order", o.what)
	}
	r.out = stream.NewInput(ordering{o.in, o.Order, r})
	return r, nil
}

func (r *Reader) Read(p []byte) (int, error) {
	n, err := r.out.Read(p)
	r.read += int64(n)
	return n, err
}

// PaddingBits returns how many low bits of the last byte that was read are not data. It waits for no input.
func (r *Reader) PaddingBits() int { return r.bits.PaddingAt(r.read) }

// Lookahead returns how many unread bits there are, or limit if there are more.
func (r *Reader) Lookahead(limit int) (int, error) {
	ahead, err := r.out.Peek((limit + 7) / 8)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return min(8*len(ahead)-r.bits.PaddingAt(r.read+int64(len(ahead))), limit), err
}

// Count reads on to the end, or for about limit bits more, and returns the number of bits from the start of the input.
func (r *Reader) Count(limit int64) (int64, error) {
	_, err := io.Copy(io.Discard, io.LimitReader(r, limit/8+1))
	return 8*r.read - int64(r.PaddingBits()), err
}

// ordering applies the bit order.
type ordering struct {
	in    io.Reader
	order Order
	owner *Reader
}

func (o ordering) Read(p []byte) (n int, err error) {
	n, err = o.in.Read(p)
	if o.owner.made += int64(n); o.order == LSBFirst {
		if reverseEachByte(p[:n]); o.owner.bits.PaddingAt(o.owner.made) != 0 {
			return max(n-1, 0), errors.New("the hex ends in half a byte, which --bit-order lsb cannot place")
		}
	}
	return n, err
}

func reverseEachByte(p []byte) {
	for ; len(p) >= 8; p = p[8:] {
		binary.BigEndian.PutUint64(p, bits.Reverse64(binary.LittleEndian.Uint64(p)))
	}
	for i, b := range p {
		p[i] = bits.Reverse8(b)
	}
}

// Join returns the first length bits of one reader after another, until next returns nil. name is for errors.
func Join(length int64, next func() (r *Reader, name string, err error)) *Reader {
	var current *Reader
	var name string
	var left int64
	buffer := make([]byte, stream.SampleSize)
	joined := stream.NewBits(func(out *stream.Bits) (err error) {
		if left == 0 {
			if current, name, err = next(); current == nil && err == nil {
				return io.EOF
			} else if err != nil {
				return err
			}
			left = length
		}
		n, err := current.Read(buffer[:min(int64(len(buffer)), (left+7)/8)])
		if got := min(8*int64(n)-int64(current.PaddingBits()), left); n > 0 {
			out.PutBytes(buffer[:got/8])
			out.Put(uint64(buffer[n-1])>>(8-got%8), int(got%8))
			left -= got
		}
		if err != nil && left > 0 {
			return fmt.Errorf("%s has changed while it was read: %s", name, err.Error())
		}
		return nil
	})
	return &Reader{out: stream.NewInput(joined), bits: joined}
}
