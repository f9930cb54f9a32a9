package graph

import (
	"slices"

	"github.com/drtsearch/drtsearch/gen/spec"
)

// Rule gives node Target from nodes that are outputs, out of reach, or the targets of earlier rules.
type Rule struct {
	Target int
	Node
}

// Reached marks the nodes that depend on the given inputs. The others are equal in the two members of a pair.
func (g *Graph) Reached(inputs []int) []bool {
	reached := make([]bool, len(g.Nodes))
	for i, n := range g.Nodes {
		reached[i] = i < g.inputs && slices.Contains(inputs, i) || n.A != None && reached[n.A] || n.B != None && reached[n.B]
	}
	return reached
}

// Solve finds all the reached nodes that follow from the outputs, one operation at a time and never through a product.
// A form need have no inverse for that: its last steps may have one.
func (r Rounds) Solve(reached []bool) (rules []Rule) {
	known, users := make([]bool, len(r.Nodes)), make([][]int, len(r.Nodes))
	for i, n := range r.Nodes {
		known[i] = !reached[i] || slices.Contains(r.Outputs, i)
		for _, operand := range []int{n.A, n.B} {
			if operand != None {
				users[operand] = append(users[operand], i)
			}
		}
	}
	for queue := slices.Clone(r.Outputs); len(queue) > 0; queue = queue[1:] {
		for _, i := range append([]int{queue[0]}, users[queue[0]]...) {
			if rule, found := solve(i, r.Nodes[i], known); found {
				known[rule.Target], rules, queue = true, append(rules, rule), append(queue, rule.Target)
			}
		}
	}
	return rules
}

// solve finds the one unknown among a node and its operands.
func solve(i int, n Node, known []bool) (rule Rule, found bool) {
	hasA, hasB := n.A == None || known[n.A], n.B == None || known[n.B]
	if !known[i] {
		return Rule{i, n}, hasA && hasB && n.Kind != spec.KindVar && n.Kind != spec.KindMul && n.Kind != spec.KindFoldSquare
	}
	if hasA == hasB {
		return Rule{}, false
	}
	if hasA && n.Kind == spec.KindSub {
		return Rule{n.B, Node{spec.KindSub, n.A, i, 0}}, true
	}
	if hasA {
		n.A, n.B = n.B, n.A
	}
	opposite, found := opposites[n.Kind]
	return Rule{n.A, Node{opposite, i, n.B, n.N}}, found
}

var opposites = map[spec.Kind]spec.Kind{
	spec.KindXor: spec.KindXor, spec.KindAdd: spec.KindSub, spec.KindSub: spec.KindAdd,
	spec.KindSite: spec.KindUndoSite, spec.KindUndoSite: spec.KindSite,
}
