package reader

import (
	"go/constant"
	"go/types"
	"math"
	"slices"

	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/names"
)

// parts are the declarations that make a file a design.
type parts struct {
	round, init, output *types.Func // the last two may be nil
	width               drt.Width
	words               int
	rounds              int // 0 if the file gives none
	arrays              []spec.Array
}

const roundForm = "func Round(x *[4]uint32, r int), with any number of uint8, uint16, uint32 or uint64 words"

func (f *file) findParts() (p parts) {
	if p.round = f.function("Round"); p.round == nil {
		f.fail(f.syntax.Name.Pos(), "the design has no Round: add %s", roundForm)
	}
	signature := p.round.Signature()
	if in := signature.Params(); in.Len() == 2 && signature.Results().Len() == 0 && types.Identical(in.At(1).Type(), types.Typ[types.Int]) {
		if pointer, ok := in.At(0).Type().Underlying().(*types.Pointer); ok {
			p.width, p.words = wordArray(pointer.Elem())
		}
	}
	if p.words == 0 {
		f.fail(p.round.Pos(), "write Round as %s", roundForm)
	}
	if p.words > MaxWords {
		f.fail(p.round.Pos(), "the state has %d words, and the limit is %d", p.words, MaxWords)
	}
	if rounds := f.pkg.Scope().Lookup("Rounds"); rounds != nil {
		if declared, ok := rounds.(*types.Const); ok && constant.ToInt(declared.Val()).Kind() == constant.Int {
			count, _ := constant.Int64Val(constant.ToInt(declared.Val()))
			p.rounds = int(min(count, MaxRounds+1))
		}
		if p.rounds < 1 || p.rounds > MaxRounds {
			f.fail(rounds.Pos(), "write Rounds as a constant from 1 to %d, as in const Rounds = 20", MaxRounds)
		}
	}
	p.arrays = []spec.Array{{Name: spec.ArrayState, Words: p.words}}
	if p.init = f.function("Init"); p.init != nil {
		p.arrays = f.findArrays(p)
	}
	if p.output = f.function("Output"); p.output != nil {
		f.checkOutput(p)
	}
	return p
}

func (f *file) function(name string) *types.Func {
	object := f.pkg.Scope().Lookup(name)
	function, ok := object.(*types.Func)
	if object != nil && !ok {
		f.fail(object.Pos(), "%s must be a function: declare it with func, or rename this", name)
	}
	return function
}

// wordArray returns the size and the number of the words of an array, or zeros for any other type.
func wordArray(t types.Type) (drt.Width, int) {
	if array, ok := t.Underlying().(*types.Array); ok {
		if basic, ok := array.Elem().Underlying().(*types.Basic); ok && basic.Kind() >= types.Uint8 && basic.Kind() <= types.Uint64 {
			size, _ := integerType(basic)
			return drt.Width(size), int(min(array.Len(), math.MaxInt32))
		}
	}
	return 0, 0
}

// wordsIn counts the design's words in an array or a pointer to one.
func (p parts) wordsIn(t types.Type) int {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	if width, words := wordArray(t); width == p.width {
		return words
	}
	return 0
}

func (f *file) findArrays(p parts) (arrays []spec.Array) {
	signature, total := p.init.Signature(), 0
	if out := signature.Results(); out.Len() != 1 || p.wordsIn(out.At(0).Type()) != p.words || signature.Params().Len() == 0 {
		f.fail(p.init.Pos(), "Init takes arrays and returns the first state, as in func Init(key [4]uint%d, nonce [2]uint%[1]d) [%d]uint%[1]d", p.width, p.words)
	}
	known := []string{string(spec.ArrayKey), string(spec.ArrayNonce), string(spec.ArrayCounter), string(spec.ArrayBlock)}
	for parameter := range signature.Params().Variables() {
		a := spec.Array{Name: spec.ArrayName(parameter.Name()), Words: p.wordsIn(parameter.Type())}
		switch total += a.Words; {
		case !slices.Contains(known, parameter.Name()):
			f.fail(parameter.Pos(), "the name of an input says what it is: call %.40q %s", parameter.Name(), names.Either(known))
		case a.Words == 0:
			f.fail(parameter.Pos(), "%s must be an array of the state's words, such as [2]uint%d", a.Name, p.width)
		case total > MaxWords:
			f.fail(parameter.Pos(), "the inputs have %d words or more, and the limit is %d", total, MaxWords)
		}
		arrays = append(arrays, a)
	}
	return arrays
}

func (f *file) checkOutput(p parts) {
	in, out := p.output.Signature().Params(), p.output.Signature().Results()
	if in.Len() != 1 || p.wordsIn(in.At(0).Type()) != p.words || out.Len() != 1 || p.wordsIn(types.NewArray(out.At(0).Type(), 1)) != 1 {
		f.fail(p.output.Pos(), "write Output as func Output(x *[%d]uint%d) uint%[2]d", p.words, p.width)
	}
	if slices.ContainsFunc(p.arrays, func(a spec.Array) bool { return a.Name == spec.ArrayCounter }) {
		f.fail(p.output.Pos(), "a design with a counter makes blocks, and one with Output makes words: remove one of the two")
	}
}
