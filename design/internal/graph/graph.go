// Package graph holds a computation on words as expressions that share their
// common parts. It turns one into the steps of a description, and inverts one.
package graph

import (
	"math"
	"slices"

	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/spec"
)

// Graph makes each distinct expression once, so that equal ones are the same pointer.
type Graph struct {
	width drt.Width
	made  map[spec.Expr]*spec.Expr
	// order numbers the expressions as they were made, so operands come first.
	order map[*spec.Expr]int
}

// New returns an empty graph for words of the given size.
func New(width drt.Width) *Graph {
	return &Graph{width, map[spec.Expr]*spec.Expr{}, map[*spec.Expr]int{}}
}

// Len is the number of expressions made.
func (g *Graph) Len() int { return len(g.order) }

// Ones is the word with every bit set.
func (g *Graph) Ones() uint64 { return math.MaxUint64 >> (64 - g.width) }

func (g *Graph) make(e spec.Expr) *spec.Expr {
	if g.made[e] == nil {
		g.made[e], g.order[&e] = &e, len(g.order)
	}
	return g.made[e]
}

// Vars returns the variables from 0 to n-1.
func (g *Graph) Vars(n int) []*spec.Expr {
	vars := make([]*spec.Expr, n)
	for i := range vars {
		vars[i] = g.make(*spec.Var(i))
	}
	return vars
}

// Const returns a constant.
func (g *Graph) Const(n uint64) *spec.Expr { return g.make(*spec.Const64(n & g.Ones())) }

// Unary returns a shift by n, or the operator of site n or its inverse.
func (g *Graph) Unary(kind spec.Kind, a *spec.Expr, n int) *spec.Expr {
	if kind == spec.KindShl || kind == spec.KindShr {
		if n == 0 {
			return a
		}
		if n >= int(g.width) {
			return g.Const(0)
		}
	}
	return g.make(spec.Expr{Kind: kind, A: a, N: uint32(n)})
}

// Binary returns an operation on two words, of which at most one is a constant. One that changes nothing is left out.
func (g *Graph) Binary(kind spec.Kind, a, b *spec.Expr) *spec.Expr {
	word, other := a, b
	if a.Kind == spec.KindConst && kind != spec.KindSub && kind != spec.KindAndNot {
		word, other = b, a
	}
	if other.Kind == spec.KindConst {
		neutral := map[spec.Kind]uint64{spec.KindMul: 1, spec.KindAnd: g.Ones()}[kind]
		if other.Constant() == neutral {
			return word
		}
		if other.Constant() == 0 {
			return other
		}
	}
	return g.make(spec.Expr{Kind: kind, A: a, B: b})
}

// Used lists the expressions that the outputs need, operands first.
func (g *Graph) Used(outputs []*spec.Expr) (used []*spec.Expr) {
	seen := map[*spec.Expr]bool{nil: true}
	for waiting := slices.Clone(outputs); len(waiting) > 0; waiting = waiting[1:] {
		if e := waiting[0]; !seen[e] {
			seen[e], used, waiting = true, append(used, e), append(waiting, e.A, e.B)
		}
	}
	slices.SortFunc(used, func(a, b *spec.Expr) int { return g.order[a] - g.order[b] })
	return used
}
