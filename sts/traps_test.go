package sts

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/drtsearch/drtsearch/internal/cpu/cputest"
)

func checkWellFormed(t *testing.T, item Item, r Result) {
	t.Helper()
	if !(r.P >= 0 && r.P <= 1 && r.LogP <= 0 && !math.IsInf(r.LogP, 0)) {
		t.Errorf("%v: %+v", item, r)
	}
	if r.P > 1e-300 && math.Abs(math.Log(r.P)-r.LogP) > 1e-9 {
		t.Errorf("%v: LogP is not the logarithm of P in %+v", item, r)
	}
	if (r.Status == TooShort) != (item.NotApplicable != "") {
		t.Errorf("%v: status %q with reason %q", item, r.Status, item.NotApplicable)
	}
}

func TestShortSequencesAreNotApplicable(t *testing.T) {
	for test, shortest := range map[Test]int{
		Frequency: 100, BlockFrequency: 128, CumulativeSums: 100, Runs: 100, LongestRun: 128, Rank: 38912, FFT: 1000,
		NonOverlappingTemplate: 20544, OverlappingTemplate: 73272, Universal: 387840, ApproximateEntropy: 32768,
		RandomExcursions: 999, RandomExcursionsVariant: 999, Serial: 65536, LinearComplexity: 100000,
	} {
		data := randomBytes(1, shortest/8+1)
		if r := mustTester(t, configFor(NIST, test), shortest).Test(data)[0]; r.Status == TooShort {
			t.Errorf("%v does not apply to %d bits", test, shortest)
		}
		report := mustRun(t, bytes.NewReader(data), configFor(NIST, test), Options{Length: shortest - 1, Sequences: 1})
		s := report.Items[0]
		if s.Total != 0 || s.Starred() || report.Verdict.Rejected || report.Verdict.Checks != 0 {
			t.Errorf("%v was counted at %d bits: %+v, %+v", test, shortest-1, s, report.Verdict)
		}
		if !strings.Contains(s.NotApplicable, "at least") || len(report.Notes) != 1 || !strings.Contains(report.Notes[0], s.NotApplicable) {
			t.Errorf("%v: reason %q, notes %q", test, s.NotApplicable, report.Notes)
		}
	}
}

func TestTinySequencesAreWellFormed(t *testing.T) {
	c := DefaultConfig()
	c.SerialM, c.ApproximateEntropyM, c.NonOverlappingM, c.BlockFrequencyM = 2, 1, 2, 2
	for length := 1; length < 300; length += 3 {
		tester := mustTester(t, c, length)
		for i, r := range tester.Test(randomBytes(uint64(length), 40)) {
			checkWellFormed(t, tester.suite.items[i], r)
		}
	}
}

func TestExcursionsNeed500Cycles(t *testing.T) {
	tester := mustTester(t, configFor(NIST, RandomExcursions, RandomExcursionsVariant), 4096)
	for returns, want := range map[int]Status{498: TooFewCycles, 499: Applicable} {
		e := make(sequence, 4096) // Its zeros after the last return make one more cycle.
		for i := range returns {
			e[2*i] = 1
		}
		for _, r := range tester.Test(e.pack()) {
			if r.Status != want {
				t.Fatalf("%d returns: %v, want %v", returns, r.Status, want)
			}
		}
	}
}

func TestDegenerateInputFailsCleanly(t *testing.T) {
	const length = 1 << 19
	// 0101… is balanced, so it rightly passes these.
	balanced := []Test{Frequency, BlockFrequency, CumulativeSums}
	cputest.Each(t, func(t *testing.T) {
		for _, profile := range []Profile{NIST, Corrected} {
			tester := mustTester(t, configFor(profile), length)
			for _, fill := range []byte{0x00, 0xff, 0x55} {
				for i, r := range tester.Test(bytes.Repeat([]byte{fill}, length/8)) {
					item := tester.suite.items[i]
					checkWellFormed(t, item, r)
					mayPass := fill == 0x55 && (slices.Contains(balanced, item.Test) || item.Label == "x=-1")
					if r.P > 1e-6 && !mayPass {
						t.Errorf("%v passes bytes %02x with p = %g", item, fill, r.P)
					}
				}
			}
		}
	})
}

func TestLogPKeepsFallingAfterPUnderflows(t *testing.T) {
	const length = 1 << 16
	c := configFor(NIST, Frequency, BlockFrequency, CumulativeSums, Runs, LongestRun, Rank, ApproximateEntropy, Serial)
	c.SerialM = 9
	tester := mustTester(t, c, length)
	var previous []Result
	for eighths := 5; eighths <= 8; eighths++ {
		data := randomBytes(1, length/8)
		clear(data[:length/64*eighths])
		results := tester.Test(data)
		for i := range previous {
			if results[i].P > 1e-30 || results[i].LogP >= previous[i].LogP {
				t.Errorf("%v: %+v follows %+v", tester.suite.items[i], results[i], previous[i])
			}
		}
		previous = slices.Clone(results)
	}
}

func TestResultsIgnoreWhichTestsRun(t *testing.T) {
	const length = 400000
	data, random := salsaStream(length), rand.New(idealGenerator(1))
	all := mustTester(t, DefaultConfig(), length)
	want := map[Item]Result{}
	for i, r := range all.Test(data) {
		want[all.suite.items[i]] = r
	}
	for round := range 30 {
		tests := AllTests()
		random.Shuffle(len(tests), func(i, j int) { tests[i], tests[j] = tests[j], tests[i] })
		if tests = tests[:1+random.IntN(14)]; round < 15 {
			tests = []Test{Test(round)}
		}
		some := mustTester(t, configFor(NIST, tests...), length)
		for i, r := range some.Test(data) {
			if item := some.suite.items[i]; r != want[item] {
				t.Errorf("%v among %v: %+v, but %+v among all", item, tests, r, want[item])
			}
		}
	}
}

func TestTesterDoesNotAllocate(t *testing.T) {
	data := salsaStream(400000)
	cputest.Each(t, func(t *testing.T) {
		// The plain Go FFT draws on a sync.Pool, which the race detector empties.
		tester := mustTester(t, configFor(NIST, slices.Delete(AllTests(), int(FFT), int(FFT)+1)...), 400000)
		if n := testing.AllocsPerRun(3, func() { tester.Test(data) }); n != 0 {
			t.Errorf("%v allocations a sequence", n)
		}
	})
}
