package trail

import (
	"flag"
	"fmt"
	"slices"
	"testing"

	"github.com/drtsearch/drtsearch/internal/needs"
)

var deep = flag.Bool("deep", false, "prove every known weight, which takes about an hour")

// The weights are from YAARX, from Liu, Wang and Rijmen (2016), from Sparkle's
// designers, and from a separate program that ran CaDiCaL on a plain encoding.
var knownWeights = []struct {
	cipher, params string
	kind           Kind
	anyInput       bool
	// usual is how many of the weights are proven without -deep.
	usual   int
	weights []int
}{
	{"speck32", "original", Differential, false, 6, []int{0, 1, 3, 5, 9, 13, 18, 24, 30}},
	{"speck32", "original", Linear, false, 7, []int{0, 0, 1, 3, 5, 7, 9, 12, 14}},
	{"speck32", "3:5,2:2", Differential, false, 5, []int{0, 1, 4, 8, 13}},
	{"speck32", "3:5,2:2", Linear, false, 5, []int{0, 0, 2, 4, 5}},
	{"speck32", "5:3,1:3", Differential, false, 5, []int{0, 1, 3, 7, 11}},
	{"speck32", "5:3,1:3", Linear, false, 5, []int{0, 0, 0, 2, 3}},
	{"speck64", "original", Differential, false, 4, []int{0, 1, 3, 6, 10, 15, 21}},
	{"speck64", "original", Linear, false, 5, []int{0, 0, 1, 3, 6, 9, 13}},
	{"speck128", "original", Differential, false, 4, []int{0, 1, 3, 6, 10}},
	{"speck128", "original", Linear, false, 5, []int{0, 0, 1, 3, 6}},
	{"alzette", "original", Differential, false, 4, []int{0, 1, 2, 6, 10}},
	{"alzette", "original", Linear, false, 5, []int{0, 0, 1, 2, 5, 8}},
	{"chaskey", "original", Differential, false, 2, []int{0, 4}},
	{"chaskey", "original", Linear, false, 2, []int{0, 2}},
	{"siphash", "original", Differential, false, 2, []int{0, 4}},
	{"salsa20", "original", Differential, true, 5, []int{0, 0, 0, 0, 0}},
	{"salsa20", "original", Linear, false, 2, []int{0, 1, 6}},
	{"chacha", "original", Differential, false, 1, []int{3}},
	{"chacha", "original", Linear, false, 2, []int{0, 1}},
}

func TestKnownWeights(t *testing.T) {
	for _, known := range knownWeights {
		t.Run(fmt.Sprint(known.cipher, " ", known.params, " ", known.kind), func(t *testing.T) {
			want := known.weights
			if testing.Short() {
				want = want[:(known.usual+1)/2]
			} else if !*deep {
				want = want[:known.usual]
			}
			report := searched(t, example(t, known.cipher, known.params), Settings{Kind: known.kind, AnyInput: known.anyInput, Rounds: len(want)}, Options{})
			if got := provenWeights(report); !slices.Equal(got, want) {
				t.Errorf("got %v, want %v", got, want)
			}
			for _, bound := range report.Longer {
				if bound.Round <= len(known.weights) && bound.LowerBound > known.weights[bound.Round-1] {
					t.Errorf("the bound %+v is over the known weight", bound)
				}
			}
		})
	}
}

func TestEverySolverGivesTheSameWeights(t *testing.T) {
	for _, solver := range []string{"builtin", "cadical", "cryptominisat5"} {
		t.Run(solver, func(t *testing.T) {
			if solver != "builtin" {
				needs.Program(t, solver)
			}
			for kind, want := range map[Kind][]int{Differential: {0, 1, 3, 7}, Linear: {0, 0, 0, 2, 3}} {
				report := searched(t, example(t, "speck32", "5:3,1:3"), Settings{Kind: kind, Rounds: len(want)}, Options{Solver: solver})
				if got := provenWeights(report); !slices.Equal(got, want) {
					t.Errorf("%s: got %v, want %v", kind, got, want)
				}
			}
		})
	}
}
