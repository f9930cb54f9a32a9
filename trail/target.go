package trail

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/numeric"
	"github.com/drtsearch/drtsearch/trail/internal/model"
)

// ErrMultiplication is wrapped by the error for a cipher that multiplies.
var ErrMultiplication = model.ErrMultiplication

// Target is one form of a cipher, with a parameter set. It is safe for concurrent use.
type Target struct {
	cipher *ciphers.Cipher
	form   spec.Form
	params ciphers.Params
	// state lists the variables that a trail has between rounds.
	state []int
	// rounds go from state to state, and repeat. opening goes from the attacker's inputs through the setup and the first round.
	rounds  []*model.Round
	opening *model.Round
}

// NewTarget returns the target, or an error if its trails have no model.
func NewTarget(cipher *ciphers.Cipher, form *ciphers.Form, params ciphers.Params) (*Target, error) {
	index := slices.Index(cipher.Forms, form)
	if index < 0 {
		return nil, fmt.Errorf("the form is not one of %s's: take it from the cipher's Forms", cipher.Name)
	}
	if err := cipher.Validate(params); err != nil {
		return nil, err
	}
	t := &Target{cipher: cipher, form: cipher.Description().Forms[index], params: params}
	p := &t.form.Program
	if d := cipher.Design(); d != nil {
		p.Rounds, p.Outputs = d.Rounds, d.Measured // A generator's Output is no part of its state.
	}
	t.state = t.reachedState()
	var err error
	t.opening, err = t.compile(slices.Concat(p.Setup, p.Rounds[0]), t.form.Flips, t.state)
	for i := 0; i < len(p.Rounds) && err == nil; i++ {
		t.rounds = append(t.rounds, nil)
		t.rounds[i], err = t.compile(p.Rounds[i], t.state, t.state)
	}
	if err != nil {
		return nil, fmt.Errorf("the trails of %s cannot be bounded: %w", cipher.Title, err)
	}
	return t, nil
}

func (t *Target) compile(steps []spec.Step, inputs, outputs []int) (*model.Round, error) {
	return model.Compile(steps, t.cipher.Width, t.params, inputs, outputs)
}

// reachedState lists the variables that are carried from round to round, and that the attacker's inputs ever reach.
func (t *Target) reachedState() []int {
	p, reached, everReached := t.form.Program, map[int]bool{}, map[int]bool{}
	for _, variable := range t.form.Flips {
		reached[variable] = true
	}
	run := func(steps []spec.Step) {
		for _, s := range steps {
			reached[s.Target] = slices.ContainsFunc(s.Value.Numbers(spec.KindVar), func(variable int) bool { return reached[variable] })
		}
		for variable, is := range reached {
			everReached[variable] = everReached[variable] || is
		}
	}
	run(p.Setup)
	carried := slices.Clone(p.Outputs)
	for round := range t.form.MaxRounds {
		steps := p.Rounds[round%len(p.Rounds)]
		if run(steps); round < len(p.Rounds) {
			carried = append(carried, readFirst(steps)...)
		}
	}
	return slices.DeleteFunc(slices.Sorted(maps.Keys(everReached)), func(variable int) bool {
		return !everReached[variable] || !slices.Contains(carried, variable)
	})
}

// readFirst lists the variables that steps read before they write them.
func readFirst(steps []spec.Step) (variables []int) {
	written := map[int]bool{}
	for _, s := range steps {
		variables = append(variables, slices.DeleteFunc(s.Value.Numbers(spec.KindVar), func(variable int) bool { return written[variable] })...)
		written[s.Target] = true
	}
	return variables
}

func (s Settings) startsChosen() bool { return s.Kind == Differential && !s.AnyInput }

func (t *Target) inputWords(s Settings) []int {
	if s.startsChosen() {
		return t.form.Flips
	}
	return t.state
}

// Validate returns an error for the first setting that does not suit the target, with its range.
func (s Settings) Validate(t *Target) error {
	_, err := t.newProblem(s)
	return err
}

// problem is a target with settings.
type problem struct {
	*Target
	Settings
	// in and out are the fixed ends, or nil.
	in, out []uint64
}

