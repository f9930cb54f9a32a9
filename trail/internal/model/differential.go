package model

import (
	"math/bits"

	"github.com/drtsearch/drtsearch/trail/internal/sat"
)

// Differential returns the formula for differences that go from in to out. Either may be nil, for any. No trail starts from zero.
func Differential(rounds []*Round, in, out []uint64) *Formula {
	f := &Formula{width: rounds[0].width}
	state := f.words(rounds[0].inputs, in)
	for _, r := range rounds {
		encoded := f.differences(r, state)
		f.rounds, state = append(f.rounds, encoded), encoded.out
	}
	f.require(state, out)
	return f
}

func (f *Formula) differences(r *Round, in []word) encodedRound {
	encoded, values := encodedRound{in: in}, append(make([]word, 0, len(r.nodes)), in...)
	operand := func(node int) word {
		if node == fixed {
			return f.constant(0)
		}
		return values[node]
	}
	for _, n := range r.nodes[r.inputs:] {
		a, b, result := operand(n.a), operand(n.b), f.constant(0)
		var weights []sat.Literal
		switch {
		case a.isZero() && b.isZero():
		case n.operation == xor:
			result = f.xor(a, b)
		case n.operation == linearMap:
			for from, column := range n.columns {
				for to := range setBits(column) {
					result[to] = f.Xor(result[to], a[from])
				}
			}
		case n.operation == addition:
			result, weights = f.sumDifference(a, b)
		default:
			result, weights = f.conjunctionDifference(a, b)
		}
		if values = append(values, result); n.isGate() {
			encoded.gates, encoded.weights = append(encoded.gates, [3]word{a, b, result}), append(encoded.weights, weights...)
		}
	}
	for _, node := range r.outputs {
		encoded.out = append(encoded.out, operand(node))
	}
	return encoded
}

// sumDifference follows Lipmaa and Moriai. Where the three differences agree in a bit, that is
// also the difference of the next carry. Elsewhere the next carry's is free, at a weight of 1.
func (f *Formula) sumDifference(a, b word) (c word, weights []sat.Literal) {
	c = word{f.Xor(a[0], b[0])}
	for i := range f.width - 1 {
		free := f.Variable()
		c, weights = append(c, f.Variable()), append(weights, free)
		f.AddEven([]sat.Literal{a[i], b[i]}, free)
		f.AddEven([]sat.Literal{b[i], c[i]}, free)
		f.AddEven([]sat.Literal{c[i], a[i]}, free)
		f.Add(-free, a[i], b[i], c[i])
		f.Add(-free, -a[i], -b[i], -c[i])
		f.AddEven([]sat.Literal{a[i], a[i+1], b[i+1], c[i+1]}, free)
	}
	return c, weights
}

// conjunctionDifference has a free bit, at a weight of 1, wherever an operand differs.
func (f *Formula) conjunctionDifference(a, b word) (c word, weights []sat.Literal) {
	c, weights = f.unknown(), f.unknown()
	for i, free := range weights {
		f.Add(free, -a[i])
		f.Add(free, -b[i])
		f.Add(free, -c[i])
		f.Add(-free, a[i], b[i])
	}
	return c, weights
}

// Forward returns the passage from a difference on which no carry differs, and no result of an AND.
func (r *Round) Forward(in []uint64) Passage {
	p, values := Passage{In: in}, append(make([]uint64, 0, len(r.nodes)), in...)
	operand := func(node int) uint64 {
		if node == fixed {
			return 0
		}
		return values[node]
	}
	for _, n := range r.nodes[r.inputs:] {
		a, b := operand(n.a), operand(n.b)
		result := a ^ b
		switch n.operation {
		case linearMap:
			result = 0
			for bit := range setBits(a) {
				result ^= n.columns[bit]
			}
		case addition:
			p.Weight += bits.OnesCount64((a | b) & (r.allBits() >> 1))
		case conjunction:
			result, p.Weight = 0, p.Weight+bits.OnesCount64(a|b)
		}
		if values = append(values, result); n.isGate() {
			p.Gates = append(p.Gates, Gate{a, b, result})
		}
	}
	for _, node := range r.outputs {
		p.Out = append(p.Out, operand(node))
	}
	return p
}
