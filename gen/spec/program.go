package spec

import (
	"cmp"
	"slices"

	"github.com/drtsearch/drtsearch/drt"
)

// Step assigns a value to a variable.
type Step struct {
	Target int
	Value  *Expr
}

// Program maps words to words in any positive number of rounds.
type Program struct {
	// Inputs is the number of input words. They start in variables 0, 1, ….
	Inputs int
	// Setup runs once.
	Setup []Step
	// Rounds run in turn, over and over, until the round count is reached.
	Rounds [][]Step
	// Outputs lists the variables that hold the result.
	Outputs []int
	// Width is the size of a word. Zero means 32 bits.
	Width drt.Width
}

// Bits returns the size of a word.
func (p Program) Bits() drt.Width { return cmp.Or(p.Width, 32) }

// Steps returns the setup and then every round once.
func (p Program) Steps() []Step { return slices.Concat(p.Setup, slices.Concat(p.Rounds...)) }

// Sites lists the sites that steps use, in rising order.
func Sites(steps []Step) []int {
	var sites []int
	for _, s := range steps {
		sites = append(sites, s.Value.Numbers(KindSite, KindUndoSite)...)
	}
	slices.Sort(sites)
	return slices.Compact(sites)
}

// Inverses returns the programs that undo p, or nil unless p is a sequence of
// reversible steps on its inputs. Element (r-1) mod len(p.Rounds) undoes r rounds.
func (p Program) Inverses() []Program {
	if len(p.Setup) > 0 || !slices.Equal(p.Outputs, span(0, p.Inputs)) {
		return nil
	}
	backward := make([][]Step, len(p.Rounds))
	for i, round := range p.Rounds {
		for _, s := range slices.Backward(round) {
			old := solve(s.Value, s.Target, Var(s.Target))
			if old == nil {
				return nil
			}
			backward[i] = append(backward[i], Step{s.Target, old})
		}
	}
	inverses := make([]Program, len(backward))
	for last := range inverses {
		rounds := slices.Concat(backward[last+1:], backward[:last+1])
		slices.Reverse(rounds)
		inverses[last] = Program{Inputs: p.Inputs, Rounds: rounds, Outputs: p.Outputs, Width: p.Width}
	}
	return inverses
}

// solve returns variable x from the equation e = result, or nil if it cannot.
func solve(e *Expr, x int, result *Expr) *Expr {
	mentions := func(e *Expr) bool { return slices.Contains(e.Numbers(KindVar), x) }
	inner, other := e.A, e.B
	if mentions(other) {
		inner, other = other, inner
	}
	switch {
	case !mentions(e) || mentions(other):
		return nil
	case e.Kind == KindVar:
		return result
	case e.Kind == KindAdd:
		return solve(inner, x, &Expr{Kind: KindSub, A: result, B: other})
	case e.Kind == KindXor:
		return solve(inner, x, result.Xor(other))
	case e.Kind == KindSite:
		return solve(inner, x, &Expr{Kind: KindUndoSite, A: result, N: e.N})
	}
	return nil
}

// Operator is the program that applies site 0 to one word, once a round.
func Operator() Program {
	return Program{Inputs: 1, Rounds: [][]Step{{{0, Var(0).Site(0)}}}, Outputs: []int{0}}
}

// span returns the n numbers that start at first.
func span(first, n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = first + i
	}
	return numbers
}

// Carried lists the variables that live from round to round, in order of first use.
func (p Program) Carried() []int {
	var live []int
	written := map[int]bool{}
	add := func(x int) {
		if !slices.Contains(live, x) {
			live = append(live, x)
		}
	}
	for _, s := range slices.Concat(p.Rounds...) {
		for _, x := range s.Value.Numbers(KindVar) {
			if !written[x] {
				add(x)
			}
		}
		written[s.Target] = true
	}
	for _, x := range p.Outputs {
		add(x)
	}
	return live
}
