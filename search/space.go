package search

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/drt"
)

const wordBits drt.Width = 32

func (s Space) operators() []drt.Op {
	switch s {
	case SpaceRotations:
		return drt.Rotations(wordBits)
	case SpaceMixed:
		return drt.All(wordBits)
	default:
		return drt.PaperPairs(wordBits)
	}
}

// space is the set of candidates: a list of choices for each site.
type space struct {
	choices [][]drt.Op
	free    []int    // the sites that are not fixed
	twins   [][2]int // free sites whose swap gives the same cipher
}

func newSpace(cipher *ciphers.Cipher, kind Space, fix string) (space, error) {
	fixed, err := parseFix(fix, len(cipher.Sites))
	if err != nil {
		return space{}, fmt.Errorf("fix: %w", err)
	}
	return spaceWith(cipher, kind, fixed), nil
}

func spaceWith(cipher *ciphers.Cipher, kind Space, fixed map[int]drt.Op) space {
	s := space{choices: make([][]drt.Op, len(cipher.Sites))}
	for site := range s.choices {
		if op, ok := fixed[site]; ok {
			s.choices[site] = []drt.Op{op}
		} else {
			s.choices[site], s.free = kind.operators(), append(s.free, site)
		}
	}
	for _, pair := range cipher.Interchangeable {
		if slices.Contains(s.free, pair[0]) && slices.Contains(s.free, pair[1]) {
			s.twins = append(s.twins, pair)
		}
	}
	return s
}

// rotationsOnly returns the control's space. A site that s fixes to a DRT is
// free in it: that DRT may have been tuned, and the control must not flatter DRT.
func (s space) rotationsOnly(cipher *ciphers.Cipher) space {
	fixed := map[int]drt.Op{}
	for site, choices := range s.choices {
		if len(choices) == 1 && choices[0].IsRotation() {
			fixed[site] = choices[0]
		}
	}
	return spaceWith(cipher, SpaceRotations, fixed)
}

func original(cipher *ciphers.Cipher) ciphers.Params {
	params, _ := cipher.Set(string(Original))
	return params
}

func parseFix(text string, sites int) (map[int]drt.Op, error) {
	fixed := map[int]drt.Op{}
	if strings.TrimSpace(text) == "" {
		return fixed, nil
	}
	fields, numbered := strings.Split(text, ","), strings.Contains(text, "=")
	if !numbered && len(fields) != sites {
		return nil, fmt.Errorf("write SITE=OPERATOR, as in 1=4:4,3=r13, or all %d sites with * for the free ones", sites)
	}
	for site, field := range fields {
		if numbered {
			number, operator, _ := strings.Cut(field, "=")
			n, err := strconv.Atoi(strings.TrimSpace(number))
			if err != nil || n < 1 || n > sites {
				return nil, fmt.Errorf("%.40q names no site: write SITE=OPERATOR with a site from 1 to %d", field, sites)
			}
			site, field = n-1, operator
		} else if free := strings.TrimSpace(field); free == "*" || free == "_" {
			continue
		}
		if _, twice := fixed[site]; twice {
			return nil, fmt.Errorf("site %d is named twice", site+1)
		}
		op, err := drt.Parse(wordBits, field)
		if err != nil {
			return nil, err
		}
		fixed[site] = op
	}
	return fixed, nil
}

// size counts the parameter sets, twins included. 57^10 fits.
func (s space) size() uint64 {
	size := uint64(1)
	for _, choices := range s.choices {
		size *= uint64(len(choices))
	}
	return size
}

// at returns set number index, below size.
func (s space) at(index uint64) ciphers.Params {
	params := make(ciphers.Params, len(s.choices))
	for site, choices := range slices.Backward(s.choices) {
		params[site] = choices[index%uint64(len(choices))]
		index /= uint64(len(choices))
	}
	return params
}

func (s space) draw(random *rand.Rand) ciphers.Params {
	params := s.at(random.Uint64N(s.size()))
	s.order(params)
	return params
}

// sample draws n sets, the same ones in every run.
func (s space) sample(n int) []ciphers.Params {
	random, sets := rand.New(rand.NewPCG(0, 0)), make([]ciphers.Params, n)
	for i := range sets {
		sets[i] = s.draw(random)
	}
	return sets
}

// order sorts twin sites, so that one cipher has one spelling, and reports whether that changed params.
func (s space) order(params ciphers.Params) (changed bool) {
	for _, pair := range s.twins {
		if a, b := &params[pair[0]], &params[pair[1]]; compareOps(*a, *b) > 0 {
			*a, *b, changed = *b, *a, true
		}
	}
	return changed
}

func compareOps(a, b drt.Op) int {
	return cmp.Or(cmp.Compare(a.Left(), b.Left()), cmp.Compare(a.Right(), b.Right()))
}

// genes is a compact, comparable form of some sites of a set.
type genes string

func genesOf(params ciphers.Params, sites []int) genes {
	packed := make([]byte, 0, 2*len(sites))
	for _, site := range sites {
		packed = append(packed, byte(params[site].Left()), byte(params[site].Right()))
	}
	return genes(packed)
}
