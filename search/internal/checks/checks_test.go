package checks

import (
	"math/bits"
	"slices"
	"testing"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/internal/must"
	"github.com/drtsearch/drtsearch/search/internal/scoring"
	"github.com/drtsearch/drtsearch/search/internal/searchtest"
)

func TestEveryCheckCanFailAndCanPass(t *testing.T) {
	searchtest.SkipIfSlow(t)
	salsa := must.Get(ciphers.Lookup("salsa20"))
	targets, quiet := must.Get(scoring.FindTargets(t.Context(), salsa, drt.PaperPairs(32), 2)), func(float64) {}
	checker := must.Get(New(t.Context(), &scoring.Scorer{Cipher: salsa, Targets: targets, Seed: diffusion.NewSeed(1), Jobs: 2}, nil, "", quiet))
	worse := func(set string) (checks []string) {
		for _, finding := range must.Get(checker.Check(t.Context(), must.Get(salsa.ParseParams(set)), quiet)) {
			if finding.Worse {
				checks = append(checks, finding.Check)
			}
		}
		return checks
	}
	for _, good := range []string{"original", "7:9,5:3,3:13,6:2"} {
		if got := worse(good); got != nil {
			t.Errorf("%s is worse on %v", good, got)
		}
	}
	// Rotating by 16 everywhere keeps each difference within two bit positions, but for carries.
	want := []string{TwoBitDifferences, CompressedDifferences, KeyDifferences, Backward, OutputPairs, SparseInputs, DenseInputs, RepeatedInputs, SuiteReduced}
	if got := worse("r16,r16,r16,r16"); !slices.Equal(got, want) {
		t.Errorf("got %v\nwant %v", got, want)
	}
}

func TestTheSuiteMustRejectTwice(t *testing.T) {
	searchtest.SkipIfSlow(t)
	cipher, params := searchtest.CipherAndSet("chacha", "original")
	stream := must.Get(cipher.NewStream(params, make([]byte, 32), make([]byte, 8), 0))
	for brokenBatches, want := range []bool{false, false, true} {
		outcome := must.Get(runSuite(t.Context(), func(sequence []byte, index int) error {
			must.Get(stream.Read(sequence))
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
	cipher, params := searchtest.CipherAndSet("salsa20", "4:4,4:4,4:4,4:4")
	differences := compressed(scoring.NewTarget(cipher.Forms[0]), params)
	for _, d := range differences {
		if x := slices.Max(d); bits.OnesCount32(x<<4^x>>4) != 1 {
			t.Errorf("%08x is not compressed", x)
		}
	}
	if len(differences) != 32*4 {
		t.Errorf("%d differences, want 32 in each of 4 words", len(differences))
	}
}
