// Package golang is the plain Go back end. Its output calls the functions of
// [Helpers], and is formatted later.
package golang

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/spec"
)

// Signatures that the kernels of all back ends share. Specialised kernels ignore shifts.
const (
	FormSignature  = "(dst, src [][16]uint32, flip []uint32, rounds int, shifts [][8]uint32)"
	XORSignature   = "(dst, src []byte, state []uint32, rounds int, shifts [][8]uint32)"
	SetupSignature = "(key, iv []byte, shifts [][8]uint32) []uint32"
)

// Writer writes functions for one parameter set, or parametric ones if Ops is nil.
type Writer struct {
	Out *bytes.Buffer
	Ops []drt.Op
}

func (w Writer) line(format string, args ...any) { fmt.Fprintf(w.Out, format+"\n", args...) }

// begin opens a function and loads the shifts that steps use.
func (w Writer) begin(name, signature string, steps []spec.Step) {
	w.line("\nfunc %s%s {", name, signature)
	if w.Ops != nil {
		return
	}
	for _, site := range spec.Sites(steps) {
		if slices.ContainsFunc(steps, func(s spec.Step) bool { return slices.Contains(s.Value.Numbers(spec.KindSite), site) }) {
			row := site * spec.RowsPerSite
			w.line("m%d := multiplier(shifts[%d][0], shifts[%d][0])", site, row+spec.RowLeft, row+spec.RowRight)
		}
	}
}

// declare declares the variables from first upward that steps assign.
func (w Writer) declare(first int, steps []spec.Step) { w.declareAs(32, first, steps) }

func (w Writer) declareAs(width drt.Width, first int, steps []spec.Step) {
	var targets []int
	for _, s := range steps {
		if s.Target >= first {
			targets = append(targets, s.Target)
		}
	}
	slices.Sort(targets)
	if len(targets) > 0 {
		w.line("var %s uint%d", list("x%d", slices.Compact(targets)), width)
	}
}

func list(format string, numbers []int) string {
	items := make([]string, len(numbers))
	for i, n := range numbers {
		items[i] = fmt.Sprintf(format, n)
	}
	return strings.Join(items, ", ")
}

var binaryOperators = map[spec.Kind]string{spec.KindAdd: "+", spec.KindSub: "-", spec.KindXor: "^", spec.KindAndNot: "&^", spec.KindAnd: "&", spec.KindOr: "|", spec.KindMul: "*"}

func (w Writer) steps(steps []spec.Step) {
	for _, s := range steps {
		e := s.Value
		if operator, ok := binaryOperators[e.Kind]; ok && *e.A == *spec.Var(s.Target) {
			w.line("x%d %s= %s", s.Target, operator, w.expr(e.B))
		} else {
			w.line("x%d = %s", s.Target, w.expr(e))
		}
	}
}

