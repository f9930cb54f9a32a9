package search

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/must"
	"github.com/drtsearch/drtsearch/search/internal/scoring"
	"github.com/drtsearch/drtsearch/search/internal/searchtest"
	"github.com/drtsearch/drtsearch/search/internal/space"
)

// distanceScores scores a set by the number of sites at which it differs from goal, and counts screenings.
func distanceScores(goal ciphers.Params, screened map[string]int) scoreFunc {
	return func(_ context.Context, sets []ciphers.Params, s scoring.Stage) (scored []Candidate, _ error) {
		for _, params := range sets {
			c := Candidate{Params: params}
			for site, op := range params {
				if op != goal[site] {
					c.Score++
				}
			}
			if scored = append(scored, c); s == scoring.Screening {
				screened[params.String()]++
			}
		}
		return scored, nil
	}
}

func TestEvolutionBeatsBlindSearch(t *testing.T) {
	cipher, goal := searchtest.CipherAndSet("hc128", "paper")
	for _, blind := range []bool{false, true} {
		screened := map[string]int{}
		p := island{
			space: must.Get(space.New(cipher, SpaceDRT.operators(32), "")), score: distanceScores(goal, screened),
			random: rand.New(rand.NewPCG(1, 1)), blind: blind, seen: map[space.Key]bool{},
		}
		previous := 10.0
		for range 80 {
			if err := p.advance(t.Context(), 48); err != nil || p.parents[0].Score > previous {
				t.Fatalf("the best set was lost: %v, %v", p.parents[0], err)
			}
			previous = p.parents[0].Score
		}
		if len(screened) != 80*48 || blind && previous < 4 || !blind && previous > 1 {
			t.Errorf("blind %t: %d distinct sets, the best %v sites from the goal", blind, len(screened), previous)
		}
	}
}

func TestChildrenStayInTheSpace(t *testing.T) {
	cipher, goal := searchtest.CipherAndSet("salsa20", "paper")
	rapid.Check(t, func(r *rapid.T) {
		kind := rapid.SampledFrom([]Space{SpaceDRT, SpaceRotations, SpaceMixed}).Draw(r, "space")
		s := must.Get(space.New(cipher, kind.operators(32), rapid.SampledFrom([]string{"", "2=r5", "1:1,*,r3,4:4", "r1,r2,r3,r4"}).Draw(r, "fix")))
		p := island{space: s, score: distanceScores(goal, map[string]int{}), seen: map[space.Key]bool{}, random: rand.New(rand.NewPCG(rapid.Uint64().Draw(r, "seed"), 0))}
		for range 4 {
			if err := p.advance(t.Context(), 20); err != nil {
				r.Fatal(err)
			}
			for _, parent := range p.parents {
				for site, op := range parent.Params {
					if !slices.Contains(s.Choices[site], op) {
						r.Fatalf("%v is outside the space", parent.Params)
					}
				}
			}
		}
	})
}

func TestSpaces(t *testing.T) {
	salsa := must.Get(ciphers.Lookup("salsa20"))
	for kind, want := range map[Space]uint64{SpaceDRT: 390625, SpaceRotations: 923521, SpaceMixed: 10556001} {
		if got := must.Get(space.New(salsa, kind.operators(32), "")).Size(); got != want {
			t.Errorf("%s has %d sets, want %d", kind, got, want)
		}
	}
	if got := must.Get(space.New(salsa, SpaceDRT.operators(32), "1=4:4, 3=r5")).RotationsOnly(salsa).At(0).String(); got != "r1,r1,r5,r1" {
		t.Errorf("the control starts at %s", got)
	}
	for _, fix := range []string{"0=4:4", "5=4:4", "1=4:5", "1=4:4,1=6:2", "4:4", "1=4:4,6:2", "=", "*,*,*,x"} {
		if _, err := space.New(salsa, SpaceDRT.operators(32), fix); err == nil {
			t.Errorf("%q was accepted", fix)
		}
	}
}

func TestRecombinationJoinsTheIslandsBestGroups(t *testing.T) {
	cipher, goal := searchtest.CipherAndSet("hc128", "paper")
	groups, other := independentGroups(cipher.Forms), space.Original(cipher)
	if got := fmt.Sprint(groups, independentGroups(must.Get(ciphers.Lookup("rabbit")).Forms)); got != "[[0 1 2 3] [4 5 6] [7 8 9]] [[0 1 2 3]]" {
		t.Fatalf("the groups are %s", got)
	}
	score := distanceScores(goal, nil)
	pool := must.Get(score.promote(t.Context(), []Candidate{
		{Params: slices.Concat(goal[:4], other[4:])},
		{Params: slices.Concat(other[:4], goal[4:7], other[7:])},
		{Params: slices.Concat(other[:7], goal[7:])},
	}, scoring.Scoring))
	if got := must.Get(score.recombine(t.Context(), pool, groups, scoring.Scoring))[0]; !slices.Equal(got.Params, goal) {
		t.Errorf("got %v, want %v", got, goal)
	}
}
