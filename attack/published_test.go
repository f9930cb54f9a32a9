package attack

import (
	"fmt"
	"math"
	"testing"

	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/must"
)

// The patterns are Choudhuri and Maitra's (ToSC 2016), but for the last. The biases are from an independent program.
func TestGivenPatternsHaveTheirKnownBiases(t *testing.T) {
	for _, c := range []struct {
		cipher, set string
		pattern     Pattern
		want        float64
	}{
		{"salsa20", "original", patternOf(4, "7:26", "1:0+2:9"), -0.570},
		{"salsa20", "original", patternOf(5, "7:0", "9:0+13:0+1:13"), -0.114},
		{"chacha", "original", patternOf(4, "12:21", "2:0+7:7,19+8:12+13:0"), 0.197},
		{"salsa20", "drt-1", patternOf(4, "7:31", "8:12,13+9:0+11:13"), 0.250},
		{"salsa20", "original", patternOf(12, "7:0", "9:0"), 0},
	} {
		target := builtIn(c.cipher, c.set)
		d := target.Measured(c.pattern, must.Get(target.Count(t.Context(), c.pattern, diffusion.NewSeed(1), 1<<17+1, 2)))
		if math.Abs(d.Bias-c.want) > 4*d.Error || d.Detected != (c.want != 0) {
			t.Errorf("%s %s: got %+v, want a bias of %v", c.cipher, c.set, d, c.want)
		}
	}
}

// The choices and costs are those of Aumasson, Fischer, Khazaei, Meier and Rechberger (FSE 2008).
func TestGivenChoicesHaveThePublishedNeutralBits(t *testing.T) {
	skipIfSlow(t)
	forward := map[string]Pattern{"salsa20": patternOf(4, "7:31", "1:14"), "chacha": patternOf(3, "13:13", "11:0")}
	for _, c := range []struct {
		cipher                              string
		rounds                              int
		threshold                           float64
		neutral                             int
		backwardBias, log2Time, log2Samples float64
	}{
		{"salsa20", 7, 0.5, 131, 0.0176, 151, 26},
		{"salsa20", 8, 0.12, 36, 0.0014, 251, 31},
		{"chacha", 6, 0.6, 147, 0.0174, 147, 30}, // 139 without the time to find the neutral bits
		{"chacha", 7, 0.5, 35, 0.0229, 248, 27},
	} {
		s := DefaultSettings()
		s.Rounds = c.rounds
		k := must.Get(builtIn(c.cipher, "original").Recover(t.Context(), Choice{forward[c.cipher], c.threshold}, s, Options{}))
		if len(k.NeutralBits) != c.neutral || !k.Works || math.Abs(math.Log2(k.BackwardBias/c.backwardBias)) > 0.8 ||
			math.Abs(k.Log2Time-c.log2Time) > 1.5 || math.Abs(k.Log2Data-c.log2Samples) > 1.5 {
			t.Errorf("%s, %d rounds: got %+v", c.cipher, c.rounds, k)
		}
		const chacha7 = "[3 6 15 16 31 35 67 68 71 91 92 93 94 95 96 97 98 99 100 103 104 127 136 191 223 224 225 248 249 250 251 252 253 254 255]"
		if c.neutral == 35 && fmt.Sprint(k.NeutralBits) != chacha7 {
			t.Errorf("got the neutral bits %v", k.NeutralBits)
		}
	}
}

func TestTheSearchMatchesThePublishedAttacks(t *testing.T) {
	skipIfSlow(t)
	for _, c := range []struct {
		cipher    string
		biases    []float64 // from round 4
		recovered int
		log2Time  float64
	}{{"salsa20", []float64{0.60, 0.1142, 2.8e-5}, 8, 251}, {"chacha", []float64{0.1984, 0.0068}, 7, 248}} {
		report := must.Get(builtIn(c.cipher, "original").Search(t.Context(), DefaultSettings(), Options{}))
		for i, want := range c.biases {
			if d := report.Distinguishers[3+i]; math.Abs(d.Bias)+3*d.Error < want || d.Measured != (d.Round <= 5) {
				t.Errorf("%s: got %+v, want a bias of %v", c.cipher, d, want)
			}
		}
		if k := report.KeyRecovery[len(report.KeyRecovery)-1]; k.Round != c.recovered || k.Log2Time > c.log2Time {
			t.Errorf("%s: got %+v", c.cipher, k)
		}
	}
}

func TestTheSearchFindsTheWideMaskThatSingleBitsMiss(t *testing.T) {
	skipIfSlow(t)
	d := must.Get(builtIn("salsa20", "drt-1").Search(t.Context(), quick(4), Options{})).Distinguishers[3]
	if math.Abs(d.Bias)+3*d.Error < 0.25 || !d.Measured || len(d.Mask) < 3 {
		t.Errorf("got %+v", d)
	}
}
