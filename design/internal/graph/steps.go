package graph

import (
	"slices"

	"github.com/drtsearch/drtsearch/gen/spec"
)

// maxInlined bounds the size of one step's expression, for the Go compiler's sake.
const maxInlined = 16

// Steps returns steps that leave output i in variable i. Each overwrites one of
// its own operands where it can, so a round that works in place gives steps that do.
func (g *Graph) Steps(outputs []*spec.Expr) []spec.Step {
	used := g.Used(outputs)
	a := assigner{outputs: outputs, reads: map[*spec.Expr]int{}, variable: map[*spec.Expr]int{}, busy: map[int]bool{}}
	for _, e := range used {
		a.reads[e.A]++
		a.reads[e.B]++
		if e.Kind == spec.KindVar {
			a.variable[e], a.busy[int(e.N)] = int(e.N), true
		}
	}
	for _, e := range outputs {
		a.reads[e] += 2 // never inlined, and never given up
	}
	size := map[*spec.Expr]int{}
	for _, e := range used {
		if e.A == nil {
			continue
		}
		if size[e] = 1 + size[e.A] + size[e.B]; a.reads[e] > 1 || size[e] >= maxInlined {
			size[e] = 0
			a.assign(e)
		}
	}
	a.moveOutputs()
	return a.steps
}

// assigner gives variables to the expressions that are not inlined.
type assigner struct {
	outputs  []*spec.Expr
	reads    map[*spec.Expr]int // still to come
	variable map[*spec.Expr]int
	busy     map[int]bool
	steps    []spec.Step
}

func (a *assigner) assign(e *spec.Expr) {
	var freed []int
	var tree func(*spec.Expr) *spec.Expr
	tree = func(e *spec.Expr) *spec.Expr {
		if e == nil {
			return nil
		}
		x, assigned := a.variable[e]
		if !assigned {
			return &spec.Expr{Kind: e.Kind, A: tree(e.A), B: tree(e.B), N: e.N, High: e.High}
		}
		if a.reads[e]--; a.reads[e] == 0 {
			a.busy[x], freed = false, append(freed, x)
		}
		return spec.Var(x)
	}
	value, target := tree(e), slices.Index(a.outputs, e)
	switch {
	case target >= 0 && !a.busy[target]:
	case len(freed) > 0:
		target = freed[0]
	default:
		target = a.spare()
	}
	a.variable[e], a.busy[target], a.steps = target, true, append(a.steps, spec.Step{Target: target, Value: value})
}

// spare returns a free variable that is no output's.
func (a *assigner) spare() int {
	x := len(a.outputs)
	for a.busy[x] {
		x++
	}
	return x
}

// moveOutputs copies each output to its own variable, as if all at once.
func (a *assigner) moveOutputs() {
	const placed = -1
	sources := make([]int, len(a.outputs))
	for i, e := range a.outputs {
		if x, assigned := a.variable[e]; assigned && x != i {
			sources[i] = x
		} else {
			sources[i] = placed
		}
	}
	move := func(to, from int) { a.steps = append(a.steps, spec.Step{Target: to, Value: spec.Var(from)}) }
	for {
		next := -1
		for i, source := range sources {
			if source != placed && (next < 0 || !slices.Contains(sources, i)) {
				next = i
			}
		}
		if next < 0 {
			break
		}
		if reader := slices.Index(sources, next); reader >= 0 { // Only cycles are left.
			sources[reader] = a.spare()
			move(sources[reader], next)
		}
		move(next, sources[next])
		sources[next] = placed
	}
	for i, e := range a.outputs {
		if e.Kind == spec.KindConst {
			a.steps = append(a.steps, spec.Step{Target: i, Value: spec.Const64(e.Constant())})
		}
	}
}
