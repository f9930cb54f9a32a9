package diffusion

import (
	"math"
	"testing"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/cpu/cputest"
)

func cipherExperiment(t testing.TB, name, set string, rounds int) Experiment {
	t.Helper()
	cipher, err := ciphers.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	params, err := cipher.ParseParams(set)
	if err != nil {
		t.Fatal(err)
	}
	e, err := NewExperiment(cipher.Forms[0], params, rounds, NewSeed(1))
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// Aumasson, Fischer, Khazaei, Meier and Rechberger, "New Features of Latin Dances", FSE 2008.
func TestPublishedDifferentials(t *testing.T) {
	for _, c := range []struct {
		cipher  string
		rounds  int
		in, out Bit
		bias    float64
	}{
		{"salsa20", 4, Bit{7, 31}, Bit{1, 14}, 0.131},
		{"chacha", 3, Bit{13, 13}, Bit{11, 0}, 0.026},
	} {
		e := cipherExperiment(t, c.cipher, "original", c.rounds)
		e.Differences = SingleBits(16, []int{c.in.Word})[c.in.Bit:][:1]
		var m Matrix
		if err := e.Count(t.Context(), &m, 1<<20); err != nil {
			t.Fatal(err)
		}
		if got := m.Bias(0, 32*c.out.Word+c.out.Bit); math.Abs(got-c.bias) > 0.004 {
			t.Errorf("%s: bias %v, published %v", c.cipher, got, c.bias)
		}
	}
}

// The expected values come from an independent C program.
func TestSalsa20Baselines(t *testing.T) {
	for _, c := range []struct {
		set               string
		meanSquare, worst float64
		cell              string
	}{
		{"original", 0.117, 0.195, "7:31 → 6:26"},
		{"paper", 0.037, 1, "7:30 → 6:0"},
	} {
		if s := measure(t, cipherExperiment(t, "salsa20", c.set, 3), 1<<12); math.Abs(s.MeanSquare-c.meanSquare) > 0.001 {
			t.Errorf("%s: 3-round mean square %v, want %v", c.set, s.MeanSquare, c.meanSquare)
		}
		s := measure(t, cipherExperiment(t, "salsa20", c.set, 4), 1<<14)
		if math.Abs(s.WorstBias-c.worst) > 3*s.WorstBiasError() || s.WorstCell.String() != c.cell {
			t.Errorf("%s: 4-round worst bias %v at %v, want %v at %s", c.set, s.WorstBias, s.WorstCell, c.worst, c.cell)
		}
	}
}

// BenchmarkCandidate is 128 flips × 1,024 samples × 4 rounds, with every cell counted and scored.
func BenchmarkCandidate(b *testing.B) {
	cputest.Each(b, func(b *testing.B) {
		e := cipherExperiment(b, "salsa20", "paper", 4)
		var m Matrix
		for b.Loop() {
			if err := e.Count(b.Context(), &m, 1024); err != nil {
				b.Fatal(err)
			}
			m.MeanSquare()
			m.Worst()
		}
		b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N), "ms/candidate")
	})
}
