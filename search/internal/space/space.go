// Package space describes the parameter sets that a search may try.
package space

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/internal/numeric"
)

// Space is the set of candidates: a list of choices for each site.
type Space struct {
	Choices [][]drt.Op
	Free    []int    // the sites that are not fixed
	twins   [][2]int // free sites whose swap gives the same cipher
}

// New lets each site take any of the operators, but for the sites that fix holds still.
func New(cipher *ciphers.Cipher, operators []drt.Op, fix string) (Space, error) {
	fixed, err := parseFix(fix, len(cipher.Sites), cipher.Width)
	if err != nil {
		return Space{}, fmt.Errorf("fix: %w", err)
	}
	return with(cipher, operators, fixed), nil
}

func with(cipher *ciphers.Cipher, operators []drt.Op, fixed map[int]drt.Op) Space {
	s := Space{Choices: make([][]drt.Op, len(cipher.Sites))}
	for site := range s.Choices {
		if op, ok := fixed[site]; ok {
			s.Choices[site] = []drt.Op{op}
		} else {
			s.Choices[site], s.Free = operators, append(s.Free, site)
		}
	}
	for _, pair := range cipher.Interchangeable {
		if slices.Contains(s.Free, pair[0]) && slices.Contains(s.Free, pair[1]) {
			s.twins = append(s.twins, pair)
		}
	}
	return s
}

// RotationsOnly returns the control's space. A site that s fixes to a DRT is
// Free in it: that DRT may have been tuned, and the control must not flatter DRT.
func (s Space) RotationsOnly(cipher *ciphers.Cipher) Space {
	fixed := map[int]drt.Op{}
	for site, choices := range s.Choices {
		if len(choices) == 1 && choices[0].IsRotation() {
			fixed[site] = choices[0]
		}
	}
	return with(cipher, drt.Rotations(cipher.Width), fixed)
}

// Size counts the parameter sets, twins included. It stops at the largest uint64; Log2Size goes on.
func (s Space) Size() uint64 {
	size := uint64(1)
	for _, choices := range s.Choices {
		over, product := bits.Mul64(size, uint64(len(choices)))
		if size = product; over != 0 {
			return math.MaxUint64
		}
	}
	return size
}

// Log2Size is the logarithm of the number of sets.
func (s Space) Log2Size() (sum float64) {
	for _, choices := range s.Choices {
		sum += math.Log2(float64(len(choices)))
	}
	return numeric.Round(sum)
}

// Hold returns the space with the given sites, if they are free, fixed as in params.
func (s Space) Hold(sites []int, params ciphers.Params) Space {
	s.Choices = slices.Clone(s.Choices)
	s.Free = slices.DeleteFunc(slices.Clone(s.Free), func(site int) bool {
		held := slices.Contains(sites, site)
		if held {
			s.Choices[site] = params[site : site+1]
		}
		return held
	})
	return s
}

// At returns set number index, below size.
func (s Space) At(index uint64) ciphers.Params {
	params := make(ciphers.Params, len(s.Choices))
	for site, choices := range slices.Backward(s.Choices) {
		params[site] = choices[index%uint64(len(choices))]
		index /= uint64(len(choices))
	}
	return params
}

// Draw returns a random set.
func (s Space) Draw(random *rand.Rand) ciphers.Params {
	params := s.At(random.Uint64N(s.Size()))
	if s.Size() == math.MaxUint64 { // One number cannot reach every set.
		for site, choices := range s.Choices {
			params[site] = choices[random.IntN(len(choices))]
		}
	}
	s.Order(params)
	return params
}

// Sample draws n sets, the same ones in every run.
func (s Space) Sample(n int) []ciphers.Params {
	random, sets := rand.New(rand.NewPCG(0, 0)), make([]ciphers.Params, n)
	for i := range sets {
		sets[i] = s.Draw(random)
	}
	return sets
}

// Order sorts twin sites, so that one cipher has one spelling, and reports whether that changed params.
func (s Space) Order(params ciphers.Params) (changed bool) {
	for _, pair := range s.twins {
		if a, b := &params[pair[0]], &params[pair[1]]; CompareOps(*a, *b) > 0 {
			*a, *b, changed = *b, *a, true
		}
	}
	return changed
}

// CompareOps is a total order of operators.
func CompareOps(a, b drt.Op) int {
	return cmp.Or(cmp.Compare(a.Left(), b.Left()), cmp.Compare(a.Right(), b.Right()))
}

// Key is a compact, comparable form of some sites of a set.
type Key string

// KeyOf packs the given sites of a set.
func KeyOf(params ciphers.Params, sites []int) Key {
	packed := make([]byte, 0, 2*len(sites))
	for _, site := range sites {
		packed = append(packed, byte(params[site].Left()), byte(params[site].Right()))
	}
	return Key(packed)
}

// Ciphers counts the distinct ciphers: the sets, less one of each two that differ by a swap of twins.
func (s Space) Ciphers() uint64 {
	size := s.Size()
	for _, pair := range s.twins {
		n := uint64(len(s.Choices[pair[0]]))
		size = size / (n * n) * (n * (n + 1) / 2)
	}
	return size
}

// Original returns the cipher's own parameters.
func Original(cipher *ciphers.Cipher) ciphers.Params { return cipher.Named()[0].Params }

// Pilot draws n sets from the operators, the same ones in every run.
func Pilot(cipher *ciphers.Cipher, operators []drt.Op, n int) []ciphers.Params {
	return with(cipher, operators, nil).Sample(n)
}
