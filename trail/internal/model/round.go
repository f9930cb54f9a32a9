// Package model turns a cipher's rounds into formulas whose solutions are its differential or linear trails.
package model

import (
	"errors"
	"math/bits"
	"slices"

	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/memo"
)

// operation is one as trails see it. A subtraction has the weights of an addition, and OR and AND NOT have those of AND.
type operation uint8

const (
	input operation = iota
	xor
	linearMap
	addition
	conjunction
)

// fixed stands for an operand that the trail does not reach: a constant, or a word of the key schedule.
const fixed = -1

// node is an operation on the earlier nodes a and b.
type node struct {
	operation operation
	a, b      int
	// columns holds a linear map's image of each bit.
	columns []uint64
}

func (n node) isGate() bool { return n.operation == addition || n.operation == conjunction }

// Round is the part of some steps that their inputs reach. Its first nodes are the inputs.
type Round struct {
	width   int
	inputs  int
	nodes   []node
	outputs []int
	// Gates numbers the nonlinear nodes, from 1, among all of the steps' additions, subtractions, ANDs and ORs.
	Gates []int
	// ID is the same for rounds that have the same trails.
	ID string
}

// ErrMultiplication is the error for steps that multiply a word which the inputs reach.
var ErrMultiplication = errors.New("it multiplies words, and a product has no exact model of its differences and masks")

// value is a node, or fixed. constant is set if a fixed value is known.
type value struct {
	node     int
	constant *uint64
}

type compiler struct {
	Round
	ops       []drt.Op
	variables map[int]value
	counted   int
	err       error
}

// Compile returns the round that runs steps from the variables in inputs to those in outputs.
func Compile(steps []spec.Step, width drt.Width, ops []drt.Op, inputs, outputs []int) (*Round, error) {
	c := &compiler{Round: Round{width: int(width), inputs: len(inputs)}, ops: ops, variables: map[int]value{}}
	for _, variable := range inputs {
		c.variables[variable] = c.add(node{input, fixed, fixed, nil})
	}
	for _, s := range steps {
		c.variables[s.Target] = c.expr(s.Value)
	}
	for _, variable := range outputs {
		c.outputs = append(c.outputs, c.expr(spec.Var(variable)).node)
	}
	c.ID = memo.Digest([]string{memo.Digest(c.nodes), memo.Digest(c.outputs), memo.Digest([]int{c.width})})
	return &c.Round, c.err
}

func (c *compiler) add(n node) value {
	c.nodes = append(c.nodes, n)
	return value{node: len(c.nodes) - 1}
}

func (c *compiler) expr(e *spec.Expr) value {
	switch {
	case e == nil:
		return value{node: fixed}
	case e.Kind == spec.KindConst:
		return value{fixed, new(e.Constant())}
	case e.Kind == spec.KindVar:
		if v, known := c.variables[int(e.N)]; known {
			return v
		}
		return value{node: fixed}
	}
	a, b := c.expr(e.A), c.expr(e.B)
	if slices.Contains([]spec.Kind{spec.KindAdd, spec.KindSub, spec.KindAnd, spec.KindOr, spec.KindAndNot}, e.Kind) {
		c.counted++
	}
	if a.node == fixed && b.node == fixed {
		return value{node: fixed}
	}
	switch e.Kind {
	case spec.KindXor:
		if a.node == fixed || b.node == fixed {
			return value{node: max(a.node, b.node)}
		}
		return c.add(node{xor, a.node, b.node, nil})
	case spec.KindShl:
		return c.linear(a, func(x uint64) uint64 { return x << e.N })
	case spec.KindShr:
		return c.linear(a, func(x uint64) uint64 { return x >> e.N })
	case spec.KindSite:
		return c.linear(a, c.ops[e.N].Apply)
	case spec.KindUndoSite:
		return c.linear(a, c.ops[e.N].Invert)
	case spec.KindAdd, spec.KindSub:
		return c.gate(addition, a, b)
	case spec.KindAnd, spec.KindOr, spec.KindAndNot:
		return c.bitwise(e.Kind, a, b)
	}
	c.err = ErrMultiplication
	return value{node: max(a.node, b.node)}
}

// bitwise is linear if an operand is a known constant, which only selects bits.
func (c *compiler) bitwise(kind spec.Kind, a, b value) value {
	switch {
	case b.constant != nil && kind == spec.KindAnd:
		return c.linear(a, func(x uint64) uint64 { return x & *b.constant })
	case b.constant != nil:
		return c.linear(a, func(x uint64) uint64 { return x &^ *b.constant })
	case a.constant != nil && kind == spec.KindOr:
		return c.bitwise(kind, b, a)
	case a.constant != nil:
		return c.bitwise(spec.KindAnd, b, a)
	}
	return c.gate(conjunction, a, b)
}

func (c *compiler) gate(o operation, a, b value) value {
	c.Gates = append(c.Gates, c.counted)
	return c.add(node{o, a.node, b.node, nil})
}

func (c *compiler) linear(a value, f func(uint64) uint64) value {
	columns := make([]uint64, c.width)
	for bit := range columns {
		columns[bit] = f(1<<bit) & c.allBits()
	}
	return c.add(node{linearMap, a.node, fixed, columns})
}

func (r *Round) allBits() uint64 { return ^uint64(0) >> (64 - r.width) }

// Inputs is the number of input words.
func (r *Round) Inputs() int { return r.inputs }

// HasConjunction reports whether the round has an AND or an OR that is not linear.
func (r *Round) HasConjunction() bool {
	return slices.ContainsFunc(r.nodes, func(n node) bool { return n.operation == conjunction })
}

// MostWeight is the number of bit positions that can add 1 to a trail's weight.
func (r *Round) MostWeight() (weight int) {
	for _, n := range r.nodes {
		switch n.operation {
		case addition:
			weight += r.width - 1
		case conjunction:
			weight += r.width
		}
	}
	return weight
}

// Gate holds the differences or masks of a nonlinear operation's operands and result.
type Gate struct {
	A      uint64 `json:"a"`
	B      uint64 `json:"b"`
	Result uint64 `json:"result"`
}

// Passage is a trail's way through one round.
type Passage struct {
	In     []uint64 `json:"in"`
	Out    []uint64 `json:"out"`
	Gates  []Gate   `json:"gates"`
	Weight int      `json:"weight"`
}

// Path is a trail, round by round.
type Path []Passage

// Weight adds up those of the rounds.
func (p Path) Weight() (weight int) {
	for _, passage := range p {
		weight += passage.Weight
	}
	return weight
}

// setBits yields the positions of the ones in x.
func setBits(x uint64) func(yield func(int) bool) {
	return func(yield func(int) bool) {
		for rest := x; rest != 0 && yield(bits.TrailingZeros64(rest)); {
			rest &= rest - 1
		}
	}
}
