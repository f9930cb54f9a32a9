package sts

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"
)

func mustRun(t rapid.TB, r io.Reader, c Config, o Options) *Report {
	t.Helper()
	report, err := Run(context.Background(), r, c, o)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

type paddedReader struct {
	io.Reader
	padding int
}

func (p paddedReader) PaddingBits() int { return p.padding }

func TestRunCutsTheStreamAtAnyBit(t *testing.T) {
	c := configFor(NIST, CumulativeSums, Runs, Serial)
	c.SerialM = 4
	rapid.Check(t, func(t *rapid.T) {
		o := Options{
			Length: rapid.IntRange(100, 400).Draw(t, "length"), Align32: rapid.Bool().Draw(t, "align"),
			Jobs: rapid.IntRange(0, 3).Draw(t, "jobs"), KeepPValues: true,
		}
		stream := drawSequence(t, o.Length*rapid.IntRange(1, 9).Draw(t, "whole")+rapid.IntRange(0, 99).Draw(t, "more"))
		split := rapid.SampledFrom([]func(io.Reader) io.Reader{iotest.OneByteReader, iotest.HalfReader, iotest.DataErrReader}).Draw(t, "reader")
		report := mustRun(t, paddedReader{split(bytes.NewReader(stream.pack())), -len(stream) & 7}, c, o)

		tester, _ := NewTester(c, o.Length)
		sequences, end := 0, 0
		for start := 0; start+o.Length <= len(stream); sequences++ {
			end = start + o.Length
			for i, want := range tester.Test(stream[start:end].pack()) {
				if got := report.Items[i].PValues[sequences]; got != want.P {
					t.Fatalf("sequence %d, item %d: p = %g, want %g", sequences, i, got, want.P)
				}
			}
			for start = end; o.Align32 && start%32 != 0; {
				start++
			}
		}
		if report.Sequences != sequences || report.LeftoverBits != int64(len(stream)-end) {
			t.Fatalf("%d sequences and %d bits left, want %d and %d", report.Sequences, report.LeftoverBits, sequences, len(stream)-end)
		}
	})
}

func TestRunFindsEverySequenceInTheLastByte(t *testing.T) {
	report := mustRun(t, paddedReader{bytes.NewReader([]byte{1, 2}), 1}, DefaultConfig(), Options{Length: 2})
	if report.Sequences != 7 || report.LeftoverBits != 1 {
		t.Errorf("15 bits gave %d sequences of 2 and %d left", report.Sequences, report.LeftoverBits)
	}
}

func TestRunIgnoresJobs(t *testing.T) {
	var reports []string
	for jobs := 1; jobs <= 2; jobs++ {
		var done []int
		o := Options{Length: 40000, Sequences: 60, Jobs: jobs, KeepPValues: true, Progress: func(n int) { done = append(done, n) }}
		reports = append(reports, fmt.Sprint(*mustRun(t, idealGenerator(1), DefaultConfig(), o)))
		if len(done) != 60 || done[59] != 60 || !slices.IsSorted(done) {
			t.Errorf("progress: %v", done)
		}
	}
	if reports[0] != reports[1] {
		t.Error("one job and two give different reports")
	}
}

func TestRunMemoryDoesNotGrowWithTheInput(t *testing.T) {
	allocated := func(sequences int) int64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		mustRun(t, idealGenerator(1), configFor(NIST, Frequency, Runs), Options{Length: 1000, Sequences: sequences, Jobs: 1})
		runtime.ReadMemStats(&after)
		return int64(after.TotalAlloc - before.TotalAlloc)
	}
	if few, many := allocated(100), allocated(50000); many-few > 25000 {
		t.Errorf("100 sequences take %d bytes, and 50,000 take %d", few, many)
	}
}

