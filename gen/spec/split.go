package spec

import "slices"

// Split cuts p in two, for inputs that differ in one word alone. shared, in one round, computes that word and then all that it does
// not reach in the setup and the first so many rounds. rest takes those as its inputs, does the others in its setup, and goes on with the later rounds.
func (p Program) Split(word, rounds int) (shared, rest Program) {
	s := splitter{held: map[int]splitValue{}, inputs: map[int]int{}, next: p.Inputs}
	for i := range p.Inputs {
		s.held[i] = splitValue{Var(i), false}
	}
	s.held[word] = splitValue{s.input(Var(word)), true}
	steps := slices.Clone(p.Setup)
	for round := range rounds {
		steps = append(steps, p.Rounds[round%len(p.Rounds)]...)
	}
	for _, step := range steps {
		s.held[step.Target] = s.keep(s.split(step.Value))
	}
	first := rounds % len(p.Rounds)
	later := Program{Rounds: slices.Concat(p.Rounds[first:], p.Rounds[:first]), Outputs: p.Outputs}
	carried := later.Carried()
	var state []*Expr
	for _, x := range carried {
		state = append(state, s.inRest(s.held[x]))
	}

	// rest's variables are its inputs, then its setup's values, and then p's own.
	inputs := len(s.passed)
	own := func(x int) int { return inputs + len(s.rest) + x }
	rest = Program{Width: p.Width, Inputs: inputs}
	for i, e := range s.rest {
		rest.Setup = append(rest.Setup, Step{inputs + i, e.renumbered(s.place)})
	}
	for i, x := range carried {
		rest.Setup = append(rest.Setup, Step{own(x), state[i].renumbered(s.place)})
	}
	for _, round := range later.Rounds {
		var steps []Step
		for _, step := range round {
			steps = append(steps, Step{own(step.Target), step.Value.renumbered(own)})
		}
		rest.Rounds = append(rest.Rounds, steps)
	}
	for _, x := range p.Outputs {
		rest.Outputs = append(rest.Outputs, own(x))
	}
	return Program{Width: p.Width, Inputs: p.Inputs, Rounds: [][]Step{s.shared}, Outputs: s.passed}, rest
}

// splitValue is an expression in the variables of rest if it is reached, and otherwise in those of shared.
type splitValue struct {
	*Expr
	reached bool
}

// splitter numbers rest's inputs 0, 2, 4, … and its values 1, 3, 5, …, until it knows how many inputs there are.
type splitter struct {
	held   map[int]splitValue
	shared []Step
	next   int // shared's first free variable
	// passed lists the variables of shared that are rest's inputs, and inputs has their places.
	passed []int
	inputs map[int]int
	rest   []*Expr
}

func (s *splitter) place(x int) int { return x/2 + x%2*len(s.passed) }

func (s *splitter) input(variable *Expr) *Expr {
	if _, known := s.inputs[int(variable.N)]; !known {
		s.inputs[int(variable.N)], s.passed = len(s.passed), append(s.passed, int(variable.N))
	}
	return Var(2 * s.inputs[int(variable.N)])
}

// keep gives a value a variable of its own, unless it is one or is a constant.
func (s *splitter) keep(v splitValue) splitValue {
	switch {
	case v.A == nil:
		return v
	case v.reached:
		s.rest = append(s.rest, v.Expr)
		return splitValue{Var(2*len(s.rest) - 1), true}
	}
	s.shared, s.next = append(s.shared, Step{s.next, v.Expr}), s.next+1
	return splitValue{Var(s.next - 1), false}
}

func (s *splitter) inRest(v splitValue) *Expr {
	if v.reached || v.Expr == nil || v.Kind == KindConst {
		return v.Expr
	}
	return s.input(s.keep(v).Expr)
}

func (s *splitter) split(e *Expr) splitValue {
	switch {
	case e == nil || e.Kind == KindConst:
		return splitValue{e, false}
	case e.Kind == KindVar:
		return s.held[int(e.N)]
	}
	a, b, result := s.split(e.A), s.split(e.B), *e
	if result.A, result.B = a.Expr, b.Expr; a.reached || b.reached {
		result.A, result.B = s.inRest(a), s.inRest(b)
	}
	return splitValue{&result, a.reached || b.reached}
}

func (e *Expr) renumbered(number func(variable int) int) *Expr {
	switch {
	case e == nil:
		return nil
	case e.Kind == KindVar:
		return Var(number(int(e.N)))
	}
	return &Expr{Kind: e.Kind, A: e.A.renumbered(number), B: e.B.renumbered(number), N: e.N, High: e.High}
}

// Operations counts those in some steps.
func Operations(steps []Step) (n int) {
	for _, s := range steps {
		n += len(s.Value.Numbers(KindAdd, KindSub, KindXor, KindAndNot, KindShl, KindShr, KindSite, KindUndoSite, KindFoldSquare, KindAnd, KindOr, KindMul))
	}
	return n
}
