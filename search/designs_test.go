package search

import (
	"math"
	"slices"
	"testing"

	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/internal/must"
	"github.com/drtsearch/drtsearch/search/internal/searchtest"
)

func smallExample(name string) Config {
	c := smallConfig()
	defaults := DefaultConfig(must.Get(design.Example(name)))
	c.Cipher, c.Design = defaults.Cipher, defaults.Design
	return c
}

func TestADesignFileGivesTheBuiltInTable(t *testing.T) {
	searchtest.SkipIfSlow(t)
	got, want := must.Get(Run(t.Context(), smallExample("chacha"), Options{})), must.Get(Run(t.Context(), smallConfig(), Options{}))
	if asJSON(got.Recommended) != asJSON(want.Recommended) {
		t.Errorf("got %s\nwant %s", asJSON(got.Recommended), asJSON(want.Recommended))
	}
}

func TestAWideDesignInASpacePast2To64(t *testing.T) {
	searchtest.SkipIfSlow(t)
	config := smallExample("threefish256")
	config.Space, config.Islands, config.Generations = SpaceRotations, 1, 1
	result := must.Get(Run(t.Context(), config, Options{}))

	// Threefish uses two of its 16 sites a round, so the later ones cannot be scored.
	scored, original := result.Forms[0].Round, result.Baselines[0].Params
	if len(result.HeldSites) != 16-2*scored || !slices.Equal(result.Recommended[0].Params[2*scored:], original[2*scored:]) {
		t.Errorf("scored at round %d, held %v, found %v", scored, result.HeldSites, result.Recommended[0].Params)
	}
	if s, want := result.Search, float64(2*scored)*math.Log2(63); s.SpaceSize != math.MaxUint64 || math.Abs(s.Log2SpaceSize-want) > 1e-3 {
		t.Errorf("the space has %d sets, or 2^%v; want 2^%v", s.SpaceSize, s.Log2SpaceSize, want)
	}
	if back, err := ParseResult([]byte(asJSON(result))); err != nil || asJSON(back) != asJSON(result) || back.Cipher().Width != 64 {
		t.Errorf("the result does not read back: %v", err)
	}
}

func TestASmallSpaceIsSwept(t *testing.T) {
	searchtest.SkipIfSlow(t)
	config := smallExample("speck32")
	config.Fix = "1=r9"
	for _, sweepSmall := range []bool{true, false} {
		config.SweepSmall = sweepSmall
		s := must.Get(Select(t.Context(), config, Options{}))
		if s.SpaceSize != 10 || s.Swept != sweepSmall || sweepSmall && s.Evaluations != 10 {
			t.Errorf("SweepSmall %t: got %+v", sweepSmall, s)
		}
	}
}
