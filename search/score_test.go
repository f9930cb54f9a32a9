package search

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
)

func gradeOf(cipherName, set string, rounds, passes int, seed uint64) Estimate {
	cipher, params := cipherAndSet(cipherName, set)
	form := cipher.Forms[0]
	return must(steppingStream{form, must(form.Kernel(params, rounds)), diffusion.NewSeed(seed)}.score(passes))
}

func TestTheGradeNeitherSaturatesNorFavoursLuck(t *testing.T) {
	one, two, ideal := gradeOf("salsa20", "original", 1, 2, 1), gradeOf("salsa20", "original", 2, 2, 1), gradeOf("salsa20", "original", 20, 8, 1)
	// A p-value underflows at a grade of 8.5.
	if !two.Below(one) || two.Value < 8.5 || math.Abs(ideal.Value) > 0.15 {
		t.Errorf("1 round %v, 2 rounds %v, 20 rounds %v", one, two, ideal)
	}
	// One key's plain keystream ranks these two the wrong way round.
	good, bad := gradeOf("salsa20", "8:8,3:5,5:11,2:6", 3, 4, 1), gradeOf("salsa20", "7:1,15:1,15:1,2:2", 3, 4, 1)
	if !good.Below(bad) {
		t.Errorf("the good diffuser has %v, the bad one %v", good, bad)
	}
}

func ranks(values []float64) []float64 {
	order, ranked := upTo(len(values)), make([]float64, len(values))
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(values[i], values[j]) })
	for rank, i := range order {
		ranked[i] = float64(rank)
	}
	return ranked
}

func TestTheGradeRanksAlikeUnderDifferentSeeds(t *testing.T) {
	skipIfSlow(t)
	for name, round := range map[string]int{"salsa20": 3, "chacha": 2} {
		random, all := rand.New(rand.NewPCG(1, 1)), spaceWith(must(ciphers.Lookup(name)), SpaceDRT, nil)
		for _, s := range []stage{scoring, refining} {
			var first, second []float64
			for range 60 {
				set := all.draw(random).String()
				first = append(first, gradeOf(name, set, round, efforts[s].passes, 1).Value)
				second = append(second, gradeOf(name, set, round, efforts[s].passes, 2).Value)
			}
			spearman := stat.Correlation(ranks(first), ranks(second), nil)
			t.Logf("%s, %d passes: Spearman's rank correlation is %.2f", name, efforts[s].passes, spearman)
			if spearman < map[stage]float64{scoring: 0.7, refining: 0.9}[s] {
				t.Errorf("%s: rank correlation %.2f", name, spearman)
			}
		}
	}
}

// An independent C program finds good sets at noise after 4 rounds of Salsa20 and 3 of ChaCha.
func TestThePilotFindsTheLastTellingRound(t *testing.T) {
	for name, want := range map[string]int{"salsa20": 3, "chacha": 2} {
		if got := must(findTargets(t.Context(), must(ciphers.Lookup(name)), SpaceDRT, 2))[0].round; got != want {
			t.Errorf("%s is scored at round %d, want %d", name, got, want)
		}
	}
}

func TestTheWorstCellOutweighsABetterMean(t *testing.T) {
	cipher, paper := cipherAndSet("salsa20", "paper")
	target := newTarget(cipher.Forms[0])
	target.round = 3
	score := func(params ciphers.Params, s stage) float64 {
		return must(target.score(t.Context(), parametric(target.form, params), s, diffusion.NewSeed(1)))
	}
	if score(paper, screening) > score(original(cipher), screening) || score(paper, refining) < score(original(cipher), refining) {
		t.Error("the paper's set should win on the mean square, and lose on its certain bit")
	}
}

// Each site of a good set takes every value in turn. The best and the
// worst of those must still differ by more than noise on fresh inputs.
func TestEverySiteMovesTheScore(t *testing.T) {
	skipIfSlow(t)
	for name, set := range map[string]string{
		"salsa20": "7:9,5:3,3:13,6:2", "chacha": "6:2,5:11,2:2,6:10",
		"rabbit": "9:7,3:1,2:2,11:5", "hc128": "4:4,7:9,3:13,12:4,1:3,3:5,6:10,1:3,3:5,6:10",
	} {
		cipher, base := cipherAndSet(name, set)
		config := DefaultConfig(cipher)
		r := must(newRun(t.Context(), config, Options{}))
		for site := range cipher.Sites {
			var sets []ciphers.Params
			for _, op := range SpaceDRT.operators() {
				params := slices.Concat(base[:site], ciphers.Params{op}, base[site+1:])
				// Equal twins cancel, which would move the score too easily.
				if !slices.ContainsFunc(cipher.Interchangeable, func(twins [2]int) bool { return params[twins[0]] == params[twins[1]] }) {
					sets = append(sets, params)
				}
			}
			scored := best(must(r.judge(t.Context(), sets, scoring)), len(sets))
			var fresh [2]Estimate
			for i, c := range []Candidate{scored[0], scored[len(sets)-1]} {
				var profiles []Profile
				for _, target := range r.targets {
					if slices.Contains(target.form.Sites, site) {
						profiles = append(profiles, must(target.profile(t.Context(), c.Params, 1<<13*target.boost*min(target.boost, 2), diffusion.NewSeed(2), 2)))
					}
				}
				fresh[i] = meanScore(profiles)
			}
			if t.Logf("%s site %d: %v", name, site+1, fresh); !fresh[0].Below(fresh[1]) {
				t.Errorf("%s: site %d is arbitrary", name, site+1)
			}
		}
	}
}
