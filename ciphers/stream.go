package ciphers

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers/generated"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/chunked"
	"github.com/drtsearch/drtsearch/internal/cpu"
	"github.com/drtsearch/drtsearch/internal/names"
)

// MaxStreamRounds is the most rounds that a stream takes.
const MaxStreamRounds = 1000

// Stream is a keystream. It is a cipher.Stream and an io.Reader, which draw on
// the same bytes, and is not safe for concurrent use.
type Stream struct {
	cipher *Cipher
	state  []uint32 // of generated code
	bytes  *chunked.Stream
	// seek, if there is a block counter, sets it for the next chunk, and returns how many bytes of that to skip.
	seek         func(block uint64) (skip int)
	shortCounter bool
}

// HasStream reports whether the cipher has a keystream. A design has one only with a counter or an Output.
func (c *Cipher) HasStream() bool { return c.description.Mode.Chunk() > 0 }

// NewStream returns the keystream for any valid parameters. Named sets run on
// specialised code, and others on parametric code. Zero rounds means the
// standard count, and is the only choice if the cipher has no Rounds. The IV has one of StreamIVSizes.
func (c *Cipher) NewStream(p Params, key, iv []byte, rounds int) (*Stream, error) {
	code := c.code.Parametric
	for _, set := range c.named {
		if specialised, ok := c.code.Named[set.Name]; ok && slices.Equal(set.Params, p) {
			code = specialised
		}
	}
	return c.newStream(code, cpu.Active(), p, key, iv, rounds)
}

// NewReferenceStream is NewStream on the parametric plain Go code, against which
// all other code is checked. A design has only its one stream.
func (c *Cipher) NewReferenceStream(p Params, key, iv []byte, rounds int) (*Stream, error) {
	return c.newStream(c.code.Parametric, cpu.Generic, p, key, iv, rounds)
}

func (c *Cipher) newStream(code generated.Stream, level cpu.Level, p Params, key, iv []byte, rounds int) (*Stream, error) {
	if err := c.Validate(p); err != nil {
		return nil, err
	}
	switch {
	case !c.HasStream():
		return nil, fmt.Errorf("%s has no keystream: give its Init a counter to make it a stream cipher, or add an Output to make it a generator", c.Name)
	case !slices.Contains(c.KeySizes, len(key)):
		return nil, fmt.Errorf("%s takes a key of %s bytes, not %d", c.Name, names.Either(c.KeySizes), len(key))
	case !slices.Contains(c.StreamIVSizes(), len(iv)):
		return nil, fmt.Errorf("%s takes an IV of %s bytes, not %d", c.Name, names.Either(c.StreamIVSizes()), len(iv))
	case c.design != nil:
		return c.newDesignStream(p, key, iv, rounds)
	case len(iv) == extendedNonce && len(key) != 32:
		return nil, fmt.Errorf("a nonce of %d bytes needs a key of 32, not %d", extendedNonce, len(key))
	case rounds == 0:
		rounds = c.Rounds
	case c.Rounds == 0:
		return nil, fmt.Errorf("%s has no round count to choose: leave the rounds out", c.Name)
	case rounds < 0 || rounds > MaxStreamRounds:
		return nil, fmt.Errorf("%s takes 1 to %d rounds, not %d", c.Name, MaxStreamRounds, rounds)
	}
	shifts, xor := spec.ShiftTable(p), code.XOR[level.Place()]
	mode, counts := c.description.Mode.(spec.CounterMode)
	var before []byte // the part of a long nonce that has no words of its own
	if counts {
		before, iv = iv[:len(iv)-c.IVSizes[0]], iv[len(iv)-c.IVSizes[0]:]
	}
	state := code.Setup(key, iv, shifts)
	s := &Stream{cipher: c, state: state, bytes: chunked.New(c.description.Mode.Chunk(), func(dst, src []byte) { xor(dst, src, state, rounds, shifts) })}
	if !counts {
		return s, nil
	}
	var highWord uint32
	s.seek = func(block uint64) int {
		// Kernels need the counter at the start of a chunk.
		skip := block % uint64(mode.Chunk()/spec.BlockSize)
		state[mode.Counter], state[mode.Counter+1] = uint32(block-skip), uint32((block-skip)>>32)|highWord
		return int(skip) * spec.BlockSize
	}
	switch len(before) + len(iv) {
	case rfcNonce:
		highWord, s.shortCounter = binary.LittleEndian.Uint32(before), true
		s.seek(0)
	case extendedNonce:
		subkey, err := s.subkey(mode, before)
		if err != nil {
			return nil, err
		}
		return c.newStream(code, level, p, subkey, iv, rounds)
	}
	return s, nil
}

// XORKeyStream sets dst to src XOR the next bytes of keystream. dst and src must
// overlap entirely or not at all. It panics if dst is shorter than src.
func (s *Stream) XORKeyStream(dst, src []byte) { s.bytes.XORKeyStream(dst, src) }

// Read fills p with the next bytes of keystream. It never fails.
func (s *Stream) Read(p []byte) (int, error) { return s.bytes.Read(p) }

// SetCounter moves to the start of a block, which in Salsa20 and ChaCha is 64
// bytes. It fails unless the cipher has a block counter.
func (s *Stream) SetCounter(block uint64) error {
	if s.seek == nil {
		return fmt.Errorf("%s has no block counter", s.cipher.Name)
	}
	if _, last := s.Counter(); s.shortCounter && block > last {
		return fmt.Errorf("with a nonce of %d bytes the last block is %d", rfcNonce, last)
	}
	s.bytes.Discard()
	_, err := s.Read(make([]byte, s.seek(block)))
	return err
}
