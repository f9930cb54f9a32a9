package diffusion

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"
)

// Bit is one bit of a state; bit 0 is a word's least significant.
type Bit struct {
	Word int `json:"word"`
	Bit  int `json:"bit"`
}

func (b Bit) String() string { return fmt.Sprintf("word %d bit %d", b.Word, b.Bit) }

// Difference is an XOR mask, one entry an input word.
type Difference []uint32

// Bits lists the bits that the difference flips.
func (d Difference) Bits() []Bit {
	var flipped []Bit
	for word, mask := range d {
		for ; mask != 0; mask &= mask - 1 {
			flipped = append(flipped, Bit{word, bits.TrailingZeros32(mask)})
		}
	}
	return flipped
}

// SingleBits returns one difference for each bit of the given words of an input of inputWords words.
func SingleBits(inputWords int, words []int) []Difference {
	differences := make([]Difference, 0, 32*len(words))
	for _, word := range words {
		for bit := range 32 {
			d := make(Difference, inputWords)
			d[word] = 1 << bit
			differences = append(differences, d)
		}
	}
	return differences
}

// Cell names what a bias belongs to: flipping the Input bits changes the XOR of the Output bits.
type Cell struct {
	Input  []Bit `json:"input"`
	Output []Bit `json:"output"`
}

// String gives the cell as "7:31 → 6:26", each bit as word:bit.
func (c Cell) String() string { return Bits(c.Input).String() + " → " + Bits(c.Output).String() }

// Bits is a set of bits. As text it is word:bit,bit+word:bit.
type Bits []Bit

// ParseBits reads the text of Bits, and sorts them.
func ParseBits(text string) (all Bits, _ error) {
	for group := range strings.SplitSeq(text, "+") {
		word, list, _ := strings.Cut(group, ":")
		for bit := range strings.SplitSeq(list, ",") {
			w, wordErr := strconv.ParseUint(strings.TrimSpace(word), 10, 16)
			b, bitErr := strconv.ParseUint(strings.TrimSpace(bit), 10, 16)
			if wordErr != nil || bitErr != nil {
				return nil, fmt.Errorf("%.40q is not a word and its bits: write word:bit,bit+word:bit, as in 8:12,13+9:0", group)
			}
			all = append(all, Bit{int(w), int(b)})
		}
	}
	slices.SortFunc(all, func(a, b Bit) int { return cmp.Or(a.Word-b.Word, a.Bit-b.Bit) })
	for i, b := range all[1:] {
		if b == all[i] {
			return nil, fmt.Errorf("%v is given twice, and would cancel: give it once", b)
		}
	}
	return all, nil
}

// MarshalText writes String.
func (all Bits) MarshalText() ([]byte, error) { return []byte(all.String()), nil }

// UnmarshalText is ParseBits.
func (all *Bits) UnmarshalText(text []byte) (err error) {
	*all, err = ParseBits(string(text))
	return err
}

func (all Bits) String() string {
	var text strings.Builder
	for i, b := range all {
		switch {
		case i == 0:
			fmt.Fprintf(&text, "%d:%d", b.Word, b.Bit)
		case b.Word == all[i-1].Word:
			fmt.Fprintf(&text, ",%d", b.Bit)
		default:
			fmt.Fprintf(&text, "+%d:%d", b.Word, b.Bit)
		}
	}
	return text.String()
}
