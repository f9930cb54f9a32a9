package sts

import (
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestExactProbabilitiesMatchPublishedOnes(t *testing.T) {
	for name, c := range map[string]struct {
		got, want []float64
		within    float64
	}{
		// Hamano and Kaneko's values, in SP 800-22 rev. 1a, 3.8.
		"overlaps":    {exactOverlaps(9), []float64{0.364091, 0.185659, 0.139381, 0.100571, 0.0704323, 0.139865}, 1e-6},
		"runs in 8":   {longestRunProbabilities(8, 1, 4), []float64{55.0 / 256, 94.0 / 256, 59.0 / 256, 48.0 / 256}, 1e-15},
		"runs in 128": {longestRunProbabilities(128, 4, 6), []float64{.1174035788, .242955959, .249363483, .17517706, .102701071, .112398847}, 1e-8},
		// From counting the strings in exact integers; the table of STS 2.1.2 is off by up to 0.0016.
		"runs in 10000": {longestRunProbabilities(10000, 10, 7), []float64{0.0866323111, 0.2082006484, 0.2484185819, 0.1939127867, 0.1214584851, 0.0680110893, 0.0733660975}, 1e-9},
	} {
		if !floats.EqualApprox(c.got, c.want, c.within) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}

func TestTemplateCounts(t *testing.T) {
	for m, want := range map[int]int{2: 2, 3: 4, 4: 6, 5: 12, 6: 20, 7: 40, 8: 74, 9: 148, 10: 148, 16: 148} {
		if got := len(aperiodicTemplates(m)); got != want {
			t.Errorf("m = %d: %d templates, want %d", m, got, want)
		}
	}
}
