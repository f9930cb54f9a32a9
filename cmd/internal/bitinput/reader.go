// Package bitinput reads a stream of bits saved as binary, as the characters 0
// and 1, or as hex, in constant memory.
package bitinput

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math/bits"
)

// ErrEmpty reports input without a single byte.
var ErrEmpty = errors.New("the input is empty")

// MaxLookahead is the most bits that Reader.Lookahead can count.
const MaxLookahead = 1 << 22

// A Reader gives the bits packed in bytes, the first bit highest.
type Reader struct {
	// Format is the input's, never Auto.
	Format Format
	// Notes are sentences on what was skipped or looks suspect.
	Notes []string

	out    *bufio.Reader
	source *source
}

// NewReader looks at the start of r. An error, from here or from Read, says
// where the input is at fault and what to do about it.
func NewReader(r io.Reader, format Format, order Order) (*Reader, error) {
	in := bufio.NewReaderSize(r, sampleSize)
	head, err := in.Peek(sampleSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if len(head) == 0 {
		return nil, ErrEmpty
	}
	found, err := detect(head, format)
	if err != nil {
		return nil, err
	}
	if found.format == ASCII && order == LSBFirst {
		return nil, errors.New("the input is ASCII bits, which have no bytes to reverse: leave out --bit-order")
	}
	s := &source{in: in, order: order}
	if found.format != Binary {
		s.text = newDecoder(found.encoding.decode(in), found.format, found.titles)
		s.in = s.text
	}
	return &Reader{found.format, found.notes, bufio.NewReaderSize(s, MaxLookahead/8+1), s}, nil
}

func (r *Reader) Read(p []byte) (int, error) { return r.out.Read(p) }

// PaddingBits returns how many low bits of the last byte are not data. It is
// right once Read has returned io.EOF.
func (r *Reader) PaddingBits() int {
	if r.source.text == nil {
		return 0
	}
	return r.source.text.padding
}

// Lookahead returns how many unread bits there are, or limit if there are more.
func (r *Reader) Lookahead(limit int) (int, error) {
	limit = min(limit, MaxLookahead)
	ahead, err := r.out.Peek((limit+7)/8 + 1)
	count := 8 * len(ahead)
	if errors.Is(err, io.EOF) {
		return max(0, min(count-r.PaddingBits(), limit)), nil
	}
	return min(count, limit), err
}

// Drain reads to the end, and returns the number of bits in the whole input.
func (r *Reader) Drain() (int64, error) {
	_, err := io.Copy(io.Discard, r.out)
	return 8*r.source.bytes - int64(r.PaddingBits()), err
}

// A source applies the bit order, and repeats its first error for ever.
type source struct {
	in    io.Reader
	text  *decoder // nil for binary
	order Order
	bytes int64
	err   error
}

func (s *source) Read(p []byte) (n int, err error) {
	if s.err != nil {
		return 0, s.err
	}
	n, s.err = s.in.Read(p)
	if s.order == LSBFirst {
		reverseEachByte(p[:n])
		if s.text != nil && s.text.padding != 0 {
			n, s.err = max(n-1, 0), errors.New("the hex ends in half a byte, which --bit-order lsb cannot place")
		}
	}
	s.bytes += int64(n)
	return n, s.err
}

func reverseEachByte(p []byte) {
	for ; len(p) >= 8; p = p[8:] {
		binary.BigEndian.PutUint64(p, bits.Reverse64(binary.LittleEndian.Uint64(p)))
	}
	for i, b := range p {
		p[i] = bits.Reverse8(b)
	}
}
