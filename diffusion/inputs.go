package diffusion

import (
	"crypto/sha256"
	"encoding/binary"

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
func (e Experiment) fill(dst []ciphers.Lanes, random *generator) {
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

func (s Shape) draw(lanes *ciphers.Lanes, random *generator) {
	if s == Uniform {
		random.read(lanes[:])
		return
	}
	var words [4 * ciphers.LaneCount]uint32
	random.read(words[:])
	for lane := range lanes {
		// Two lanes are the AND of four 64-bit numbers.
		at := 4*(lane&^1) + lane&1
		if lanes[lane] = words[at] & words[at+2] & words[at+4] & words[at+6]; s == Dense {
			lanes[lane] = ^lanes[lane]
		}
	}
}
