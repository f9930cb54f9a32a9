// Package designtest writes random design files, for tests.
package designtest

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"strings"
)

// Design is a random design, and a twin of it with other operators written in.
type Design struct {
	Width, Words int
	// Source has a rotation or a DRT at each site. Twin has Operators there.
	Source, Twin string
	// Operators holds the twin's operator, as "left:right", under the line of each site.
	Operators map[int]string
	// Kind is 0 for a bare state, 1 for a key and a block, 2 for a stream cipher and 3 for a generator.
	Kind int
	// Inputs is the number of input words.
	Inputs int
}

type writer struct {
	Design
	random *rand.Rand
	lines  int
}

// New returns design number n. Sixteen in a row have every width and kind, and the first of each 32 are invertible.
func New(n int) Design {
	w := &writer{random: rand.New(rand.NewPCG(uint64(n), 1))}
	w.Width, w.Kind, w.Words, w.Operators = 8<<(n%4), n/4%4, 2+w.random.IntN([]int{4, 20}[n%3/2]), map[int]string{}
	w.line("package random%d\n\nimport \"math/bits\"\n\ntype W = uint%d\n\nconst Rounds = 6", n, w.Width)
	w.line("func drt(v W, a, b uint) W { return v<<a ^ v>>b }\nfunc rot(v W, n int) W { return v>>(%d-n) | v<<n }\nvar _ = bits.RotateLeft8", w.Width)
	if w.Inputs = w.Words; w.Kind == 1 || w.Kind == 2 {
		w.Inputs = 5
		w.line("func Init(%s, key [3]W) (x [%d]W) {", []string{1: "block [2]W", 2: "nonce, counter [1]W"}[w.Kind], w.Words)
		public := [][]string{1: {"block[0]", "block[1]"}, 2: {"counter[0]", "nonce[0]"}}[w.Kind]
		for i := range w.Words {
			w.line("x[%d] = %s", i, append(public, "key[0]", w.constant(), "key[1] + key[2]", "key[2]")[i%6])
		}
		w.line("return x\n}")
	}
	w.line("func Round(x *[%d]W, r int) {", w.Words)
	w.site("x[0] = %s + x[1]", "x[0]")
	for range 3 + w.random.IntN(3*w.Words) {
		w.statement(n%32 < 16)
	}
	w.line("}")
	if w.Kind == 3 {
		w.line("func Output(x *[%d]W) W {", w.Words)
		w.site("return %s * 9", "x[0] + x[1]")
		w.line("}")
	}
	return w.Design
}

func (w *writer) line(format string, args ...any) {
	text := fmt.Sprintf(format+"\n", args...)
	w.Source, w.Twin, w.lines = w.Source+text, w.Twin+text, w.lines+strings.Count(text, "\n")
}

func (w *writer) constant() string { return fmt.Sprintf("%#x", w.random.Uint64()>>(64-w.Width)|1) }

func (w *writer) shifts() (left, right int) {
	sum := 2 << w.random.IntN(bits.TrailingZeros(uint(w.Width)))
	left = 1 + w.random.IntN(sum-1)
	return left, sum - left
}

// site writes one line that applies an operator to operand.
func (w *writer) site(format, operand string) {
	left, right := w.shifts()
	amount := 1 + w.random.IntN(w.Width-1)
	w.Source += fmt.Sprintf(format+"\n", []string{
		fmt.Sprintf("bits.RotateLeft%d(%s, %d)", w.Width, operand, amount), fmt.Sprintf("bits.RotateLeft%d(%s, -%d)", w.Width, operand, amount),
		fmt.Sprintf("rot(%s, %d)", operand, amount), fmt.Sprintf("drt(%s, %d, %d)", operand, left, right),
	}[w.random.IntN(4)])
	left, right = w.shifts()
	w.lines++
	w.Twin += fmt.Sprintf(format+"\n", fmt.Sprintf("drt(%s, %d, %d)", operand, left, right))
	w.Operators[w.lines] = fmt.Sprintf("%d:%d", left, right)
}

// expression reads any words but the one avoided.
func (w *writer) expression(depth, avoided int) string {
	if depth == 0 {
		return fmt.Sprintf("x[%d]", (avoided+1+w.random.IntN(w.Words-1))%w.Words)
	}
	a, b := w.expression(depth-1, avoided), w.expression(w.random.IntN(depth), avoided)
	operator := []string{"+", "-", "*", "^", "&", "|", "&^"}[w.random.IntN(7)]
	return "(" + []string{
		a + operator + b, a + operator + b, a + operator + w.constant(), w.constant() + operator + a, "^" + a, "-" + a,
		fmt.Sprint(a, "<<", w.random.IntN(w.Width/2)), fmt.Sprint(a, ">>", w.random.IntN(w.Width/2)),
	}[w.random.IntN(8)] + ")"
}

func (w *writer) statement(invertible bool) {
	i := w.random.IntN(w.Words)
	target, other := fmt.Sprintf("x[%d]", i), w.expression(w.random.IntN(3), i)
	switch choice := w.random.IntN(10); {
	case choice < 3:
		w.site(target+" "+[]string{"^=", "+=", "-="}[choice]+" %s", other)
	case choice == 3:
		w.site(target+" = %s", target+"^"+other)
	case choice == 4:
		other = w.expression(0, i)
		w.line("if r%%3 != 1 {\n%s, %s = %[2]s, %[1]s\n}", target, other)
	case choice == 5:
		w.line("%s ^= %[1]s %s %d", target, []string{"<<", ">>"}[w.random.IntN(2)], 1+w.random.IntN(w.Width-1))
	case choice == 6:
		w.line("%s = %[1]s*%s + W(r)", target, w.constant())
	case choice == 7 || invertible:
		w.line("%s = %s - %[1]s", target, other)
	default:
		w.line("%s = %s ^ %s", target, other, w.expression(2, (i+1)%w.Words))
	}
}
