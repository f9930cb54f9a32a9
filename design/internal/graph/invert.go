package graph

import "github.com/drtsearch/drtsearch/gen/spec"

// Invert returns steps that take the outputs, in variables 0, 1, …, back to as
// many inputs. It solves one operation at a time, and so can miss an inverse
// that takes several equations at once; any that it finds is right.
func (g *Graph) Invert(outputs []*spec.Expr) (steps []spec.Step, found bool) {
	s := solver{back: New(g.width), known: map[*spec.Expr]*spec.Expr{}, users: map[*spec.Expr][]*spec.Expr{}}
	used := g.Used(outputs)
	for _, e := range used {
		s.users[e.A], s.users[e.B] = append(s.users[e.A], e), append(s.users[e.B], e)
		if e.Kind == spec.KindConst {
			s.learn(e, s.back.Const(e.Constant()))
		}
	}
	for i, variable := range s.back.Vars(len(outputs)) {
		s.learn(outputs[i], variable)
	}
	for ; len(s.waiting) > 0; s.waiting = s.waiting[1:] {
		e := s.waiting[0]
		s.solve(e)
		for _, user := range s.users[e] {
			s.compute(user)
			s.solve(user)
		}
	}
	inputs := g.Vars(len(outputs))
	for i, input := range inputs {
		if inputs[i] = s.known[input]; inputs[i] == nil {
			return nil, false
		}
	}
	return s.back.Steps(inputs), true
}

// solver expresses, in back, what it can of a graph in terms of that graph's outputs.
type solver struct {
	back    *Graph
	known   map[*spec.Expr]*spec.Expr
	users   map[*spec.Expr][]*spec.Expr
	waiting []*spec.Expr
}

func (s *solver) learn(e, value *spec.Expr) {
	if s.known[e] == nil {
		s.known[e], s.waiting = value, append(s.waiting, e)
	}
}

// compute learns e from its operands.
func (s *solver) compute(e *spec.Expr) {
	switch a, b := s.known[e.A], s.known[e.B]; {
	case s.known[e] != nil || a == nil:
	case e.B == nil:
		s.learn(e, s.back.Unary(e.Kind, a, int(e.N)))
	case b != nil:
		s.learn(e, s.back.Binary(e.Kind, a, b))
	}
}

// solve learns an operand from e and the other operand.
func (s *solver) solve(e *spec.Expr) {
	result, back := s.known[e], s.back
	if result == nil || e.A == nil {
		return
	}
	if e.Kind == spec.KindSite || e.Kind == spec.KindUndoSite {
		s.learn(e.A, back.Unary(spec.KindSite+spec.KindUndoSite-e.Kind, result, int(e.N)))
	}
	for _, pair := range [2][2]*spec.Expr{{e.A, e.B}, {e.B, e.A}} {
		x, other := pair[0], pair[1]
		if e.B == nil || s.known[x] != nil {
			continue
		}
		switch given, shifted := s.known[other], other.A == x && (other.Kind == spec.KindShl || other.Kind == spec.KindShr); {
		case given != nil && e.Kind == spec.KindXor:
			s.learn(x, back.Binary(spec.KindXor, result, given))
		case given != nil && e.Kind == spec.KindAdd:
			s.learn(x, back.Binary(spec.KindSub, result, given))
		case given != nil && e.Kind == spec.KindSub && x == e.A:
			s.learn(x, back.Binary(spec.KindAdd, result, given))
		case given != nil && e.Kind == spec.KindSub:
			s.learn(x, back.Binary(spec.KindSub, given, result))
		case e.Kind == spec.KindMul && other.Kind == spec.KindConst && other.N%2 == 1:
			s.learn(x, back.Binary(spec.KindMul, result, back.Const(reciprocal(other.Constant()))))
		case shifted && e.Kind == spec.KindAdd && other.Kind == spec.KindShl:
			s.learn(x, back.Binary(spec.KindMul, result, back.Const(reciprocal(1+1<<other.N))))
		case shifted && e.Kind == spec.KindXor:
			value := result
			for by := int(other.N); by < int(back.width); by *= 2 {
				value = back.Binary(spec.KindXor, value, back.Unary(other.Kind, value, by))
			}
			s.learn(x, value)
		}
	}
}

// reciprocal inverts an odd number modulo 2^64. Each of Newton's steps doubles the bits that are right, from 3.
func reciprocal(odd uint64) uint64 {
	x := odd
	for range 5 {
		x *= 2 - odd*x
	}
	return x
}
