package paper

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/must"
)

func TestUniformUpdateByTryingEveryTriple(t *testing.T) {
	const bits = 6
	var equal zeroCounter
	for x := range uint32(1 << bits) {
		for y := range uint32(1 << bits) {
			for z := range uint32(1 << bits) {
				equal.add((x + y + z) ^ x ^ y ^ z)
			}
		}
	}
	counted, formula := equal.rates(), UniformUpdate()
	if [bits]float64(counted[:]) != [bits]float64(formula[:]) || formula[3] != 11.0/32 {
		t.Errorf("counting gives %v, the formula %v", counted[:bits], formula[:bits])
	}
}

func TestEquationHoldsOnRealKeystream(t *testing.T) {
	mixed := must.Get(HC128().ParseParams("r13,1:7,r21,5:3,r31,1:15,r20,1:15,r16,3:1"))
	sets, err := MeasureDistinguishers(t.Context(), []ciphers.Params{mixed, mixed}, 1<<18, func(float64) {})
	if err != nil || len(sets) != 3 {
		t.Fatalf("%d sets, %v", len(sets), err)
	}
	const tolerance = 0.005 // five standard errors
	for _, set := range sets {
		if set.Violations != 0 || set.Equations != 255*2*501 || set.Equation[0] != 1 || set.Gap() > tolerance {
			t.Errorf("%s: %+v", set.Params, set)
		}
		if math.Abs(set.MaskBias-1) > 0.25 {
			t.Errorf("%s: the mask bias is %v", set.Params, set.MaskBias)
		}
	}
	if original, paper := sets[0], sets[1]; original.Unadapted != original.Equation || math.Abs(paper.Unadapted[0]-0.5) > tolerance {
		t.Errorf("with rotations in the equation, bit 0 holds at the rates %v and %v; want 1 and 1/2", original.Unadapted[0], paper.Unadapted[0])
	}
}

func TestEquationFailsOnAnotherKeystream(t *testing.T) {
	params := must.Get(HC128().ParseParams("paper"))
	key, iv := keyAndIV(5, 1, 16)
	sites := newHC128Sites(params)
	p := &probe{cipher: newOpenHC128(sites, key, iv), rotations: sites, stream: must.Get(HC128().NewStream(params, iv, key, 0))}
	if err := errors.Join(p.cycle(true), p.cycle(false)); err != nil || p.violations != 2*501 {
		t.Errorf("%d violations, %v; want one at every step", p.violations, err)
	}
}

func TestDistinguisherStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := MeasureDistinguishers(ctx, nil, MaxSteps, func(float64) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
