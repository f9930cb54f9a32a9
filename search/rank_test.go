package search

import (
	"fmt"
	"testing"

	"github.com/drtsearch/drtsearch/attack"
	"github.com/drtsearch/drtsearch/diffusion"
)

func TestRanks(t *testing.T) {
	row := func(name Baseline, score, guardBias float64, flawed bool) Row {
		peak := diffusion.Peak{Samples: 1 << 20, WorstBias: guardBias, NoiseFloor: 0.0055}
		return Row{
			Name: name, Score: Estimate{score, 0.01}, Checks: []Finding{{Worse: flawed}},
			Forms: []Profile{{Rounds: []Round{{}, {Summary: diffusion.Summary{Peak: peak}}}}},
		}
	}
	rows := []Row{
		row("flawed", -9, 0.004, true), row("biased", -8, 0.1, false), row("borderline", -6.01, 0.0056, false),
		row("third", -6, 0.004, false), row("second", -6.98, 0.004, false), row("first", -7, 0.004, false),
	}
	rank(rows, []ScoredForm{{Round: 1}})
	got := ""
	for _, r := range rows {
		got += fmt.Sprint(r.Name, ":", r.Rank, " ")
	}
	if want := "first:1 second:1 third:3 biased:4 borderline:5 flawed:6 "; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	rows = []Row{row("borderline", -6.01, 0.0056, false), row("clean", -6, 0.0054, false)}
	if rank(rows, []ScoredForm{{Round: 1}}); rows[0].Name != "clean" || rows[1].Rank != 1 {
		t.Errorf("a bias at the floor broke a tie: %+v", rows)
	}
}

func TestASetThatAttacksReachFurtherRanksLower(t *testing.T) {
	row := func(score float64, distinguished int) Row {
		return Row{
			Score: Estimate{score, 0.01}, Forms: []Profile{{Rounds: make([]Round, 2)}},
			Attacks: []FormAttacks{{Report: attack.Report{Distinguishers: []attack.Distinguisher{{Pattern: attack.Pattern{Round: distinguished}}}}}},
		}
	}
	rows := []Row{row(-9, 6), row(-1, 5)}
	if rank(rows, []ScoredForm{{Round: 1}}); rows[0].Score.Value != -1 || rows[1].Rank != 2 || rows[1].Beats(row(0, 5)) || !rows[0].Beats(row(0, 5)) {
		t.Errorf("got %+v", rows)
	}
}
