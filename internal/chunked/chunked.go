// Package chunked makes a stream of any length from a kernel that works in chunks.
package chunked

import _ "embed"

// Source is the file that defines Stream, which emitted packages copy.
//
//go:embed stream.go
var Source string

// New returns the stream of a kernel that XORs one or more chunks of the given size with keystream.
func New(size int, xor func(dst, src []byte)) *Stream {
	return &Stream{xor: xor, chunk: make([]byte, size)}
}

// Discard drops the keystream that was made ahead.
func (s *Stream) Discard() { s.unread = nil }
