package scoring

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/internal/must"
	"github.com/drtsearch/drtsearch/internal/numeric"
	"github.com/drtsearch/drtsearch/search/internal/searchtest"
	"github.com/drtsearch/drtsearch/search/internal/space"
)

// below repeats the table's test of a difference: three standard errors.
func below(a, b Estimate) bool { return b.Value-a.Value > 3*math.Hypot(a.Error, b.Error) }

func gradeOf(cipherName, set string, rounds, passes int, seed uint64) Estimate {
	cipher, params := searchtest.CipherAndSet(cipherName, set)
	form := cipher.Forms[0]
	return must.Get(SteppingStream{form, must.Get(form.Kernel(params, rounds)), diffusion.NewSeed(seed)}.score(passes))
}

func TestTheGradeNeitherSaturatesNorFavoursLuck(t *testing.T) {
	one, two, ideal := gradeOf("salsa20", "original", 1, 2, 1), gradeOf("salsa20", "original", 2, 2, 1), gradeOf("salsa20", "original", 20, 8, 1)
	// A p-value underflows at a grade of 8.5.
	if !below(two, one) || two.Value < 8.5 || math.Abs(ideal.Value) > 0.15 {
		t.Errorf("1 round %v, 2 rounds %v, 20 rounds %v", one, two, ideal)
	}
	// One key's plain keystream ranks these two the wrong way round.
	good, bad := gradeOf("salsa20", "8:8,3:5,5:11,2:6", 3, 4, 1), gradeOf("salsa20", "7:1,15:1,15:1,2:2", 3, 4, 1)
	if !below(good, bad) {
		t.Errorf("the good diffuser has %v, the bad one %v", good, bad)
	}
}

func ranks(values []float64) []float64 {
	order, ranked := numeric.UpTo(len(values)), make([]float64, len(values))
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(values[i], values[j]) })
	for rank, i := range order {
		ranked[i] = float64(rank)
	}
	return ranked
}

func TestTheGradeRanksAlikeUnderDifferentSeeds(t *testing.T) {
	searchtest.SkipIfSlow(t)
	for name, round := range map[string]int{"salsa20": 3, "chacha": 2} {
		random, all := rand.New(rand.NewPCG(1, 1)), must.Get(space.New(must.Get(ciphers.Lookup(name)), drt.PaperPairs(32), ""))
		for _, s := range []Stage{Scoring, Refining} {
			var first, second []float64
			for range 60 {
				set := all.Draw(random).String()
				first = append(first, gradeOf(name, set, round, efforts[s].passes, 1).Value)
				second = append(second, gradeOf(name, set, round, efforts[s].passes, 2).Value)
			}
			spearman := stat.Correlation(ranks(first), ranks(second), nil)
			t.Logf("%s, %d passes: Spearman's rank correlation is %.2f", name, efforts[s].passes, spearman)
			if spearman < map[Stage]float64{Scoring: 0.7, Refining: 0.9}[s] {
				t.Errorf("%s: rank correlation %.2f", name, spearman)
			}
		}
	}
}

// An independent C program finds good sets at noise after 4 rounds of Salsa20 and 3 of ChaCha.
func TestThePilotFindsTheLastTellingRound(t *testing.T) {
	for name, want := range map[string]int{"salsa20": 3, "chacha": 2} {
		if got := must.Get(FindTargets(t.Context(), must.Get(ciphers.Lookup(name)), drt.PaperPairs(32), 2))[0].Round; got != want {
			t.Errorf("%s is scored at round %d, want %d", name, got, want)
		}
	}
}

func TestTheWorstCellOutweighsABetterMean(t *testing.T) {
	cipher, paper := searchtest.CipherAndSet("salsa20", "paper")
	target := NewTarget(cipher.Forms[0])
	target.Round = 3
	score := func(params ciphers.Params, s Stage) float64 {
		return must.Get(target.score(t.Context(), Parametric(target.Form, params), s, diffusion.NewSeed(1)))
	}
	if score(paper, Screening) > score(space.Original(cipher), Screening) || score(paper, Refining) < score(space.Original(cipher), Refining) {
		t.Error("the paper's set should win on the mean square, and lose on its certain bit")
	}
}

// Three words of 8 bits divide neither a sequence nor a lane.
func TestASequenceLeavesNoStaleBytes(t *testing.T) {
	cipher := must.Get(design.Parse("odd.go", []byte(`package odd
		func Round(x *[3]uint8, r int) { x[0], x[1], x[2] = x[1], x[2], (x[0]<<3|x[0]>>5)+(x[1]^x[2]^uint8(r)) }`)))
	form := cipher.Forms[0]
	stream := SteppingStream{form, must.Get(form.Kernel(cipher.Named()[0].Params, 32)), diffusion.NewSeed(1)}
	var w StreamWorkspace
	clean, dirty := make([]byte, 8191), slices.Repeat([]byte{0xff}, 8191)
	stream.Sequence(clean, 1, &w)
	stream.Sequence(dirty, 1, &w)
	if grade := must.Get(stream.score(16)); !slices.Equal(clean, dirty) || math.Abs(grade.Value) > 0.25 {
		t.Errorf("the old bytes make no difference: %t; the grade of 32 rounds is %v", slices.Equal(clean, dirty), grade)
	}
}
