package search

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/must"
	"github.com/drtsearch/drtsearch/search/internal/scoring"
	"github.com/drtsearch/drtsearch/search/internal/searchtest"
)

// The file was printed by the released code. Stored runs go on with these very
// scores, so a better score is a new method beside this one, and never an edit of the file.
func TestScoresAreThoseOfTheRelease(t *testing.T) {
	searchtest.SkipIfSlow(t)
	rows := must.Get(csv.NewReader(bytes.NewReader(must.Get(os.ReadFile("testdata/scores-c0216d0.csv")))).ReadAll())[1:]
	if len(rows) != 8 {
		t.Fatalf("%d rows, want two for each cipher", len(rows))
	}
	for ofCipher := range slices.Chunk(rows, 2) {
		r := must.Get(newRun(t.Context(), DefaultConfig(must.Get(ciphers.Lookup(ofCipher[0][0]))), Options{}))
		for _, row := range ofCipher {
			_, params := searchtest.CipherAndSet(row[0], row[1])
			for i, stage := range []scoring.Stage{scoring.Screening, scoring.Scoring, scoring.Refining} {
				if got := fmt.Sprint(must.Get(r.score(t.Context(), []ciphers.Params{params}, stage))[0].Score); got != row[2+i] {
					t.Errorf("%s %s, %v: got %s, want %s", row[0], row[1], stage, got, row[2+i])
				}
			}
		}
	}
}
