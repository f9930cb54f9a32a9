package gen_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/cpu"
	"github.com/drtsearch/drtsearch/internal/needs"
	"github.com/drtsearch/drtsearch/internal/toolchain"
)

func randomExpr(r *rand.Rand, variables, depth int) *spec.Expr {
	if depth == 0 {
		return spec.Var(r.IntN(variables))
	}
	a, b := randomExpr(r, variables, depth-1), randomExpr(r, variables, r.IntN(depth))
	constant := spec.Const(r.Uint32())
	return []*spec.Expr{
		a.Add(b), a.Xor(b), a.Add(constant), a.Xor(constant), a.Site(r.IntN(3)), a.Site(r.IntN(3)).Xor(b),
		a.FoldSquare(), a.AndNot(b).Add(a), a.Shl(3).Xor(b), a.Shr(5).Add(b),
	}[r.IntN(10)]
}

// randomProgram has up to more variables than AVX-512 has registers. Its plain
// copies and constants make variables share values and trade places.
func randomProgram(r *rand.Rand) spec.Program {
	p := spec.Program{Inputs: 1 + r.IntN(40)}
	steps := func(n int) (list []spec.Step) {
		for range n {
			s := spec.Step{Target: r.IntN(p.Inputs), Value: randomExpr(r, p.Inputs, r.IntN(4))}
			if r.IntN(30) == 0 {
				s.Value = spec.Const(r.Uint32())
			}
			list = append(list, s)
		}
		return list
	}
	p.Setup, p.Outputs = steps(r.IntN(5)), r.Perm(p.Inputs)
	for range 1 + r.IntN(3) {
		p.Rounds = append(p.Rounds, steps(1+r.IntN(25)))
	}
	return p
}

const comparison = `package main

import "os"

var shifts = %#v

func compare(program, n int, kernels ...` + gen.FormType + `) {
	src, flip, x := make([][16]uint32, 2*n), make([]uint32, n), uint64(1)
	for i := range 16 * len(src) {
		x = x*6364136223846793005 + 1
		src[i/16][i%%16], flip[i%%n] = uint32(x>>32), uint32(x>>24)
	}
	for rounds := 1; rounds < 8; rounds++ {
		want, got := make([][16]uint32, 2*n), make([][16]uint32, 2*n)
		kernels[0](want, src, flip, rounds, shifts)
		for i, kernel := range kernels {
			clear(got)
			kernel(got, src, flip, rounds, shifts)
			for w := range got {
				if got[w] != want[w] {
					println("program", program, "kernel", i, "rounds", rounds, "word", w)
					os.Exit(1)
				}
			}
		}
	}
}

func main() {
	if best() < %d {
		println("the detector found only back end", best())
		os.Exit(1)
	}
%s}
`

// The four ciphers exercise few of the allocator's paths. A new description may take any.
func TestRandomProgramsAgreeOnEveryBackEnd(t *testing.T) {
	if testing.Short() {
		t.Skip("builds and runs a program")
	}
	needs.Program(t, "go")
	needs.EachProcessor(t, compareRandomPrograms)
}

func compareRandomPrograms(t *testing.T, processor needs.Processor) {
	levels := cpu.Levels()
	if processor.Architecture != runtime.GOARCH {
		levels = cpu.Architectures[processor.Architecture]
	}
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	ops, err := drt.ParseList(32, "r7,3:5,r16")
	check(err)
	random, unit := rand.New(rand.NewPCG(7, 8)), gen.NewUnit("kernels", levels...)
	unit.Detector("best")
	var calls strings.Builder
	for i := range 24 {
		p := randomProgram(random)
		kernels := slices.Concat(unit.Form(fmt.Sprint("parametric", i), p, nil), unit.Form(fmt.Sprint("specialised", i), p, ops))
		fmt.Fprintf(&calls, "compare(%d, %d, %s)\n", i, p.Inputs, kernels)
	}
	files, err := gen.Package("main", unit)
	check(err)
	main, err := gen.GoFile("main.go", fmt.Sprintf(comparison, spec.ShiftTable(ops), len(levels)-1, calls.String()))
	check(err)
	module, err := toolchain.NewModule(t.Context(), gen.Contents(append(files, main)))
	check(err)
	defer module.Remove()
	if out, err := processor.Go(module.Dir, module.Env, "run", ".").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
}
