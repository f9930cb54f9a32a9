package stsreport

import (
	"os"
	"strings"
	"testing"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/stsrun"
	"github.com/drtsearch/drtsearch/sts"
)

func TestNISTLayoutIsThatOfNISTsProgram(t *testing.T) {
	want, err := os.ReadFile("../../../../sts/testdata/finalAnalysisReport.txt")
	if err != nil {
		t.Fatal(err)
	}
	salsa, err := ciphers.Lookup("salsa20")
	if err != nil {
		t.Fatal(err)
	}
	params, _ := salsa.Set("original")
	key := []byte{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}
	stream, err := salsa.NewStream(params, key, key[:8], 0)
	if err != nil {
		t.Fatal(err)
	}
	result, err := sts.Run(t.Context(), stream, sts.DefaultConfig(), sts.Options{Length: 1e6, Sequences: 20})
	if err != nil {
		t.Fatal(err)
	}
	var got strings.Builder
	if err := (Report{Result: stsrun.Result{Report: result, Source: "salsa20.bin"}}).Write(&got, Format{NIST: true}); err != nil || got.String() != string(want) {
		t.Errorf("error %v, report:\n%s", err, &got)
	}
}

// The reference report has no star and no gap.
func TestNISTRowsWithStarsAndGaps(t *testing.T) {
	const empty = "  0   0   0   0   0   0   0   0   0   0 "
	for want, s := range map[string]sts.Summary{
		"    ----     ------     Frequency\n":  {},
		"    ----       1/1       Frequency\n": {Passed: 1, Total: 1},
		" 0.000012 *  970/1000 *  Frequency\n": {
			Passed: 970, Total: 1000, Uniformity: 1.2e-5, HasUniformity: true, ProportionFault: true, UniformityFault: true,
		},
	} {
		if got := nistRow(s); got != empty+want {
			t.Errorf("got %q, want %q", got, empty+want)
		}
	}
}
