package ciphers

import (
	"sync"

	"github.com/drtsearch/drtsearch/ciphers/internal/interpreter"
	"github.com/drtsearch/drtsearch/gen/spec"
)

// splittable is a kernel that can spare the work which a difference in one input word does not reach.
type splittable struct {
	Kernel
	split func(word int) (shared, rest Kernel, lanes int)
}

// Split is what package diffusion looks for. shared turns a batch of inputs into so many Lanes, the word's own first, from which
// rest computes the outputs. Only that word may be flipped, and only for rest. Both are nil if nothing would be spared.
func (s splittable) Split(word int) (shared, rest Kernel, lanes int) { return s.split(word) }

// splits compiles the parts of a program once for each word and number of rounds that is asked for.
type splits struct {
	sites    int
	program  spec.Program
	compiled sync.Map // from [2]int{word, rounds} to *splitCode
}

type splitCode struct {
	shared, rest *interpreter.Code
	words        int
}

func (s *splits) of(word, rounds int) *splitCode {
	code, known := s.compiled.Load([2]int{word, rounds})
	if !known {
		shared, rest := s.program.Split(word, rounds)
		code, _ = s.compiled.LoadOrStore([2]int{word, rounds}, &splitCode{interpreter.Compile(shared, s.sites, 1), interpreter.Compile(rest, s.sites, 0), rest.Inputs})
	}
	return code.(*splitCode)
}

// interpreted returns the kernels of a design's form. Long ones are not split: they would gain little, and take much memory.
func interpreted(form spec.Form, sites int) func(p Params, rounds int) Kernel {
	const mostOperations = 1 << 15
	whole, parts := &programs{sites: sites, program: func(int) spec.Program { return form.Program }}, &splits{sites: sites, program: form.Program}
	operations := len(form.Inputs) * spec.Operations(form.Program.Rounds[0])
	return func(p Params, rounds int) Kernel {
		k := whole.kernel(p, rounds)
		return splittable{k, func(word int) (Kernel, Kernel, int) {
			if rounds*operations > mostOperations {
				return nil, nil, 0
			}
			code := parts.of(word, rounds)
			if 10*code.rest.Length() > 9*k.Length() {
				return nil, nil, 0
			}
			return code.shared.With(p), code.rest.With(p), code.words * max(1, int(form.Program.Bits())/32)
		}}
	}
}
