package reader

import (
	"fmt"
	"slices"

	"github.com/drtsearch/drtsearch/gen/spec"
)

// newForm returns the form in which a design is measured, and fills in the design's Measured and FirstRounds.
func newForm(d *spec.Design, maxRounds int) spec.Form {
	form := spec.Form{Name: "rounds", Unit: "round", MaxRounds: maxRounds, Inputs: inputWords(d), Program: d.Permutation()}
	p := &form.Program
	// With nothing else to choose, as in a generator that has only a seed, the differences are in the key.
	flipped := spec.Key
	if slices.ContainsFunc(form.Inputs, func(w spec.Word) bool { return w.Role == spec.Public }) {
		flipped = spec.Public
	}
	if placed := placedInputs(d, form.Inputs); placed != nil {
		form.Inputs = placed
	} else {
		p.Inputs, p.Setup = d.Inputs(), d.Init
	}
	for i, word := range form.Inputs {
		if word.Role == flipped {
			form.Flips = append(form.Flips, i)
		}
	}

	// A generator's word is measured too if it has a site, which nothing else would show.
	measuresOutput := len(spec.Sites(d.Output)) > 0
	if measuresOutput {
		p.Setup = append(slices.Clone(p.Setup), spec.Step{Target: d.Words, Value: spec.Const(0)})
		p.Rounds = slices.Clone(p.Rounds)
		for i, round := range p.Rounds {
			p.Rounds[i] = slices.Concat(round, d.Output)
		}
	}
	d.Measured, d.FirstRounds = follow(form, d)
	if p.Outputs = slices.Clone(d.Measured); measuresOutput {
		p.Outputs = append(p.Outputs, d.Words)
	}
	return form
}

func inputWords(d *spec.Design) (words []spec.Word) {
	for _, a := range d.Arrays {
		for i := range a.Words {
			word := spec.Word{Name: fmt.Sprint(a.Name, i), Role: spec.Public}
			if a.Name == spec.ArrayKey {
				word.Role = spec.Key
			}
			words = append(words, word)
		}
	}
	return words
}

// placedInputs returns the first state if Init only puts each input in one place
// among constants, and otherwise nil. Differences then have the state's own word numbers.
func placedInputs(d *spec.Design, inputs []spec.Word) []spec.Word {
	held := map[int]spec.Word{}
	for i, word := range inputs {
		held[i] = word
	}
	for _, s := range d.Init {
		switch s.Value.Kind {
		case spec.KindVar:
			held[s.Target] = held[int(s.Value.N)]
		case spec.KindConst:
			held[s.Target] = spec.Word{Name: fmt.Sprint("constant", s.Target), Role: spec.Constant, Value: s.Value.N, High: s.Value.High}
		default:
			return nil
		}
	}
	var state []spec.Word
	for i := range d.Words {
		if slices.Contains(state, held[i]) {
			return nil
		}
		state = append(state, held[i])
	}
	return state
}

// follow tracks which variables the flipped words reach, round by round.
func follow(form spec.Form, d *spec.Design) (measured, firstRounds []int) {
	reached, firstRounds := map[int]bool{}, make([]int, len(d.Original))
	for _, word := range form.Flips {
		reached[word] = true
	}
	round := 1
	var reaches func(*spec.Expr) bool
	reaches = func(e *spec.Expr) bool {
		if e == nil || e.Kind == spec.KindVar {
			return e != nil && reached[int(e.N)]
		}
		a, b := reaches(e.A), reaches(e.B)
		if a && (e.Kind == spec.KindSite || e.Kind == spec.KindUndoSite) && firstRounds[e.N] == 0 {
			firstRounds[e.N] = round
		}
		return a || b
	}
	run := func(steps []spec.Step) {
		for _, s := range steps {
			reached[s.Target] = reaches(s.Value)
		}
	}
	run(form.Program.Setup)
	for ; round <= min(form.MaxRounds, max(len(d.Rounds), repeatingRounds)); round++ {
		run(form.Program.Rounds[(round-1)%len(d.Rounds)])
		for word := range d.Words {
			if reached[word] && !slices.Contains(measured, word) {
				measured = append(measured, word)
			}
		}
	}
	slices.Sort(measured)
	return measured, firstRounds
}
