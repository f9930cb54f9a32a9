package specialize

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/drtsearch/drtsearch/internal/must"
	"github.com/drtsearch/drtsearch/internal/needs"
	"github.com/drtsearch/drtsearch/internal/toolchain"
)

// madeUpSeries times an original, a set at 0.9 of its speed, and the original's copy.
func madeUpSeries(disturb func(series, turn, set int) float64) []series {
	all := make([]series, seriesCount)
	for i := range all {
		all[i] = make(series, 3)
		for set, speed := range []float64{1e9, 0.9e9, 1e9} {
			for turn := range turnsPerSeries {
				all[i][set] = append(all[i][set], speed*disturb(i, turn, set))
			}
		}
	}
	return all
}

func TestTimingsAreRightOrWithheld(t *testing.T) {
	slow := func(when bool) float64 { return map[bool]float64{true: 0.7, false: 1}[when] }
	for name, c := range map[string]struct {
		disturb  func(series, turn, set int) float64
		withheld bool
	}{
		"a machine that slows down":       {func(series, turn, _ int) float64 { return slow((series+turn)%3 > 0) }, false},
		"one lucky turn":                  {func(series, turn, set int) float64 { return slow(series+turn > 0 || set != 1) }, false},
		"processes that favour one set":   {func(series, _, set int) float64 { return slow(series%3 == 0 && set == 1) }, true},
		"an original that is always slow": {func(_, _, set int) float64 { return slow(set == 0) }, true},
		"a clock that stands still":       {func(int, int, int) float64 { return math.Inf(1) }, true},
	} {
		got, err := summarize(madeUpSeries(c.disturb), 0)
		if (err != nil) != c.withheld || err == nil && (len(got) != 2 || got[0].Relative != 1 || math.Abs(got[1].Relative-0.9) > 1e-9) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

// Noisy series must scatter around the truth by about the error that they claim.
func TestTheErrorIsCalibrated(t *testing.T) {
	random, squares := rand.New(rand.NewPCG(1, 2)), 0.0
	const trials = 400
	for range trials {
		got := must.Get(summarize(madeUpSeries(func(int, int, int) float64 { return 1 + 0.03*random.NormFloat64() }), 0))[1]
		errors := (got.Relative - 0.9) / got.Error
		squares += errors * errors
	}
	if spread := math.Sqrt(squares / trials); spread < 0.5 || spread > 1.1 {
		t.Errorf("the true error is %.2f times the claimed one", spread)
	}
}

func TestTheHelperForWindowsCompilesWithItsFineClock(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	needs.Program(t, "go")
	files := must.Get(source(t.Context(), "windows", salsa20, randomSets(salsa20, 1), Options{Jobs: 1}))
	if text := string(files["main.go"]); !strings.Contains(text, "QueryPerformanceCounter") || strings.Contains(text, `"time"`) {
		t.Errorf("the helper is:\n%s", text)
	}
	module := must.Get(toolchain.NewModule(t.Context(), files))
	defer module.Remove()
	module.Env = append(module.Env, "GOOS=windows", "GOFLAGS=-trimpath") // As in the release, so that the two share their compiling.
	if err := build(t.Context(), module, 2); err != nil {
		t.Error(err)
	}
}
