package paper

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestFisher(t *testing.T) {
	for _, c := range []struct {
		a, b            Share
		want, tolerance float64
	}{
		{Share{3, 4}, Share{1, 4}, 34.0 / 70, 1e-15}, // the tea-tasting table, with a tie in the other tail
		{Share{0, 2}, Share{3, 3}, 1.0 / 10, 1e-15},
		{Share{0, 1}, Share{0, 1}, 1, 0},
		// The paper's Table 6, by an independent program.
		{Share{179, 360}, Share{203, 360}, 0.086, 0.0005},
		{Share{53, 120}, Share{67, 120}, 0.093, 0.0005},
		{Share{58, 120}, Share{64, 120}, 0.52, 0.005},
		{Share{68, 120}, Share{72, 120}, 0.69, 0.005},
	} {
		if got := NewContrast(c.a, c.b).P; math.Abs(got-c.want) > c.tolerance {
			t.Errorf("%v against %v: p = %v, want %v", c.a, c.b, got, c.want)
		}
	}
}

// The examples are those of Newcombe, Statistics in Medicine 17 (1998), for his method 10.
func TestDifferenceInterval(t *testing.T) {
	for _, c := range []struct {
		variant, baseline Share
		low, high         float64
	}{
		{Share{56, 70}, Share{48, 80}, 0.0524, 0.3339},
		{Share{9, 10}, Share{3, 10}, 0.1705, 0.8090},
		{Share{0, 10}, Share{0, 20}, -0.1611, 0.2775},
		{Share{10, 10}, Share{0, 20}, 0.6791, 1},
	} {
		got := NewContrast(c.baseline, c.variant)
		if math.Abs(got.Low-c.low) > 1e-4 || math.Abs(got.High-c.high) > 1e-4 {
			t.Errorf("%v less %v: %v to %v, want %v to %v", c.variant, c.baseline, got.Low, got.High, c.low, c.high)
		}
	}
}

func TestRunsNeededGivesTheExactTestItsPower(t *testing.T) {
	const p, q = 0.35, 0.65
	n := runsNeeded(p, q)
	power := 0.0
	for a := range n + 1 {
		for b := range n + 1 {
			chance := distuv.Binomial{N: float64(n), P: p}.Prob(float64(a)) * distuv.Binomial{N: float64(n), P: q}.Prob(float64(b))
			if chance > 1e-6 && fisher(Share{a, n}, Share{b, n}) <= 0.05 {
				power += chance
			}
		}
	}
	if math.Abs(power-0.8) > 0.03 {
		t.Errorf("%d runs give a power of %.3f, want 0.8", n, power)
	}
	if got := runsNeeded(p, p); got != 0 {
		t.Errorf("equal rates need %d runs", got)
	}
}
