package render

import (
	"strconv"
	"strings"
)

// Grouped writes a number with commas, as in 65,536.
func Grouped(n uint64) string {
	digits := strconv.FormatUint(n, 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Number writes every digit of x, for programs to read.
func Number(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// Listed writes "a, b and c".
func Listed(items []string, conjunction string) string {
	last := len(items) - 1
	if last == 0 {
		return items[0]
	}
	return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
}
