package sts

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// biasedBytes has ones with probability 0.501: one bit in 500 is set, whatever it was.
func biasedBytes(seed uint64, n int) []byte {
	data, random := randomBytes(seed, n), rand.New(idealGenerator(^seed))
	for bit := 0; ; {
		if bit += int(math.Ceil(random.ExpFloat64() / -math.Log1p(-0.002))); bit >= 8*n {
			return data
		}
		data[bit/8] |= 1 << (bit % 8)
	}
}

// lfsrBytes follows the primitive trinomial x^127 + x^63 + 1.
func lfsrBytes(n int) []byte {
	e := make(sequence, 8*n)
	for i, x := range randomBytes(1, 127) {
		e[i] = int(x & 1)
	}
	for i := 127; i < len(e); i++ {
		e[i] = e[i-127] ^ e[i-64]
	}
	return e.pack()
}

func TestVerdict(t *testing.T) {
	if testing.Short() {
		t.Skip("long")
	}
	const size = 1 << 17
	oneBad := randomBytes(1, 60*size)
	clear(oneBad[30*size:][:size/8])
	for _, c := range []struct {
		name     string
		data     []byte
		rejected bool
		by       Test
	}{
		{"ideal", randomBytes(1, 60*size), false, 0},
		{"0.501 bias", biasedBytes(1, 20*size), true, Frequency},
		{"LFSR", lfsrBytes(size), true, LinearComplexity},
		{"period within a sequence", bytes.Repeat(randomBytes(1, size/8), 8), true, Serial},
		{"period of a sequence", bytes.Repeat(randomBytes(1, size), 55), true, Rank},
		{"period across sequences", bytes.Repeat(randomBytes(1, 3*size+1001), 20), true, NonOverlappingTemplate},
		{"one bad sequence", oneBad, true, Frequency},
		{"zeros", make([]byte, size), true, Frequency},
	} {
		report := mustRun(t, bytes.NewReader(c.data), DefaultConfig(), Options{Length: 8 * size})
		v := report.Verdict
		t.Logf("%s: %d sequences, %d items fail; worst %v, %v, p = %.2g", c.name, report.Sequences, len(v.Failed), report.Items[v.Worst].Item, v.WorstCheck, v.WorstP)
		found := slices.ContainsFunc(v.Failed, func(i int) bool { return report.Items[i].Test == c.by })
		if v.Rejected != c.rejected || found != c.rejected || (v.WorstP < v.Threshold) != c.rejected {
			t.Errorf("%s: %+v", c.name, v)
		}
	}
}

// 502,300 ones are 4.6 standard deviations from half, which chance gives 4 times in a million.
func TestOneSlightlyBiasedSequenceFails(t *testing.T) {
	const length, ones = 1_000_000, 502_300
	bits := make(sequence, length)
	for _, i := range rand.New(idealGenerator(3)).Perm(length)[:ones] {
		bits[i] = 1
	}
	report := mustRun(t, bytes.NewReader(bits.pack()), DefaultConfig(), Options{Length: length})
	if v, s := report.Verdict, report.Items[0]; !slices.Contains(v.Failed, 0) || s.UnderAlpha != 1 || math.Abs(s.SmallestP-4.2e-6) > 1e-7 || v.UnderAlpha < 2 {
		t.Errorf("got %+v and %+v", v, s)
	}
}

func TestVerdictIgnoresProfileAndAlpha(t *testing.T) {
	c, o := DefaultConfig(), Options{Length: 400000, Sequences: 3}
	want := mustRun(t, idealGenerator(1), c, o).Verdict
	c.Profile, c.Alpha = Corrected, 0.1
	if got := mustRun(t, idealGenerator(1), c, o).Verdict; got.Worst != want.Worst || got.WorstP != want.WorstP {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestExpectedStars(t *testing.T) {
	// Under 980 or all of 1,000 pass with probability 0.001496 + 0.000043, and 0.0001 are uneven.
	if got := summarise(NIST, Rank, spread(1000, 10, 0.001)).Verdict.ExpectedStarred; math.Abs(got-0.00164) > 2e-6 {
		t.Errorf("got %g", got)
	}
}
