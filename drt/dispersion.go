package drt

import "math/bits"

// Dispersion says how far one application of a linear map spreads the bits of
// a word. Every figure is exact: it is read off the map's matrix over GF(2).
type Dispersion struct {
	// MinSpread, MeanSpread and MaxSpread count the output bits that change
	// when one input bit is flipped, over all input bits.
	MinSpread  int     `json:"min_spread"`
	MeanSpread float64 `json:"mean_spread"`
	MaxSpread  int     `json:"max_spread"`

	// UnspreadBits counts the input bits whose flip changes one output bit only.
	UnspreadBits int `json:"unspread_bits"`

	// CopiedBits counts the output bits that are a copy of one input bit.
	CopiedBits int `json:"copied_bits"`

	// KeptNeighbours counts the pairs of neighbouring input bits whose relation
	// (equal or different) is, for every input, that of a pair of neighbouring
	// output bits. The top and bottom bits are neighbours, so a word has as
	// many pairs as bits, and a rotation keeps them all.
	KeptNeighbours int `json:"kept_neighbours"`
}

// Dispersion measures the operator.
func (o Op) Dispersion() Dispersion { return measure(o.width, o.Apply) }

// InverseDispersion measures the operator's inverse. Its MaxSpread is the
// weight of the heaviest difference that the operator compresses to one bit.
func (o Op) InverseDispersion() Dispersion { return measure(o.width, o.Invert) }

func measure(w Width, linear func(uint64) uint64) Dispersion {
	n := int(w)
	d := Dispersion{MinSpread: n}
	sources := make([]uint64, n) // for each output bit, the input bits XORed into it
	for in := range n {
		image := linear(1 << in)
		for out := range n {
			sources[out] |= image >> out & 1 << in
		}
		spread := bits.OnesCount64(image)
		d.MinSpread, d.MaxSpread = min(d.MinSpread, spread), max(d.MaxSpread, spread)
		d.MeanSpread += float64(spread) / float64(n)
		if spread == 1 {
			d.UnspreadBits++
		}
	}
	for out, source := range sources {
		if bits.OnesCount64(source) == 1 {
			d.CopiedBits++
		}
		if neighbours(w, source^sources[(out+1)%n]) {
			d.KeptNeighbours++
		}
	}
	return d
}

// neighbours reports whether set holds exactly two bits, next to each other.
func neighbours(w Width, set uint64) bool {
	return set>>bits.TrailingZeros64(set) == 0b11 || set == 1|1<<(w-1)
}
