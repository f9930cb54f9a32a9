package ciphers

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/drtsearch/drtsearch/gen/spec"
)

// The sizes in bytes of the nonces of RFC 8439, and of XSalsa20 and XChaCha20.
const (
	rfcNonce      = 12
	extendedNonce = 24
)

// StreamIVSizes lists the lengths that NewStream takes: IVSizes, and the longer nonces of Salsa20 and ChaCha.
//
// Twelve bytes are those of RFC 8439, whose counter has 32 bits. Twenty-four are those of XSalsa20 and
// XChaCha20, whose subkey comes from the stream's own operators and rounds.
func (c *Cipher) StreamIVSizes() []int {
	mode, counts := c.description.Mode.(spec.CounterMode)
	switch {
	case !counts:
		return c.IVSizes
	case mode.Nonce == mode.Counter+2: // The nonce can take over the counter's high word.
		return slices.Concat(c.IVSizes, []int{rfcNonce, extendedNonce})
	}
	return slices.Concat(c.IVSizes, []int{extendedNonce})
}

// subkey is HSalsa20 or HChaCha20. With 16 bytes of nonce in the place of the nonce and counter,
// it is the words of the final state that began as those and as the constants. s is used up.
func (s *Stream) subkey(mode spec.CounterMode, nonce []byte) (key []byte, _ error) {
	first, public := slices.Clone(s.state), min(mode.Nonce, mode.Counter)
	for i := range 4 {
		first[public+i] = binary.LittleEndian.Uint32(nonce[4*i:])
	}
	copy(s.state, first)
	if err := s.SetCounter(uint64(first[mode.Counter+1])<<32 | uint64(first[mode.Counter])); err != nil {
		return nil, err
	}
	var block [spec.BlockSize]byte
	s.XORKeyStream(block[:], block[:])
	for _, i := range append(mode.Constants[:], public, public+1, public+2, public+3) {
		key = binary.LittleEndian.AppendUint32(key, binary.LittleEndian.Uint32(block[4*i:])-first[i])
	}
	return key, nil
}

// Counter returns the size of a block in bytes, and the last block's number. Both are 0 if there is no block counter.
// Past its last block a stream repeats, or with a nonce of 12 bytes runs into the next nonce's.
func (s *Stream) Counter() (blockSize int, last uint64) {
	if s.seek == nil {
		return 0, 0
	}
	if d := s.cipher.design; d != nil {
		_, words := d.Array(spec.ArrayCounter)
		return d.Words * int(d.Width) / 8, math.MaxUint64 >> max(0, 64-words*int(d.Width))
	}
	if s.shortCounter {
		return spec.BlockSize, math.MaxUint32
	}
	return spec.BlockSize, math.MaxUint64
}
