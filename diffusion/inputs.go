package diffusion

import (
	"crypto/sha256"
	"encoding/binary"
	"math/rand/v2"

	"github.com/drtsearch/drtsearch/ciphers"
)

// Seed selects the random inputs. Equal seeds give equal inputs to any kernel.
type Seed [32]byte

// NewSeed expands a number into a Seed.
func NewSeed(n uint64) Seed { return Seed{}.Derive("seed", n) }

// Derive returns a seed independent of s and of every other purpose and index.
func (s Seed) Derive(purpose string, index uint64) Seed {
	return sha256.Sum256(append(binary.LittleEndian.AppendUint64(s[:], index), purpose...))
}

// Shape is the distribution of the input words that are not constants.
type Shape uint8

const (
	// Uniform words are uniformly random.
	Uniform Shape = iota
	// Sparse words have each bit set with probability 1/16, so additions rarely carry.
	Sparse
	// Dense words are the complements of sparse ones, so additions nearly always carry.
	Dense
	// Repeated inputs have the same random value in every word.
	Repeated
)

// fill draws whole batches of inputs.
func (e Experiment) fill(dst []ciphers.Lanes, random *rand.ChaCha8) {
	var halves [2]ciphers.Lanes
	s, words, shared := e.Shape, e.Inputs, halves[:max(1, e.Width/32)]
	for i := range dst {
		word, lanes := words[i%len(words)], &dst[i]
		if s == Repeated && i%len(words) == 0 {
			for half := range shared {
				Uniform.draw(&shared[half], random)
			}
		}
		switch {
		case word.Role == ciphers.Constant:
			for lane := range lanes {
				lanes[lane] = word.Value
			}
		case s == Repeated:
			*lanes = shared[i%len(shared)]
		default:
			s.draw(lanes, random)
		}
	}
}

func (s Shape) draw(lanes *ciphers.Lanes, random *rand.ChaCha8) {
	for lane := 0; lane < len(lanes); lane += 2 {
		x := random.Uint64()
		if s != Uniform {
			for range 3 {
				x &= random.Uint64()
			}
		}
		if s == Dense {
			x = ^x
		}
		lanes[lane], lanes[lane+1] = uint32(x), uint32(x>>32)
	}
}
