package render

import (
	"fmt"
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

// Ranges prints ascending numbers briefly, as in "1-3,7".
func Ranges(numbers []int) string {
	var spans []string
	for len(numbers) > 0 {
		n := 1
		for n < len(numbers) && numbers[n] == numbers[0]+n {
			n++
		}
		span := fmt.Sprint(numbers[0])
		if n > 1 {
			span += fmt.Sprint("-", numbers[n-1])
		}
		spans, numbers = append(spans, span), numbers[n:]
	}
	return strings.Join(spans, ",")
}