func TestRunRefuses(t *testing.T) {
	zeros := func(n int) io.Reader { return bytes.NewReader(make([]byte, n)) }
	for _, c := range []struct {
		in   io.Reader
		o    Options
		want string
	}{
		{zeros(0), Options{Length: 1e6}, "one sequence needs 1000000 bits, but the input has 0"},
		{zeros(1000), Options{Length: MaxLength}, "needs 1073741824 bits, but the input has 8000"},
		{zeros(1000), Options{Length: 1000, Sequences: 9}, "9 sequences of 1000 bits need 9000 bits, but the input has 8000"},
		{zeros(1000), Options{Length: 1000, Sequences: 8, Align32: true}, "need 8168 bits"},
		{zeros(1000), Options{}, "use 1 to 1073741824"},
		{zeros(1000), Options{Length: MaxLength + 1}, "use 1 to 1073741824"},
		{zeros(1000), Options{Length: 1000, Sequences: -1}, "-1 sequences"},
		{zeros(1000), Options{Length: 1000, Jobs: -1}, "-1 jobs"},
		{io.MultiReader(zeros(1000), iotest.ErrReader(io.ErrUnexpectedEOF)), Options{Length: 1000}, "unexpected EOF"},
	} {
		_, err := Run(t.Context(), c.in, DefaultConfig(), c.o)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: %v, want %q", c.o, err, c.want)
		}
		if _, short := errors.AsType[*ShortInputError](err); short != strings.Contains(c.want, "need") {
			t.Errorf("%+v: the error is a %T", c.o, err)
		}
	}
}

func TestRunStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := Run(ctx, idealGenerator(1), DefaultConfig(), Options{Length: 1000, Progress: func(int) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// summarise reports on the given p-values of one item.
func summarise(profile Profile, test Test, ps []float64) *Report {
	c := configFor(profile, test)
	tally := newTally(c, &suite{length: 1 << 20, items: []Item{{Test: test}}}, false)
	for i, p := range ps {
		results := []Result{{P: p, LogP: math.Log(p)}}
		tally.add(i, results, results)
	}
	return tally.report()
}

// spread returns n evenly spaced p-values that pass, with the first few replaced by low.
func spread(n, few int, low float64) (ps []float64) {
	for i := range n {
		ps = append(ps, max((float64(i)+0.5)/float64(n), 0.02))
	}
	copy(ps, slices.Repeat([]float64{low}, few))
	return ps
}

func TestProfilesSumUpDifferently(t *testing.T) {
	for _, c := range []struct {
		name          string
		profile       Profile
		test          Test
		ps            []float64
		passed, total int
		fault         bool
	}{
		{"the bound 980.56 is cut", NIST, Rank, spread(1000, 20, 0.001), 980, 1000, false},
		{"under the cut bound", NIST, Rank, spread(1000, 21, 0.001), 979, 1000, true},
		{"the bound is not cut", Paper, Rank, spread(1000, 20, 0.001), 980, 1000, true},
		{"above the bound", Paper, Rank, spread(1000, 19, 0.001), 981, 1000, false},
		{"too few failures", Corrected, Rank, spread(1000, 0, 0), 1000, 1000, true},
		{"0.010000 is under alpha as float32", NIST, Rank, spread(10, 1, 0.0100004), 9, 10, false},
		{"nothing is rounded", Corrected, Rank, spread(10, 1, 0.0100004), 10, 10, false},
		{"excursion failures are dropped", Paper, RandomExcursions, spread(100, 9, 4e-7), 91, 91, false},
		{"excursion failures are kept", Corrected, RandomExcursions, spread(100, 9, 4e-7), 91, 100, true},
	} {
		if s := summarise(c.profile, c.test, c.ps).Items[0]; s.Passed != c.passed || s.Total != c.total || s.ProportionFault != c.fault {
			t.Errorf("%v, %s: %+v", c.profile, c.name, s)
		}
	}
}

func TestUniformityNeedsEnoughSequences(t *testing.T) {
	for _, c := range []struct {
		profile   Profile
		sequences int
		computed  bool
		note      string
	}{
		{NIST, 9, false, "not computed"}, {NIST, 10, true, "left out of the verdict"}, {NIST, 55, true, ""},
		{Corrected, 54, false, "not computed"}, {Corrected, 55, true, ""},
	} {
		report := summarise(c.profile, Rank, slices.Repeat([]float64{0.5}, c.sequences))
		s, notes := report.Items[0], strings.Join(report.Notes, " ")
		if s.HasUniformity != c.computed || s.UniformityFault != c.computed || report.Verdict.Rejected != (c.sequences >= 55) {
			t.Errorf("%+v: %+v, %+v", c, s, report.Verdict)
		}
		if !strings.Contains(notes, c.note) || (notes == "") != (c.note == "") {
			t.Errorf("%+v: notes %q", c, notes)
		}
	}
}
