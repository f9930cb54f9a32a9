// Package graph unrolls a description into values that are each computed once, and solves for earlier ones from later ones.
package graph

import (
	"maps"
	"slices"

	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/numeric"
)

// None stands for an operand that a node does not have.
const None = -1

// Node is an operation on the earlier nodes A and B. N is a constant, a shift, a site or the number of an input.
type Node struct {
	Kind spec.Kind
	A, B int
	N    uint64
}

// Graph is a list of nodes, of which the first are the inputs.
type Graph struct {
	Nodes  []Node
	width  drt.Width
	inputs int
	known  map[Node]int
}

// New returns a graph that has only its inputs.
func New(width drt.Width, inputs int) *Graph {
	g := &Graph{width: width, inputs: inputs, known: map[Node]int{}}
	for i := range inputs {
		g.Add(Node{spec.KindVar, None, None, uint64(i)})
	}
	return g
}

// Add returns the number of a node, which is new unless the graph has an equal one.
func (g *Graph) Add(n Node) int {
	if _, known := g.known[n]; !known {
		g.known[n], g.Nodes = len(g.Nodes), append(g.Nodes, n)
	}
	return g.known[n]
}

// Variables says which node each variable of a description holds.
type Variables map[int]int

// Holding returns the variables 0, 1, … that hold the given nodes.
func Holding(nodes []int) Variables { return maps.Collect(slices.All(nodes)) }

// Nodes returns what the listed variables hold.
func (v Variables) Nodes(variables []int) []int {
	nodes := make([]int, len(variables))
	for i, variable := range variables {
		nodes[i] = v[variable]
	}
	return nodes
}

// Run adds the steps, and returns the variables after them.
func (g *Graph) Run(steps []spec.Step, before Variables) Variables {
	after := maps.Clone(before)
	for _, s := range steps {
		after[s.Target] = g.expr(s.Value, after)
	}
	return after
}

func (g *Graph) expr(e *spec.Expr, v Variables) int {
	switch {
	case e == nil:
		return None
	case e.Kind == spec.KindVar:
		return v[int(e.N)]
	}
	return g.Add(Node{e.Kind, g.expr(e.A, v), g.expr(e.B, v), e.Constant()})
}

// Program returns the one round that computes the outputs, in which variable i is node i.
func (g *Graph) Program(outputs []*spec.Expr) spec.Program {
	operand := func(node int) *spec.Expr {
		if node == None {
			return nil
		}
		return spec.Var(node)
	}
	var steps []spec.Step
	for i, n := range g.Nodes[g.inputs:] {
		steps = append(steps, spec.Step{Target: g.inputs + i, Value: &spec.Expr{Kind: n.Kind, A: operand(n.A), B: operand(n.B), N: uint32(n.N), High: uint32(n.N >> 32)}})
	}
	p := spec.Program{Width: g.width, Inputs: g.inputs}
	for i, e := range outputs {
		steps, p.Outputs = append(steps, spec.Step{Target: len(g.Nodes) + i, Value: e}), append(p.Outputs, len(g.Nodes)+i)
	}
	p.Rounds = [][]spec.Step{steps}
	return p
}

// Term is some bits of one node.
type Term struct {
	Node int
	Mask uint64
}

// Parity is 1 if an odd number of the terms' bits are set, and otherwise 0.
func (g *Graph) Parity(terms []Term) *spec.Expr {
	sum := g.Add(Node{spec.KindConst, None, None, 0})
	for i, t := range terms {
		masked := g.Add(Node{spec.KindAnd, t.Node, g.Add(Node{spec.KindConst, None, None, t.Mask}), 0})
		if i > 0 {
			masked = g.Add(Node{spec.KindXor, sum, masked, 0})
		}
		sum = masked
	}
	for half := uint64(g.width) / 2; half > 0; half /= 2 {
		sum = g.Add(Node{spec.KindXor, sum, g.Add(Node{spec.KindShr, sum, None, half}), 0})
	}
	return &spec.Expr{Kind: spec.KindAnd, A: spec.Var(sum), B: spec.Const(1)}
}

// Rounds is the graph of a form's first rounds. A node has the same number in the graph of more rounds.
type Rounds struct {
	*Graph
	// Outputs are the nodes of the form's outputs, and Last the number of the last round's first node.
	Outputs []int
	Last    int
}

// Unroll returns so many rounds of a program.
func Unroll(p spec.Program, rounds int) Rounds {
	r := Rounds{Graph: New(p.Bits(), p.Inputs)}
	variables := r.Run(p.Setup, Holding(numeric.UpTo(p.Inputs)))
	for round := range rounds {
		r.Last = len(r.Nodes)
		variables = r.Run(p.Rounds[round%len(p.Rounds)], variables)
	}
	r.Outputs = variables.Nodes(p.Outputs)
	return r
}
