package report

import (
	"fmt"
	"math"
	"math/bits"
	"strconv"

	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/search"
)

func cleanRound(round int) string {
	if round == 0 {
		return "none"
	}
	return strconv.Itoa(round)
}

func ratio(x float64) string {
	if x == 0 {
		return ""
	}
	return fmt.Sprintf("%.2f×", x)
}

// estimate prints a value to the first digit of its error, and that digit in brackets: 0.00531(2).
func estimate(e search.Estimate) string {
	if e.Error <= 0 {
		return fmt.Sprintf("%.3f", e.Value)
	}
	decimals := max(0, int(math.Ceil(-math.Log10(e.Error/0.95))))
	scale := math.Pow10(decimals)
	if math.Abs(e.Value)*scale < 0.5 {
		e.Value = 0 // not "-0.00"
	}
	return fmt.Sprintf("%.*f(%.0f)", decimals, e.Value, math.Max(1, e.Error*scale))
}

func peakCell(p diffusion.Peak) string {
	if p.Clean() {
		return fmt.Sprintf("<%.2g", p.NoiseFloor)
	}
	return estimate(search.Estimate{Value: p.WorstBias, Error: p.WorstBiasError()})
}

// meanSquareCell gives a bound in place of a value that noise could explain.
func meanSquareCell(s diffusion.Summary) string {
	if bound := 4 * max(s.MeanSquareNoise, s.MeanSquareError); s.MeanSquare < bound {
		return fmt.Sprintf("<%.1e", bound)
	}
	return estimate(search.Estimate{Value: s.MeanSquare, Error: s.MeanSquareError})
}

func samplesText(n uint64) string {
	if n >= 1024 && n&(n-1) == 0 {
		return fmt.Sprintf("2^%d", bits.TrailingZeros64(n))
	}
	return grouped(n)
}

func grouped(n uint64) string {
	digits := strconv.FormatUint(n, 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

func number(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
