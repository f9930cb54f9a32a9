package trail

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/drtsearch/drtsearch/gen/spec"
)

// This file shares no code with the model. It runs the description on numbers, and counts cases bit by bit.

// verify returns an error unless the round's trail is one of the cipher's, with the weights that it claims.
func (p *problem) verify(round Round) error {
	t, total := round.Trail, 0
	inputs, before := p.inputWords(p.Settings), t.Input
	for i, step := range t.Steps {
		w := walk{problem: p, steps: p.form.Program.Rounds[i%len(p.form.Program.Rounds)], inputs: inputs, claimed: step}
		if i == 0 && p.startsChosen() {
			w.steps = slices.Concat(p.form.Program.Setup, w.steps)
		}
		if !w.holds(before) {
			return faultyTrail(fmt.Errorf("its round %d does not hold", i+1))
		}
		inputs, before, total = p.state, step.State, total+step.Weight
	}
	same := func(given []uint64, words []Word) bool {
		return given == nil || slices.EqualFunc(given, words, func(a uint64, b Word) bool { return a == uint64(b) })
	}
	if p.Kind == Differential && slices.Max(t.Input) == 0 || p.Kind == Linear && slices.Max(before) == 0 ||
		!same(p.in, t.Input) || round.Round == p.Rounds && !same(p.out, before) {
		return faultyTrail(errors.New("it has the wrong ends"))
	}
	if len(t.Steps) != round.Round || total != *round.Weight || total < round.LowerBound {
		return faultyTrail(fmt.Errorf("it weighs %d, against a bound of %d", total, round.LowerBound))
	}
	return nil
}

func faultyTrail(cause error) error {
	return fmt.Errorf("a trail failed its check (%w), so no result is given: try another solver, and report this", cause)
}

// walk runs one round, with the results of its nonlinear operations supplied from outside.
type walk struct {
	*problem
	steps   []spec.Step
	inputs  []int
	claimed Step
}

// operand is a number. One that the inputs do not reach is 0, unless it is a constant of the description.
type operand struct {
	value               uint64
	reached, isConstant bool
}

// nonlinear supplies an operation's result.
type nonlinear func(claim Operation, kind spec.Kind, a, b operand) uint64

func (w walk) run(in []uint64, supply nonlinear) (out []uint64) {
	variables, number := map[int]operand{}, 0
	for i, variable := range w.inputs {
		variables[variable] = operand{value: in[i], reached: true}
	}
	var evaluate func(e *spec.Expr) operand
	evaluate = func(e *spec.Expr) operand {
		switch {
		case e == nil:
			return operand{}
		case e.Kind == spec.KindVar:
			return variables[int(e.N)]
		case e.Kind == spec.KindConst:
			return operand{value: e.Constant(), isConstant: true}
		}
		a, b := evaluate(e.A), evaluate(e.B)
		arithmetic, bitwise := e.Kind == spec.KindAdd || e.Kind == spec.KindSub, e.Kind == spec.KindAnd || e.Kind == spec.KindOr || e.Kind == spec.KindAndNot
		if arithmetic || bitwise {
			number++
		}
		switch {
		case !a.reached && !b.reached:
			return operand{}
		case arithmetic || bitwise && !a.isConstant && !b.isConstant:
			var claim Operation
			if i := slices.IndexFunc(w.claimed.Operations, func(o Operation) bool { return o.Number == number }); i >= 0 {
				claim = w.claimed.Operations[i]
			}
			return operand{value: supply(claim, e.Kind, a, b), reached: true}
		}
		return operand{value: w.apply(e, a.value, b.value) & w.ones(), reached: true}
	}
	for _, s := range w.steps {
		variables[s.Target] = evaluate(s.Value)
	}
	for _, variable := range w.state {
		out = append(out, variables[variable].value)
	}
	return out
}

func (w walk) ones() uint64 { return math.MaxUint64 >> (64 - w.cipher.Width) }

func (w walk) apply(e *spec.Expr, a, b uint64) uint64 {
	switch e.Kind {
	case spec.KindShl:
		return a << e.N
	case spec.KindShr:
		return a >> e.N
	case spec.KindSite:
		return w.params[e.N].Apply(a)
	case spec.KindUndoSite:
		return w.params[e.N].Invert(a)
	}
	return combine(e.Kind, a, b)
}

