package search

import (
	"math/bits"
	"slices"
	"testing"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
)

func TestEveryCheckCanFailAndCanPass(t *testing.T) {
	skipIfSlow(t)
	salsa := must(ciphers.Lookup("salsa20"))
	checker := must(newChecker(t.Context(), salsa, must(findTargets(t.Context(), salsa, SpaceDRT, 2)), diffusion.NewSeed(1), 2, nil))
	worse := func(set string) (checks []Check) {
		for _, flaw := range (Row{Checks: must(checker.check(t.Context(), must(salsa.ParseParams(set))))}).Flaws() {
			checks = append(checks, flaw.Check)
		}
		return checks
	}
	for _, good := range []string{"original", "7:9,5:3,3:13,6:2"} {
		if got := worse(good); got != nil {
			t.Errorf("%s is worse on %v", good, got)
		}
	}
	// Rotating by 16 everywhere keeps each difference within two bit positions, but for carries.
	want := []Check{TwoBitDifferences, CompressedDifferences, KeyDifferences, Backward, OutputPairs, SparseInputs, DenseInputs, RepeatedInputs, SuiteReduced}
	if got := worse("r16,r16,r16,r16"); !slices.Equal(got, want) {
		t.Errorf("got %v\nwant %v", got, want)
	}
}

func TestTheSuiteMustRejectTwice(t *testing.T) {
	skipIfSlow(t)
	cipher, params := cipherAndSet("chacha", "original")
	stream := must(cipher.NewStream(params, make([]byte, 32), make([]byte, 8), 0))
	for brokenBatches, want := range []bool{false, false, true} {
		outcome := must(runSuite(t.Context(), func(sequence []byte, index int) error {
			must(stream.Read(sequence))
			if index < brokenBatches*suiteSequences {
				clear(sequence[:1000])
			}
			return nil
		}))
		if outcome.Suite.Rejected != want {
			t.Errorf("%d broken batches: %+v", brokenBatches, outcome.Suite)
		}
	}
}

func TestCompressedDifferencesLeaveAnOperatorAsOneBit(t *testing.T) {
	cipher, params := cipherAndSet("salsa20", "4:4,4:4,4:4,4:4")
	differences := newTarget(cipher.Forms[0]).compressed(params)
	for _, d := range differences {
		if x := slices.Max(d); bits.OnesCount32(x<<4^x>>4) != 1 {
			t.Errorf("%08x is not compressed", x)
		}
	}
	if len(differences) != 32*4 {
		t.Errorf("%d differences, want 32 in each of 4 words", len(differences))
	}
}
