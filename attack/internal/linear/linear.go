// Package linear writes a parity of bits inside a cipher as a parity of its outputs, by a chain of linear approximations.
package linear

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/drtsearch/drtsearch/attack/internal/graph"
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/must"
)

// Trail is a mask on the outputs. Its parity has correlation ±2^−Weight with the start's, if the steps are independent.
// What is out of the attacker's reach is left out: it is the same in both members of a pair.
type Trail struct {
	Mask   []uint64
	Weight int
}

const (
	// Costs are weights times unit. An output bit costs 1, so that the shorter of two masks wins.
	unit    = 64
	maxCost = 1 << 24
	// branchedBits of an approximation's free bits are tried both ways. The others take the cheaper way.
	branchedBits = 3
)

// Extender finds trails into the outputs of some rounds. It is safe for concurrent use.
type Extender struct {
	word    uint64
	outputs int
	// steps start with one for each output. stepOf maps a node to its step.
	steps  []step
	stepOf map[int]int
	// costs guesses at the weight of a trail from each bit of each step, as if no bits ever cancelled.
	costs [][]int32
}

// New returns the extender for differences in the given inputs.
func New(r graph.Rounds, width drt.Width, ops []drt.Op, chosen []int) *Extender {
	reached := r.Reached(chosen)
	e := &Extender{word: ^uint64(0) >> (64 - width), outputs: len(r.Outputs), steps: make([]step, len(r.Outputs)), stepOf: map[int]int{}}
	for i, node := range r.Outputs {
		e.stepOf[node], e.costs = i, append(e.costs, slices.Repeat([]int32{1}, int(width)))
	}
	operand := func(node int) int {
		if node == graph.None || !reached[node] {
			return graph.None
		}
		return e.stepOf[node]
	}
	for _, rule := range r.Solve(reached) {
		s := step{kind: rule.Kind, a: operand(rule.A), b: operand(rule.B), n: rule.N}
		switch rule.Kind {
		case spec.KindSite, spec.KindUndoSite:
			s.transposed = must.Get(drt.New(width, ops[rule.N].Right(), ops[rule.N].Left()))
		case spec.KindAnd, spec.KindOr, spec.KindAndNot:
			s.passConstant(r.Nodes[rule.A], r.Nodes[rule.B])
		}
		costs := make([]int32, width)
		for bit := range costs {
			a := e.cheapest(s, s.approximate(1<<bit, e.word))
			costs[bit] = int32(min(unit*a.weight()+e.cost(s.a, a.a)+e.cost(s.b, a.b), maxCost))
		}
		e.stepOf[rule.Target], e.steps, e.costs = len(e.steps), append(e.steps, s), append(e.costs, costs)
	}
	return e
}

// passConstant makes a bitwise step linear if either operand is a constant.
func (s *step) passConstant(a, b graph.Node) {
	switch {
	case b.Kind == spec.KindConst && s.kind == spec.KindAnd:
		s.constant, s.n = true, b.N
	case b.Kind == spec.KindConst:
		s.constant, s.n = true, ^b.N
	case a.Kind == spec.KindConst && s.kind == spec.KindOr:
		s.constant, s.n, s.a, s.b = true, ^a.N, s.b, graph.None
	case a.Kind == spec.KindConst:
		s.constant, s.n, s.a, s.b = true, a.N, s.b, graph.None
	}
}

func (e *Extender) cost(step int, mask uint64) (sum int) {
	for ; step != graph.None && mask != 0; mask &= mask - 1 {
		sum += int(e.costs[step][bits.TrailingZeros64(mask)])
	}
	return sum
}

func (e *Extender) cheapest(s step, a approximation) approximation {
	for free := a.free; free != 0; free &= free - 1 {
		bit := free & -free
		if e.cost(s.a, ^a.a&bit)+e.cost(s.b, ^a.b&bit) < e.cost(s.a, a.a&bit)+e.cost(s.b, a.b&bit) {
			a.a, a.b = a.a^bit, a.b^bit
		}
	}
	return a
}