func combine(kind spec.Kind, a, b uint64) uint64 {
	switch kind {
	case spec.KindAnd:
		return a & b
	case spec.KindOr:
		return a | b
	case spec.KindAndNot:
		return a &^ b
	}
	return a ^ b
}

// holds compares runs with one on zeros, which takes the constants out of all that is linear.
func (w walk) holds(before []Word) bool {
	var zeroOperands []uint64
	chance := 1.0 // Its logarithm is gathered in exponent, as a heavy round is beyond a float.
	exponent := 0
	zeroOut := w.run(make([]uint64, len(before)), func(claim Operation, kind spec.Kind, a, b operand) uint64 {
		fraction, e := math.Frexp(chance * w.strength(kind, claim))
		zeroOperands, chance, exponent = append(zeroOperands, a.value, b.value), fraction, exponent+e
		return 0
	})
	if math.Abs(math.Ldexp(chance, exponent+w.claimed.Weight)) != 1 {
		return false
	}
	if w.Kind == Differential {
		return w.differencesHold(before, zeroOperands, zeroOut)
	}
	return w.masksHold(before)
}

func (w walk) differencesHold(before []Word, zeroOperands, zeroOut []uint64) bool {
	in, holds := make([]uint64, len(before)), true
	for i := range in {
		in[i] = uint64(before[i])
	}
	out := w.run(in, func(claim Operation, _ spec.Kind, a, b operand) uint64 {
		holds = holds && Word(a.value^zeroOperands[0]) == claim.A && Word(b.value^zeroOperands[1]) == claim.B
		zeroOperands = zeroOperands[2:]
		return uint64(claim.Result)
	})
	for i := range out {
		holds = holds && Word(out[i]^zeroOut[i]) == w.claimed.State[i]
	}
	return holds
}

// masksHold tests that the masked bits of the ends and of all operations add up to a constant, whatever the inputs and the
// operations' results are. Masks that do not would pass each trial half of the time.
func (w walk) masksHold(before []Word) bool {
	const trials = 64
	random, odd := rand.New(rand.NewPCG(1, 2)), 0
	for range trials {
		in, sum := make([]uint64, len(before)), uint64(0)
		for i := range in {
			in[i] = random.Uint64() & w.ones()
			sum ^= in[i] & uint64(before[i])
		}
		out := w.run(in, func(claim Operation, _ spec.Kind, a, b operand) uint64 {
			result := random.Uint64() & w.ones()
			sum ^= a.value&uint64(claim.A) ^ b.value&uint64(claim.B) ^ result&uint64(claim.Result)
			return result
		})
		for i := range out {
			sum ^= out[i] & uint64(w.claimed.State[i])
		}
		odd += bits.OnesCount64(sum) % 2
	}
	return odd == 0 || odd == trials
}

// strength is an operation's exact probability or correlation, over all its inputs. It follows the
// carries of both members of a pair from bit to bit; a mask needs only the first.
func (w walk) strength(kind spec.Kind, claim Operation) float64 {
	if claim == (Operation{}) {
		return 1
	}
	oneBit := func(a, b, carry uint64) (result, carryOut uint64) {
		switch kind {
		case spec.KindAdd:
			return (a + b + carry) & 1, (a + b + carry) >> 1
		case spec.KindSub:
			return (a - b - carry) & 1, (a - b - carry) >> 63
		}
		return combine(kind, a, b), 0
	}
	shares := [2][2]float64{{1}}
	for bit := range w.cipher.Width {
		claimA, claimB, claimResult := uint64(claim.A)>>bit&1, uint64(claim.B)>>bit&1, uint64(claim.Result)>>bit&1
		var next [2][2]float64
		for i := range uint64(16) {
			a, b, carry, otherCarry := i&1, i>>1&1, i>>2&1, i>>3
			share := shares[carry][otherCarry] / 4
			result, carryOut := oneBit(a, b, carry)
			if w.Kind == Linear {
				next[carryOut][0] += share * (1 - 2*float64(a&claimA^b&claimB^result&claimResult))
			} else if other, otherOut := oneBit(a^claimA, b^claimB, otherCarry); result^other == claimResult {
				next[carryOut][otherOut] += share
			}
		}
		shares = next
	}
	return shares[0][0] + shares[0][1] + shares[1][0] + shares[1][1]
}
