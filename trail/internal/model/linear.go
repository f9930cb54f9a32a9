package model

import (
	"math/bits"
	"slices"

	"github.com/drtsearch/drtsearch/trail/internal/sat"
)

// Linear returns the formula for masks that go from in to out. Either may be nil, for any. No trail ends in zero.
//
// It is built from the end: the mask on a value is the XOR of those that its users put on it.
func Linear(rounds []*Round, in, out []uint64) *Formula {
	f := &Formula{width: rounds[0].width, rounds: make([]encodedRound, len(rounds))}
	state := f.words(len(rounds[len(rounds)-1].outputs), out)
	for i, r := range slices.Backward(rounds) {
		f.rounds[i] = f.masks(r, state)
		state = f.rounds[i].in
	}
	f.require(state, in)
	return f
}

func (f *Formula) masks(r *Round, out []word) encodedRound {
	encoded, masks := encodedRound{out: out}, slices.Repeat([]word{f.constant(0)}, len(r.nodes))
	put := func(node int, mask word) {
		if node != fixed {
			masks[node] = f.xor(masks[node], mask)
		}
	}
	for i, node := range r.outputs {
		put(node, out[i])
	}
	for i := len(r.nodes) - 1; i >= r.inputs; i-- {
		n, a, b := r.nodes[i], masks[i], masks[i]
		var weights []sat.Literal
		switch {
		case masks[i].isZero():
		case n.operation == linearMap: // A mask passes by the transpose.
			a = f.constant(0)
			for from, column := range n.columns {
				for to := range setBits(column) {
					a[from] = f.Xor(a[from], masks[i][to])
				}
			}
		case n.operation == addition:
			a, b, weights = f.sumMasks(masks[i])
		case n.operation == conjunction:
			a, b, weights = f.conjunctionMasks(masks[i])
		}
		put(n.a, a)
		if put(n.b, b); n.isGate() {
			encoded.gates, encoded.weights = append(encoded.gates, [3]word{a, b, masks[i]}), append(encoded.weights, weights...)
		}
	}
	slices.Reverse(encoded.gates)
	slices.Reverse(encoded.weights)
	encoded.in = masks[:r.inputs]
	return encoded
}

// sumMasks follows Wallén and Schulte-Geers. The carry out of a bit is masked if the three masks have an odd number of
// ones above that bit. It then has a weight of 1, and otherwise the masks must agree in the bit.
func (f *Formula) sumMasks(c word) (a, b word, weights []sat.Literal) {
	top := f.width - 1
	a, b = slices.Clone(c), slices.Clone(c)
	for i, carry := top-1, c[top]; i >= 0; i-- {
		a[i], b[i], weights = f.Variable(), f.Variable(), append(weights, carry)
		f.AddEven([]sat.Literal{a[i], c[i]}, carry)
		f.AddEven([]sat.Literal{b[i], c[i]}, carry)
		if i > 0 {
			next := f.Variable()
			f.AddEven([]sat.Literal{c[i], next}, carry)
			f.AddEven([]sat.Literal{a[i], b[i], c[i], -next}, -carry)
			carry = next
		}
	}
	return a, b, weights
}

// conjunctionMasks allows any masks on the operands of a masked bit, at a weight of 1.
func (f *Formula) conjunctionMasks(c word) (a, b word, weights []sat.Literal) {
	a, b = f.unknown(), f.unknown()
	for i := range c {
		f.Add(c[i], -a[i])
		f.Add(c[i], -b[i])
	}
	return a, b, c
}

// Backward returns a passage to a mask, on which no carry stays masked for more than one bit.
func (r *Round) Backward(out []uint64) Passage {
	p, masks := Passage{Out: out}, make([]uint64, len(r.nodes))
	put := func(node int, mask uint64) {
		if node != fixed {
			masks[node] ^= mask
		}
	}
	for i, node := range r.outputs {
		put(node, out[i])
	}
	for i := len(r.nodes) - 1; i >= r.inputs; i-- {
		n, a, b := r.nodes[i], masks[i], masks[i]
		switch n.operation {
		case linearMap:
			a = 0
			for from, column := range n.columns {
				a |= uint64(bits.OnesCount64(column&masks[i])%2) << from
			}
		case addition:
			for rest := masks[i]; rest > 1; p.Weight++ {
				below := uint64(1) << (bits.Len64(rest) - 2)
				a, rest = a|below, rest&(below-1)
			}
		case conjunction:
			a, b, p.Weight = 0, 0, p.Weight+bits.OnesCount64(masks[i])
		}
		put(n.a, a)
		if put(n.b, b); n.isGate() {
			p.Gates = append(p.Gates, Gate{a, b, masks[i]})
		}
	}
	slices.Reverse(p.Gates)
	p.In = masks[:r.inputs:r.inputs]
	return p
}
