package ciphers

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"sync"

	"github.com/drtsearch/drtsearch/ciphers/internal/interpreter"
	"github.com/drtsearch/drtsearch/gen/spec"
)

// designCode holds the compiled programs of a design.
type designCode struct {
	*spec.Design
	start, permutation, inverse *programs
	// block goes from the inputs to the first state and the last, and words from a generator's state to the next and its chunk.
	block, words *programs
}

// programs compiles a program once for each number of rounds that is asked for.
type programs struct {
	sites    int
	program  func(rounds int) spec.Program
	compiled sync.Map // from rounds to *interpreter.Code
}

func (ps *programs) kernel(p Params, rounds int) *interpreter.Kernel {
	code, known := ps.compiled.Load(rounds)
	if !known {
		code, _ = ps.compiled.LoadOrStore(rounds, interpreter.Compile(ps.program(rounds), ps.sites, rounds))
	}
	return code.(*interpreter.Code).With(p)
}

func (ps *programs) kernels(p Params, rounds int) Kernel { return ps.kernel(p, rounds) }

// FromDesign returns the cipher of a description that package design has made, which is how most programs call it.
func FromDesign(s *spec.Cipher) *Cipher {
	d, form := s.Mode.(*spec.Design), s.Forms[0]
	always := func(program func() spec.Program) *programs {
		return &programs{sites: len(s.Sites), program: func(int) spec.Program { return program() }}
	}
	c := newCipher(s, d.Width)
	c.design = &designCode{
		Design: d, start: always(d.Start), permutation: always(d.Permutation), inverse: &programs{sites: len(s.Sites), program: d.Inverse},
		block: always(d.Block), words: always(d.Generator),
	}
	f := newForm(c, form)
	f.OutputWords, f.forward = form.Program.Outputs, interpreted(form, len(s.Sites))
	if d.Backward != nil {
		f.backward = f.newBackward(d.Words, d.Measured, (&programs{sites: len(s.Sites), program: func(rounds int) spec.Program {
			p := d.Inverse(rounds)
			p.Outputs = d.Measured
			return p
		}}).kernels)
		f.Invertible, f.inverse = len(form.Program.Setup) == 0 && len(d.Measured) == d.Words, c.design.inverse.kernels
	}
	c.Forms = []*Form{f}
	return c
}

// Design returns the description of a cipher that was read from a design file, and nil for a built-in one.
func (c *Cipher) Design() *spec.Design {
	if c.design == nil {
		return nil
	}
	return c.design.Design
}

// Start returns a design's first state. The inputs are the words of Init's arrays, one array after another.
func (c *Cipher) Start(p Params, inputs []uint64) ([]uint64, error) {
	return c.runOne(p, inputs, 1, func(d *designCode) (*programs, int) { return d.start, d.Inputs() })
}

// Permute returns a design's state after so many rounds.
func (c *Cipher) Permute(p Params, state []uint64, rounds int) ([]uint64, error) {
	return c.runOne(p, state, rounds, func(d *designCode) (*programs, int) { return d.permutation, d.Words })
}

// Unpermute undoes Permute. It fails if no inverse of the design was found.
func (c *Cipher) Unpermute(p Params, state []uint64, rounds int) ([]uint64, error) {
	if c.design != nil && c.design.Backward == nil {
		return nil, fmt.Errorf("no inverse of %s was found", c.Name)
	}
	return c.runOne(p, state, rounds, func(d *designCode) (*programs, int) { return d.inverse, d.Words })
}

func (c *Cipher) runOne(p Params, words []uint64, rounds int, choose func(*designCode) (code *programs, inputs int)) ([]uint64, error) {
	if c.design == nil {
		return nil, fmt.Errorf("%s is built in, and no design: use its forms or its stream", c.Name)
	}
	code, inputs := choose(c.design)
	if err := cmp.Or(c.Validate(p), c.checkRounds(rounds)); err != nil {
		return nil, err
	}
	if len(words) != inputs || bits.Len64(slices.Max(words)) > int(c.Width) {
		return nil, fmt.Errorf("%s takes %d words of %d bits here", c.Name, inputs, c.Width)
	}
	state := make([]uint64, c.design.Words)
	code.kernel(p, rounds).One()(state, words)
	return state, nil
}

// checkRounds allows any count if the rounds repeat.
func (c *Cipher) checkRounds(rounds int) error {
	most := MaxStreamRounds
	if d := c.design; d != nil && !d.Repeats {
		most = len(d.Rounds)
	}
	if rounds < 1 || rounds > most {
		return fmt.Errorf("%s takes 1 to %d rounds, not %d", c.Name, most, rounds)
	}
	return nil
}