func (w Writer) expr(e *spec.Expr) string {
	switch e.Kind {
	case spec.KindVar:
		return fmt.Sprintf("x%d", e.N)
	case spec.KindConst:
		return fmt.Sprintf("%#x", e.Constant())
	case spec.KindShl:
		return fmt.Sprintf("%s << %d", w.operand(e.A), e.N)
	case spec.KindShr:
		return fmt.Sprintf("%s >> %d", w.operand(e.A), e.N)
	case spec.KindFoldSquare:
		return fmt.Sprintf("foldSquare(%s)", w.expr(e.A))
	case spec.KindUndoSite:
		if w.Ops != nil {
			return fmt.Sprintf("undo(%s, %d, %d, %d)", w.expr(e.A), w.Ops[e.N].Left(), w.Ops[e.N].Right(), w.Ops[e.N].Width())
		}
		return fmt.Sprintf("undoDRT(%s, shifts[%d:])", w.expr(e.A), e.N*spec.RowsPerSite)
	case spec.KindSite:
		if w.Ops == nil {
			return fmt.Sprintf("drtBy(%s, m%d)", w.expr(e.A), e.N)
		}
		op := w.Ops[e.N]
		switch {
		case op.Width() != 32 && op.IsRotation():
			return fmt.Sprintf("rotl%d(%s, %d)", op.Width(), w.expr(e.A), op.Left())
		case op.Width() != 32:
			return fmt.Sprintf("disperse(%s, %d, %d)", w.expr(e.A), op.Left(), op.Right())
		case op.IsRotation():
			return fmt.Sprintf("rotl(%s, %d)", w.expr(e.A), op.Left())
		}
		return fmt.Sprintf("drt(%s, %d, %d)", w.expr(e.A), op.Left(), op.Right())
	}
	left := w.operand(e.A)
	if e.A.Kind == e.Kind {
		left = w.expr(e.A)
	}
	right := w.operand(e.B)
	if multiplicative := e.Kind == spec.KindMul || e.Kind == spec.KindAnd || e.Kind == spec.KindAndNot; multiplicative && (e.B.Kind == spec.KindShl || e.B.Kind == spec.KindShr) {
		right = "(" + right + ")" // These bind as tightly as a shift.
	}
	return left + " " + binaryOperators[e.Kind] + " " + right
}

func (w Writer) operand(e *spec.Expr) string {
	if _, ok := binaryOperators[e.Kind]; ok {
		return "(" + w.expr(e) + ")"
	}
	return w.expr(e)
}

// run writes a program between the loading of its inputs and the use of its outputs.
func (w Writer) run(p spec.Program) {
	w.declareAs(p.Bits(), p.Inputs, p.Steps())
	w.steps(p.Setup)
	w.line("for n := rounds; n > 0; n-- {")
	for i, round := range p.Rounds {
		if i > 0 {
			w.line("if n--; n == 0 {\nbreak\n}")
		}
		w.steps(round)
	}
	w.line("}")
}

// FormShape says what a form's kernel takes.
type FormShape uint8

// The shapes.
const (
	Whole FormShape = iota
	// Rest is for the second part of a [spec.Program.Split]. It flips only its first input, and its setup counts as one of its rounds.
	Rest
)

// Flipped is how many of p's inputs, from the first, have a flip.
func (s FormShape) Flipped(p spec.Program) int {
	if s == Rest {
		return 1
	}
	return p.Inputs
}

// Form writes the kernel that runs p on batches of 16 lanes.
func (w Writer) Form(name string, p spec.Program, shape FormShape) {
	w.begin(name, FormSignature, p.Steps())
	if shape == Rest {
		w.line("rounds--")
	}
	w.line("for ; len(src) > 0; dst, src = dst[%d:], src[%d:] {", len(p.Outputs), p.Inputs)
	w.line("out, in, flip := dst[:%d], src[:%d], flip[:%d]", len(p.Outputs), p.Inputs, shape.Flipped(p))
	w.line("for lane := range 16 {")
	for i := range p.Inputs {
		if i < shape.Flipped(p) {
			w.line("x%d := in[%[1]d][lane] ^ flip[%[1]d]", i)
		} else {
			w.line("x%d := in[%[1]d][lane]", i)
		}
	}
	w.run(p)
	for i, x := range p.Outputs {
		w.line("out[%d][lane] = x%d", i, x)
	}
	w.useUnread(p)
	w.line("}\n}\n}")
}

// Stream writes the function that turns a key and an IV into a state, and the
// kernel that XORs whole chunks with keystream.
func (w Writer) Stream(setup, xor string, mode spec.Mode) {
	switch mode := mode.(type) {
	case spec.CounterMode:
		w.counterSetup(setup, mode)
		w.counterXOR(xor, mode)
	case spec.Rabbit:
		w.rabbit(setup, xor, mode)
	case spec.HC128:
		w.hc128Setup(setup, mode)
		w.hc128XOR(xor, mode)
	}
}
