package main

import (
	"fmt"
	"strings"

	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen"
	"github.com/drtsearch/drtsearch/gen/spec"
)

const pkg = "generated"

const indexPreamble = `// Package generated holds the kernels behind package ciphers. They do not check
// their arguments, so prefer package ciphers.
package generated

// Kernel runs a program on batches of lanes. It has a function for each back end: plain Go, AVX2 or NEON, and AVX-512.
type Kernel [3]` + gen.FormType + `

// Form is the parametric kernel of a reduced form. Inverses[(r-1)%len(Inverses)] undoes r rounds.
type Form struct {
	Forward  Kernel
	Inverses []Kernel
	// Rests has, under a flipped input word, the second part of the program as it is split for that word after SplitAt rounds.
	Rests   map[int]Kernel
	SplitAt int
}

// Stream makes keystream. XOR has a function for each back end.
type Stream struct {
	Setup ` + gen.SetupType + `
	XOR   [3]xorFunc
}

type xorFunc = ` + gen.XORType + `

// Cipher is the code of one cipher.
type Cipher struct {
	Forms      map[string]Form
	Parametric Stream
	Named      map[string]Stream
}
`

// generator gathers the package's files and its index.
type generator struct {
	index strings.Builder
	units []*gen.Unit
}

func (g *generator) line(format string, args ...any) { fmt.Fprintf(&g.index, format+"\n", args...) }

func (g *generator) unit(base string) *gen.Unit {
	g.units = append(g.units, gen.NewUnit(strings.ReplaceAll(base, "-", "_")))
	return g.units[len(g.units)-1]
}

func generate() ([]gen.File, error) {
	var g generator
	g.line("%s\n// Ciphers holds each cipher under its name.\nvar Ciphers = map[string]Cipher{", indexPreamble)
	for _, c := range spec.Ciphers() {
		g.cipher(c)
	}
	g.line("}\n\n// Operators holds a specialised kernel for each bijection, under its left and right shift.")
	g.line("var Operators = map[[2]int]Kernel{")
	operators := g.unit("operators")
	for _, op := range drt.All(32) {
		name := fmt.Sprintf("left%dRight%d", op.Left(), op.Right())
		g.line("{%d, %d}: {%s},", op.Left(), op.Right(), operators.Form(name, spec.Operator(), []drt.Op{op}))
	}
	g.line("}")

	index, err := gen.GoFile("index.go", g.index.String())
	if err != nil {
		return nil, err
	}
	files, err := gen.Package(pkg, g.units...)
	return append(files, index), err
}

func (g *generator) cipher(c *spec.Cipher) {
	g.line("%q: {\nForms: map[string]Form{", c.Name)
	forms := g.unit(c.Name + "_forms")
	for _, f := range c.Forms {
		name := identifier(c.Name, f.Name)
		g.line("%q: {\nForward: Kernel{%s},", f.Name, forms.Form(name, f.Program, nil))
		if inverses := f.Program.Inverses(); inverses != nil {
			g.line("Inverses: []Kernel{")
			for i, p := range inverses {
				g.line("{%s},", forms.Form(fmt.Sprintf("%sInverse%d", name, i), p, nil))
			}
			g.line("},")
		}
		g.line("SplitAt: %d,\nRests: map[int]Kernel{", splitRounds(f))
		for _, word := range f.Flips {
			_, rest := f.Program.Split(word, splitRounds(f))
			g.line("%d: {%s},", word, forms.Rest(fmt.Sprint(name, "Word", word), rest, nil))
		}
		g.line("},\n},")
	}
	g.line("},\nParametric: Stream%s,\nNamed: map[string]Stream{", g.stream(c, spec.Set{Name: "parametric"}))
	for _, set := range c.Sets() {
		g.line("%q: %s,", set.Name, g.stream(c, set))
	}
	g.line("},\n},")
}

// splitRounds is the first round, and those after it in which a flipped word leaves a good share of the work unreached.
func splitRounds(f spec.Form) int {
	most := min(3, f.MaxRounds/5) // A kernel for fewer rounds is not split, and a form of few rounds is measured early.
	reached := func(rounds int) (operations int) {
		for _, word := range f.Flips {
			_, rest := f.Program.Split(word, rounds)
			operations += spec.Operations(rest.Setup)
		}
		return operations
	}
	rounds, whole := 1, len(f.Flips)*spec.Operations(f.Program.Rounds[0])
	for rounds < most && 4*(reached(rounds+1)-reached(rounds)) < 3*whole {
		rounds++
	}
	return rounds
}

func (g *generator) stream(c *spec.Cipher, set spec.Set) string {
	setup, xor := g.unit(c.Name+"_"+set.Name).Stream(identifier(c.Name, set.Name), c.Mode, set.Ops)
	return fmt.Sprintf("{%s, [3]xorFunc{%s}}", setup, xor)
}

// identifier makes salsa20DrtV1 of salsa20 and drt-v1.
func identifier(cipher, name string) string {
	for part := range strings.SplitSeq(name, "-") {
		cipher += strings.ToUpper(part[:1]) + part[1:]
	}
	return cipher
}
