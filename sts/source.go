package sts

import (
	"bufio"
	"errors"
	"fmt"
	"io"
)

// A PaddedReader is a stream whose length need not be whole bytes. [Run] ignores
// the padding of any reader that has this method.
type PaddedReader interface {
	io.Reader
	// PaddingBits returns how many low bits of the last byte are not data, 0 to 7.
	// It is called only after Read has returned io.EOF.
	PaddingBits() int
}

// ShortInputError reports input that ended before the sequences asked for, or before the first.
type ShortInputError struct {
	Length, Sequences     int
	NeededBits, FoundBits int64
}

func (e *ShortInputError) Error() string {
	what := fmt.Sprintf("%d sequences of %d bits need", e.Sequences, e.Length)
	if e.Sequences == 1 {
		what = "one sequence needs"
	}
	return fmt.Sprintf("too little data: %s %d bits, but the input has %d", what, e.NeededBits, e.FoundBits)
}

// A source cuts a stream into sequences.
type source struct {
	in     *bufio.Reader
	padded PaddedReader // Nil for whole bytes.
	length int64
	stride int64 // Bits from the start of one sequence to the next.

	sequences int   // Sequences returned.
	found     int64 // Bits read.
	last      byte  // The last byte read, which the next sequence may share.
	ended     bool
}

func newSource(r io.Reader, length int, align32 bool) *source {
	s := &source{in: bufio.NewReader(r), length: int64(length), stride: int64(length)}
	s.padded, _ = r.(PaddedReader)
	if align32 {
		s.stride = (s.length + 31) &^ 31
	}
	return s
}

// bitsFor returns where the given number of sequences ends.
func (s *source) bitsFor(sequences int) int64 { return int64(sequences-1)*s.stride + s.length }

// bufferSize is enough for a sequence with the bits before it that belong to none.
func (s *source) bufferSize() int { return int(s.stride/8) + 8 }

// next reads a sequence into buffer. It starts skip bits into data, which is nil at the end of the input.
func (s *source) next(buffer []byte) (data []byte, skip int, err error) {
	start, end := int64(s.sequences)*s.stride, s.bitsFor(s.sequences+1)
	held := (s.found+7)/8 - 1 // The position of buffer[0] in the stream.
	buffer[0] = s.last
	if !s.ended {
		if err := s.read(buffer[1 : (end+7)/8-held]); err != nil {
			return nil, 0, err
		}
	}
	if s.found < end {
		return nil, 0, nil
	}
	s.sequences++
	return buffer[start/8-held:], int(start % 8), nil
}

// read fills buffer as far as the input goes. It does without io.ReadFull, which
// would hide a reader's own io.ErrUnexpectedEOF.
func (s *source) read(buffer []byte) (err error) {
	for len(buffer) > 0 && err == nil {
		var n int
		if n, err = s.in.Read(buffer); n > 0 {
			s.found, s.last, buffer = s.found+8*int64(n), buffer[n-1], buffer[n:]
		}
	}
	if err == nil && s.padded != nil {
		_, err = s.in.Peek(1)
	}
	s.ended = err != nil
	if !errors.Is(err, io.EOF) {
		return err
	}
	if s.padded != nil && s.found > 0 {
		s.found -= int64(s.padded.PaddingBits())
	}
	return nil
}