func (t *Target) newProblem(s Settings) (*problem, error) {
	switch {
	case s.Kind != Differential && s.Kind != Linear:
		return nil, fmt.Errorf("the kind must be %s or %s, not %.40q", Differential, Linear, s.Kind)
	case s.Rounds < 0 || s.Rounds > t.form.MaxRounds:
		return nil, fmt.Errorf("form %s of %s takes 1 to %d rounds, not %d", t.form.Name, t.cipher.Name, t.form.MaxRounds, s.Rounds)
	case s.Output != nil && s.Rounds == 0:
		return nil, errors.New("a given output needs its round: give the rounds too")
	case s.Samples != 0 && diffusion.CheckSamples(s.Samples) != nil:
		return nil, fmt.Errorf("%w; 0 measures nothing", diffusion.CheckSamples(s.Samples))
	}
	in, inErr := t.wordsOf("input", s.Input, t.inputWords(s))
	if inErr != nil && s.startsChosen() && len(t.form.Flips) < len(t.state) {
		inErr = fmt.Errorf("%w; the attacker chooses no others, unless any input is allowed", inErr)
	}
	out, outErr := t.wordsOf("output", s.Output, t.state)
	return &problem{t, s, in, out}, cmp.Or(inErr, outErr)
}

func (t *Target) wordsOf(end string, bits diffusion.Bits, numbers []int) ([]uint64, error) {
	if len(bits) == 0 {
		return nil, nil
	}
	words := make([]uint64, len(numbers))
	for _, b := range bits {
		i := slices.Index(numbers, b.Word)
		if i < 0 || b.Bit < 0 || b.Bit >= int(t.cipher.Width) {
			return nil, fmt.Errorf("the %s has %v, but its words are %v, with bits 0 to %d", end, b, numbers, t.cipher.Width-1)
		}
		words[i] |= 1 << b.Bit
	}
	return words, nil
}

// stretch is the rounds from first to before last, counted from 0.
type stretch struct{ first, last int }

func (p *problem) round(i int) *model.Round {
	if i == 0 && p.startsChosen() {
		return p.opening
	}
	return p.rounds[i%len(p.rounds)]
}

func (p *problem) roundsOf(s stretch) (rounds []*model.Round) {
	for _, i := range numeric.UpTo(s.last)[s.first:] {
		rounds = append(rounds, p.round(i))
	}
	return rounds
}

// ends returns those of a stretch that are fixed.
func (p *problem) ends(s stretch) (in, out []uint64) {
	if s.first == 0 {
		in = p.in
	}
	if s.last == p.Rounds {
		out = p.out
	}
	return in, out
}

func (p *problem) formula(rounds []*model.Round, in, out []uint64) *model.Formula {
	if p.Kind == Linear {
		return model.Linear(rounds, in, out)
	}
	return model.Differential(rounds, in, out)
}

func (p *problem) mostWeight(s stretch) (weight int) {
	for _, r := range p.roundsOf(s) {
		weight += r.MostWeight()
	}
	return weight
}

// maxCounter bounds the bits times the weight of a formula, which then takes a solver about a gigabyte.
const maxCounter = 1 << 22

// DIMACS returns a formula that has a solution exactly if a trail through s.Rounds rounds weighs at most weight.
// It relies on no bound for fewer rounds, so that it is a claim of its own.
func (t *Target) DIMACS(s Settings, weight int) ([]byte, error) {
	p, err := t.newProblem(s)
	if err != nil {
		return nil, err
	}
	all := stretch{0, s.Rounds}
	if s.Rounds == 0 || weight < 0 {
		return nil, errors.New("a formula needs a number of rounds, and a weight of 0 or more")
	}
	if bits := p.mostWeight(all); min(weight, bits)*bits > maxCounter {
		return nil, fmt.Errorf("the formula would be too large: %d rounds allow a weight of up to %d", s.Rounds, maxCounter/bits)
	}
	f := p.formula(p.roundsOf(all), p.in, p.out)
	f.Limit(slices.Repeat([]model.Range{{Most: weight}}, s.Rounds), func(int, int) int { return 0 })
	return f.DIMACS(
		fmt.Sprintf("drtsearch: satisfiable exactly if a %s trail through %d rounds weighs at most %d", s.Kind, s.Rounds, weight),
		fmt.Sprintf("cipher %s, form %s, parameters %v, input words %v", t.cipher.Name, t.form.Name, t.params, t.inputWords(s)),
		fmt.Sprintf("input %s, output %s", cmp.Or(s.Input.String(), "any"), cmp.Or(s.Output.String(), "any")),
	), nil
}
