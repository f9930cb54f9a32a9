package tail

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"
)

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-9*math.Abs(want)+1e-12 }

func TestChiSquareMatchesGonum(t *testing.T) {
	for _, df := range []int{1, 2, 3, 5, 6, 8, 9, 20, 148, 1024, 1 << 15} {
		for z := -3.0; z < 30; z += 0.37 {
			chi2 := max(float64(df)+z*math.Sqrt(2*float64(df)), 0)
			got, want := ChiSquare(df, chi2), mathext.GammaIncRegComp(float64(df)/2, chi2/2)
			if !near(got.Log, math.Log(want)) || !near(got.P, want) {
				t.Errorf("df %d, chi2 %g: got %v, want %g", df, chi2, got, want)
			}
		}
	}
}

// With even df the tail is a Poisson sum, which can be taken in logarithms.
func TestChiSquareAfterUnderflow(t *testing.T) {
	for _, a := range []int{4, 5, 512, 16384} {
		x := 3*float64(a) + 1000
		sum, term := 0.0, 1.0
		for k := a - 1; k >= 0; k-- {
			sum, term = sum+term, term*float64(k)/x
		}
		logGamma, _ := math.Lgamma(float64(a))
		want := -x + float64(a-1)*math.Log(x) - logGamma + math.Log(sum)
		if got := ChiSquare(2*a, 2*x); got.P != 0 || !near(got.Log, want) {
			t.Errorf("a = %d: got %v, want %g", a, got, want)
		}
	}
}

func TestNormalIsChiSquareWithOneDegree(t *testing.T) {
	for z := 0.1; z < 1e4; z *= 1.2 {
		if got, want := Normal(-z), ChiSquare(1, z*z); !near(got.Log, want.Log) {
			t.Errorf("z = %g: got %v, want %v", z, got, want)
		}
	}
}

func TestExcursionMatchesTheFullSeries(t *testing.T) {
	for x := 0.05; x < 30; x *= 1.1 {
		want := 0.0
		for k := 1.0; k < 1000; k += 4 {
			want += 2 * (math.Erfc(k*x/math.Sqrt2) - math.Erfc((k+2)*x/math.Sqrt2))
		}
		if got := Excursion(x); !near(got.Log, math.Log(want)) {
			t.Errorf("t = %g: got %v, want %g", x, got, want)
		}
	}
}
