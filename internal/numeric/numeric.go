// Package numeric holds the arithmetic that measurements share.
package numeric

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"
)

// Round keeps seven significant digits. Logarithms and fused multiply-adds
// differ between CPUs in the last bits, which must not reach a result.
func Round(x float64) float64 {
	// A quotient of two exact numbers is rounded as its decimal would be. Only near a tie can the product's own error matter.
	_, exponent := math.Frexp(x)
	for power := max(0, 5-exponent*30103/100000); power <= 22; power++ {
		scaled := float64(x * math.Pow10(power))
		if size, whole := math.Abs(scaled), math.Round(scaled); size >= 1e7 || math.Abs(scaled-whole) > 0.499 {
			break
		} else if size >= 1e6 {
			return whole / math.Pow10(power)
		}
	}
	var buffer [32]byte
	rounded, _ := strconv.ParseFloat(string(strconv.AppendFloat(buffer[:0], x, 'e', 6, 64)), 64)
	return rounded
}

// MeanAndError returns the mean of two or more independent values and its standard error.
func MeanAndError(values []float64) (mean, standardError float64) {
	mean, deviation := stat.MeanStdDev(values, nil)
	return mean, deviation / math.Sqrt(float64(len(values)))
}

// UpTo returns the numbers from 0 to n-1.
func UpTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

// Greatest returns the indexes of the n greatest values, greatest first. Of equal values the earlier comes first.
func Greatest(values []float64, n int) []int {
	order := UpTo(len(values))
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(values[j], values[i]), i-j) })
	return order[:min(n, len(order))]
}
