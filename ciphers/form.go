package ciphers

import (
	"fmt"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers/generated"
	"github.com/drtsearch/drtsearch/ciphers/internal/interpreter"
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/cpu"
)

// LaneCount is the number of independent states in a batch.
const LaneCount = 16

// Lanes is one word of each state of a batch. A narrower word has the low bits,
// and a 64-bit word takes two Lanes, its lower half first.
type Lanes = [LaneCount]uint32

// Role says where an input word of a form comes from.
type Role uint8

// The roles.
const (
	Constant = Role(spec.Constant) // fixed by the cipher
	Key      = Role(spec.Key)      // part of the key
	Public   = Role(spec.Public)   // nonce, counter or IV
	State    = Role(spec.State)    // a secret internal word, sampled at random
)

// Word is an input of a form.
type Word struct {
	Name string
	Role Role
	// Value is the value of a Constant. Kernels read it from their input like any other word.
	Value uint32
}

// Form is a reduced part of a cipher in which its parameters show: a function
// from words to words, with a number of rounds and without feed-forward. It is
// shared, and must not be changed.
//
// Inputs, Outputs and Flips count Lanes, of which a 64-bit word has two.
type Form struct {
	// Name identifies the form within its cipher. Unit says what one round is.
	Name, Unit string
	Inputs     []Word
	// Outputs is the number of output words.
	Outputs int
	// Flips lists the input words whose bits are flipped in scoring.
	Flips []int
	// Sites lists the only sites that the form depends on.
	Sites      []int
	MaxRounds  int
	Invertible bool

	// Width is the size of a word.
	Width drt.Width
	// OutputWords numbers the outputs as words of the state, whose key schedule is no output. If it is nil, they count from 0.
	OutputWords []int

	cipher *Cipher
	// These make the kernels, for arguments that are valid. Only an Invertible form needs inverse.
	forward, inverse func(p Params, rounds int) Kernel
	backward         *Form
}

func newForm(c *Cipher, s spec.Form) *Form {
	halves := max(1, int(c.Width)/32)
	f := &Form{
		Name: s.Name, Unit: s.Unit, Outputs: halves * len(s.Program.Outputs), Sites: spec.Sites(s.Program.Steps()),
		MaxRounds: s.MaxRounds, Width: c.Width, cipher: c,
	}
	for i, w := range s.Inputs {
		for _, value := range []uint32{w.Value, w.High}[:halves] {
			if slices.Contains(s.Flips, i) {
				f.Flips = append(f.Flips, len(f.Inputs))
			}
			f.Inputs = append(f.Inputs, Word{w.Name, Role(w.Role), value})
		}
	}
	return f
}

// newBackward returns the form that takes a random state of so many words backward, and flips and shows the measured ones.
func (f *Form) newBackward(words int, measured []int, kernels func(Params, int) Kernel) *Form {
	backward := newForm(f.cipher, spec.Form{
		Name: f.Name, Unit: f.Unit, MaxRounds: f.MaxRounds, Program: spec.Program{Outputs: measured},
		Inputs: slices.Repeat([]spec.Word{{Role: spec.State}}, words), Flips: measured,
	})
	backward.Sites, backward.OutputWords, backward.forward = f.Sites, f.OutputWords, kernels
	return backward
}

func generatedForm(c *Cipher, s spec.Form) *Form {
	f, code := newForm(c, s), c.code.Forms[s.Name]
	shared := &splits{sites: len(c.Sites), program: s.Program}
	f.forward = func(p Params, rounds int) Kernel {
		table := spec.ShiftTable(p)
		return splittable{&kernel{code.Forward, len(f.Inputs), f.Outputs, rounds, table}, func(word int) (Kernel, Kernel, int) {
			rest, has := code.Rests[word]
			if !has || rounds < code.SplitAt {
				return nil, nil, 0
			}
			parts := shared.of(word, code.SplitAt)
			return parts.shared.With(p), &kernel{rest, parts.words, f.Outputs, rounds - code.SplitAt + 1, table}, parts.words
		}}
	}
	if f.Invertible = len(code.Inverses) > 0; f.Invertible {
		f.inverse = func(p Params, rounds int) Kernel {
			return &kernel{code.Inverses[(rounds-1)%len(code.Inverses)], f.Outputs, f.Outputs, rounds, spec.ShiftTable(p)}
		}
		f.backward = f.newBackward(f.Outputs, s.Program.Outputs, f.inverse)
	}
	return f
}

// Kernel computes a function of words on batches of LaneCount states.
type Kernel interface {
	// Apply reads whole batches of input words from src, and writes as many
	// batches of output words to the start of dst. Input word i is XORed with
	// flip[i] first. dst may be src if a batch has as many outputs as inputs.
	//
	// It is safe for concurrent use. It panics if the lengths do not fit.
	Apply(dst, src []Lanes, flip []uint32)
}

// Kernel returns the form with the given rounds. p is the cipher's whole set.
// The kernel is parametric: it needs no compiler, and is cheap to make.
func (f *Form) Kernel(p Params, rounds int) (Kernel, error) {
	if err := f.validate(p, rounds); err != nil {
		return nil, err
	}
	return f.forward(p, rounds), nil
}

// Inverse returns the kernel that undoes Kernel(p, rounds), if the form is Invertible.
func (f *Form) Inverse(p Params, rounds int) (Kernel, error) {
	if !f.Invertible {
		return nil, fmt.Errorf("form %s of %s has no inverse", f.Name, f.cipher.Name)
	}
	if err := f.validate(p, rounds); err != nil {
		return nil, err
	}
	return f.inverse(p, rounds), nil
}

// Backward returns the form that undoes the rounds, from a random state, or nil if there is none. A
// design with a key schedule has one although it is not Invertible: its outputs leave the key out.
func (f *Form) Backward() *Form { return f.backward }

func (f *Form) validate(p Params, rounds int) error {
	if rounds < 1 || rounds > f.MaxRounds {
		return fmt.Errorf("form %s of %s takes 1 to %d rounds, not %d", f.Name, f.cipher.Name, f.MaxRounds, rounds)
	}
	return f.cipher.Validate(p)
}

// ProgramKernel returns a kernel for any well-formed program on the cipher's sites, such as one that an analysis derives from its description.
func (c *Cipher) ProgramKernel(program spec.Program, p Params, rounds int) (Kernel, error) {
	if err := c.Validate(p); err != nil {
		return nil, err
	}
	return interpreter.Compile(program, len(c.Sites), rounds).With(p), nil
}

// OperatorKernel returns the specialised kernel of one 32-bit operator. A batch is one word.
func OperatorKernel(op drt.Op) (Kernel, error) {
	if op.Width() != wordBits {
		return nil, fmt.Errorf("kernels take operators on %d bits, not %d", wordBits, op.Width())
	}
	return &kernel{code: generated.Operators[[2]int{op.Left(), op.Right()}], inputs: 1, outputs: 1, rounds: 1}, nil
}

type kernel struct {
	code                    generated.Kernel
	inputs, outputs, rounds int
	shifts                  [][8]uint32
}

func (k *kernel) Apply(dst, src []Lanes, flip []uint32) {
	batches := len(src) / k.inputs
	if len(src) != batches*k.inputs || len(dst) < batches*k.outputs || len(flip) != k.inputs {
		panic(fmt.Sprintf("ciphers: Apply got %d words in, %d out and %d flips, for batches of %d in and %d out",
			len(src), len(dst), len(flip), k.inputs, k.outputs))
	}
	if batches > 0 {
		k.code[cpu.Active().Place()](dst, src, flip, k.rounds, k.shifts)
	}
}
