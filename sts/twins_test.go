package sts

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/drtsearch/drtsearch/internal/cpu/cputest"
)

func (e sequence) pack() []byte {
	data := make([]byte, (len(e)+7)/8)
	for i, bit := range e {
		data[i/8] |= byte(bit) << (7 - i%8)
	}
	return data
}

// drawSequence mixes a flaw into random bits. A slight flaw keeps the p-values
// away from 0, where any two programs agree.
func drawSequence(t *rapid.T, n int) sequence {
	random := rand.New(idealGenerator(rapid.Uint64().Draw(t, "seed")))
	e, period, level := make(sequence, n), 1+random.IntN(70), random.IntN(2)
	kind := rapid.SampledFrom([]string{"random", "biased", "periodic", "constant", "tethered"}).Draw(t, "kind")
	flawed := n
	if kind != "tethered" && rapid.Bool().Draw(t, "slight") {
		flawed = 1 + random.IntN(int(math.Sqrt(float64(n))))
	}
	start, height := random.IntN(n-flawed+1), 0
	for i := range e {
		e[i] = random.IntN(2)
		switch {
		case i < start || i >= start+flawed:
		case kind == "biased" && random.IntN(period) == 0, kind == "constant":
			e[i] = level
		case kind == "periodic" && i >= period:
			e[i] = e[i-period]
		case kind == "tethered" && max(height, -height) > 9+period/4: // Many excursion cycles.
			e[i] = max(0, min(-height, 1))
		}
		height += 2*e[i] - 1
	}
	return e
}

func drawCase(t *rapid.T, test Test) (c Config, length int) {
	between := func(name string, low, high int) int { return rapid.IntRange(low, high).Draw(t, name) }
	c = configFor(NIST, test)
	c.BlockFrequencyM = rapid.SampledFrom([]int{2, 20, 63, 64, 128, 192, 1001}).Draw(t, "block")
	c.NonOverlappingM, c.OverlappingM = between("template", 2, 9), between("ones", 7, 10)
	c.SerialM, c.ApproximateEntropyM = between("serial", 2, 16), between("entropy", 1, 12)
	c.LinearComplexityM = between("register", 32, 140)
	length = designers[test](c, MaxLength).minLength + between("extra", 0, 40000)
	switch test {
	case FFT: // The twin is quadratic at prime lengths.
		length = 1000 + length%2000
	case LongestRun, Universal:
		length += 750000 * between("longer", 0, 1)
	}
	return c, length
}

func TestEveryTestMatchesItsTwin(t *testing.T) {
	for test, twin := range twins {
		t.Run(test.String(), func(t *testing.T) {
			cases := map[Test]int{Universal: 8, LongestRun: 25, OverlappingTemplate: 20}[test]
			if cases == 0 {
				cases = 50
			}
			if testing.Short() {
				cases /= 8
			}
			generator := rapid.Custom(func(rt *rapid.T) twinCase {
				c, length := drawCase(rt, test)
				return twinCase{c, drawSequence(rt, length)}
			})
			for seed := range cases {
				generator.Example(seed+1).check(t, twin)
			}
		})
	}
}

type twinCase struct {
	config Config
	bits   sequence
}

func (c twinCase) check(t *testing.T, twin func(sequence, Config) []float64) {
	want, data := twin(c.bits, c.config), c.bits.pack()
	tester := mustTester(t, c.config, len(c.bits))
	for level := range cputest.Levels {
		tester.Test(randomBytes(0, len(data))) // Nothing of it may be left over.
		got := tester.Test(data)
		for i, r := range got {
			switch {
			case want == nil && r.Status == TooFewCycles:
			case len(want) != len(got) || r.Status != Applicable:
				t.Fatalf("%v, %d bits, %+v: got %v, want %v", level, len(c.bits), c.config, got, want)
			case !(math.Abs(r.P-want[i]) <= 1e-7*want[i]+1e-12):
				t.Errorf("%v, %d bits, %+v: item %d has p = %g, want %g", level, len(c.bits), c.config, i, r.P, want[i])
			}
		}
	}
}
