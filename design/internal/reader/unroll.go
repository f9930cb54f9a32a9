package reader

import (
	"cmp"
	"go/token"
	"go/types"
	"slices"

	"github.com/drtsearch/drtsearch/design/internal/graph"
	"github.com/drtsearch/drtsearch/gen/spec"
)

// computation is one part of a design, evaluated: its outputs in terms of variables.
type computation struct {
	graph   *graph.Graph
	outputs []*spec.Expr
}

// unrolled is a design with its loops, calls and branches gone.
type unrolled struct {
	parts  parts
	words  int // of the state, with a counter of rounds if one was added
	init   computation
	rounds []computation
	// output has the state's words and then the generator's. Its graph is nil for other designs.
	output computation
	// repeats is set if the rounds start over after the last.
	repeats bool
	sites   []site
}

// roundsByDefault is how many rounds are read of a design that neither gives Rounds nor repeats.
const roundsByDefault = 32

// unroll evaluates the design. A generator never ends, so its rounds must
// repeat; if it uses r as a word, it gets a word of state that counts them.
func (f *file) unroll(p parts) unrolled {
	u, _ := f.unrollWith(p, false)
	if p.output != nil && !u.repeats {
		var irregular token.Pos
		if u, irregular = f.unrollWith(p, true); !u.repeats {
			f.fail(cmp.Or(irregular, p.round.Pos()), "a generator's rounds must repeat: use r only as r %% n, r & n or uint%d(r), with a period of up to %d", p.width, MaxRounds)
		}
	}
	return u
}

func (f *file) unrollWith(p parts, counted bool) (u unrolled, irregular token.Pos) {
	e := newEvaluator(f, p.width)
	u.parts, u.words = p, p.words
	if counted {
		u.words++
	}
	u.init = e.compute(func() []*spec.Expr {
		return append(e.evalInit(p), e.graph.Const(0))[:u.words]
	})
	last := cmp.Or(p.rounds, roundsByDefault)
	if p.output != nil {
		last = MaxRounds
	}
	for r := 0; r < last && !u.repeats && (p.output == nil || e.rounds.irregular == token.NoPos); r++ {
		round, exists := e.evalRound(u, r, counted)
		if !exists {
			break
		}
		u.rounds, u.repeats = append(u.rounds, round), r+1 == e.rounds.period && e.rounds.irregular == token.NoPos
	}
	if p.output != nil {
		u.output = e.compute(func() []*spec.Expr {
			state := e.graph.Vars(u.words)
			x := e.argument(p.output.Signature().Params().At(0), state[:p.words])
			word := e.wordOf(p.output.Pos(), e.callPart(p.output, x)[0]).expr
			if x.target != nil && !slices.Equal(e.wordsOf(p.output.Pos(), x), state[:p.words]) {
				e.fail(p.output.Pos(), "Output changes the state: do that in Round")
			}
			return append(state, word)
		})
	}
	u.sites = e.sites
	return u, e.rounds.irregular
}

// compute evaluates one part in a graph of its own.
func (e *evaluator) compute(evaluate func() []*spec.Expr) computation {
	e.operations, e.graph = e.operations+e.graph.Len(), graph.New(e.width)
	return computation{e.graph, evaluate()}
}

func (e *evaluator) evalInit(p parts) []*spec.Expr {
	inputs := e.graph.Vars((&spec.Design{Arrays: p.arrays}).Inputs())
	if p.init == nil {
		return inputs
	}
	var arguments []value
	for i, array := range p.arrays {
		arguments, inputs = append(arguments, e.argument(p.init.Signature().Params().At(i), inputs[:array.Words])), inputs[array.Words:]
	}
	return e.wordsOf(p.init.Pos(), e.callPart(p.init, arguments...)[0])
}

// evalRound reports that round r does not exist if a design without Rounds has run off the end of a table.
func (e *evaluator) evalRound(u unrolled, r int, counted bool) (round computation, exists bool) {
	defer func() {
		fault := recover()
		if _, pastTable := fault.(outOfRange); fault != nil && (!pastTable || r == 0 || u.parts.rounds > 0 || u.parts.output != nil || e.rounds.irregular == token.NoPos) {
			panic(fault)
		}
	}()
	return e.compute(func() []*spec.Expr {
		state, declared := e.graph.Vars(u.words), u.parts.round.Signature().Params().At(0)
		var counter []*spec.Expr
		if e.rounds.current = r; counted {
			e.rounds.counter, state = state[len(state)-1], state[:len(state)-1]
			counter = append(counter, e.graph.Binary(spec.KindAdd, e.rounds.counter, e.graph.Const(1)))
		}
		x := e.argument(declared, state)
		e.callPart(u.parts.round, x, value{bits: uint64(r), isRound: true, origin: origin{u.parts.round.Signature().Params().At(1).Pos(), true}})
		return append(e.wordsOf(u.parts.round.Pos(), x), counter...)
	}), true
}

func (e *evaluator) callPart(part *types.Func, arguments ...value) []value {
	declaration := e.functions[part]
	return e.call(part.Pos(), &function{syntax: declaration.Type, body: declaration.Body}, arguments)
}

// argument passes words as an array, or as a pointer to one.
func (e *evaluator) argument(parameter *types.Var, words []*spec.Expr) (array value) {
	for _, word := range words {
		array.items = append(array.items, e.wordValue(word))
	}
	if _, isPointer := parameter.Type().Underlying().(*types.Pointer); isPointer {
		return value{target: new(array)}
	}
	return array
}

func (e *evaluator) wordsOf(at token.Pos, array value) (words []*spec.Expr) {
	if array.target != nil {
		array = *array.target
	}
	if array.items == nil {
		e.fail(at, "this returns nil: return the state")
	}
	for _, item := range array.items {
		words = append(words, e.wordOf(at, item).expr)
	}
	return words
}
