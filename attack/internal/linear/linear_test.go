package linear

import (
	"math"
	"math/bits"
	"testing"

	"pgregory.net/rapid"

	"github.com/drtsearch/drtsearch/attack/internal/graph"
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/spec"
)

// correlation is that of a parity of a function's input x with one of its outputs, over all 2^16 inputs.
func correlation(f func(x, y uint8) (uint8, uint8), inner uint8, mask []uint64) float64 {
	sum := 0
	for i := range 1 << 16 {
		a, b := f(uint8(i), uint8(i>>8))
		sum += 1 - 2*(bits.OnesCount8(uint8(i)&inner^a&uint8(mask[0])^b&uint8(mask[1]))&1)
	}
	return math.Abs(float64(sum)) / (1 << 16)
}

// With one nonlinear step a trail's correlation is exact.
func TestTrailsHaveTheirCorrelation(t *testing.T) {
	x, y := spec.Var(0), spec.Var(1)
	rapid.Check(t, func(t *rapid.T) {
		op, inner := rapid.SampledFrom(drt.All(8)).Draw(t, "op"), rapid.Uint8Min(1).Draw(t, "mask")
		site := func(v uint8) uint8 { return uint8(op.Apply(uint64(v))) }
		cases := []struct {
			step *spec.Expr
			f    func(x, y uint8) uint8
		}{
			{x.Site(0).Add(y), func(x, y uint8) uint8 { return site(x) + y }},
			{y.Site(0).Add(x).Site(0), func(x, y uint8) uint8 { return site(site(y) + x) }},
			{&spec.Expr{Kind: spec.KindSub, A: y, B: x.Xor(y.Shr(3))}, func(x, y uint8) uint8 { return y - (x ^ y>>3) }},
			{&spec.Expr{Kind: spec.KindSub, A: x.Xor(y.Shl(2).AndNot(spec.Const(0x30))), B: y}, func(x, y uint8) uint8 { return (x ^ y<<2&^0x30) - y }},
		}
		c := cases[rapid.IntRange(0, len(cases)-1).Draw(t, "case")]
		rounds := graph.Unroll(spec.Program{Width: 8, Inputs: 2, Rounds: [][]spec.Step{{{Target: 0, Value: c.step}}}, Outputs: []int{0, 1}}, 1)
		trails := New(rounds, 8, []drt.Op{op}, []int{0, 1}).Extend([]graph.Term{{Node: 0, Mask: uint64(inner)}}, 3, 8)
		if len(trails) == 0 {
			t.Fatal("no trail")
		}
		for _, trail := range trails {
			if got := correlation(func(x, y uint8) (uint8, uint8) { return c.f(x, y), y }, inner, trail.Mask); got != math.Ldexp(1, -trail.Weight) {
				t.Fatalf("%+v has the correlation %v", trail, got)
			}
		}
	})
}