// Reaches reports whether a node can be written in the outputs.
func (e *Extender) Reaches(node int) bool {
	_, found := e.stepOf[node]
	return found
}

// partial is a trail on its way. Its terms name steps, in rising order.
type partial struct {
	terms        []graph.Term
	weight, cost int
}

func (e *Extender) toggle(p *partial, step int, mask uint64) {
	if step == graph.None || mask == 0 {
		return
	}
	i, found := slices.BinarySearchFunc(p.terms, step, func(t graph.Term, step int) int { return t.Node - step })
	if !found {
		p.terms = slices.Insert(p.terms, i, graph.Term{Node: step})
	}
	old := p.terms[i].Mask
	p.cost += e.cost(step, mask&^old) - e.cost(step, mask&old)
	if p.terms[i].Mask ^= mask; p.terms[i].Mask == 0 {
		p.terms = slices.Delete(p.terms, i, i+1)
	}
}

func (e *Extender) begin(start []graph.Term) (p partial, ok bool) {
	for _, t := range start {
		if !e.Reaches(t.Node) {
			return p, false
		}
		e.toggle(&p, e.stepOf[t.Node], t.Mask)
	}
	return p, true
}

// Guess is a quick and usually high figure for the weight of a trail from start.
func (e *Extender) Guess(start []graph.Term) (weight int, ok bool) {
	p, ok := e.begin(start)
	return p.cost / unit, ok
}

func (p partial) top() int {
	if len(p.terms) == 0 {
		return graph.None
	}
	return p.terms[len(p.terms)-1].Node
}

// Extend returns up to width trails from start, lightest first, of which none is over maxWeight.
// It is a beam search: after each step it keeps the width most promising.
func (e *Extender) Extend(start []graph.Term, width, maxWeight int) (trails []Trail) {
	first, ok := e.begin(start)
	if !ok {
		return nil
	}
	beam, next := []partial{first}, []partial(nil)
	for len(beam) > 0 {
		top := slices.MaxFunc(beam, func(a, b partial) int { return a.top() - b.top() }).top()
		if top < e.outputs {
			break
		}
		next = next[:0]
		for _, p := range beam {
			if p.top() < top {
				next = append(next, p)
			} else {
				next = e.advance(next, p, maxWeight)
			}
		}
		if len(next) > width {
			slices.SortStableFunc(next, func(a, b partial) int { return cmp.Compare(unit*a.weight+a.cost, unit*b.weight+b.cost) })
		}
		beam, next = next[:min(width, len(next))], beam
	}
	slices.SortStableFunc(beam, func(a, b partial) int { return cmp.Or(a.weight-b.weight, a.cost-b.cost) })
	for _, p := range beam {
		mask := make([]uint64, e.outputs)
		for _, t := range p.terms {
			mask[t.Node] = t.Mask
		}
		if len(p.terms) > 0 {
			trails = append(trails, Trail{mask, p.weight})
		}
	}
	return trails
}

// advance appends the ways to replace p's last term by its step's operands.
func (e *Extender) advance(ways []partial, p partial, maxWeight int) []partial {
	last := p.terms[len(p.terms)-1]
	s := e.steps[last.Node]
	a := e.cheapest(s, s.approximate(last.Mask, e.word))
	if p.weight += a.weight(); p.weight > maxWeight {
		return ways
	}
	e.toggle(&p, last.Node, last.Mask)
	e.toggle(&p, s.a, a.a)
	e.toggle(&p, s.b, a.b)
	first := len(ways)
	ways = append(ways, p)
	for free := a.free; free != 0 && len(ways)-first < 1<<branchedBits; free &= free - 1 {
		for _, other := range ways[first:] {
			other.terms = slices.Clone(other.terms)
			e.toggle(&other, s.a, free&-free)
			e.toggle(&other, s.b, free&-free)
			ways = append(ways, other)
		}
	}
	return ways
}
