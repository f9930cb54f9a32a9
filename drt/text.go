package drt

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// String returns "r7" for a rotation and "4:4" (left:right) for any other operator.
func (o Op) String() string {
	if o.IsRotation() {
		return "r" + strconv.Itoa(o.Left())
	}
	return strconv.Itoa(o.Left()) + ":" + strconv.Itoa(o.Right())
}

var (
	rotationSyntax = regexp.MustCompile(`^[rR]?(\d{1,4})$`)
	pairSyntax     = regexp.MustCompile(`^(\d{1,4})\s*:\s*(\d{1,4})$`)
	paperSyntax    = regexp.MustCompile(`^\(\s*(\d{1,4})\s*,\s*(\d{1,4})\s*\)$`)
)

// Parse reads one operator: "r7", "4:4", or the paper's "(4, 4)". A bare number is a
// rotation, to the right if it is negative, as in math/bits.
func Parse(w Width, text string) (Op, error) {
	plain := paperSyntax.ReplaceAllString(strings.TrimSpace(text), "$1:$2")
	if m := rotationSyntax.FindStringSubmatch(plain); m != nil {
		return Rotation(w, number(m[1]))
	}
	if m := rotationSyntax.FindStringSubmatch(strings.TrimPrefix(plain, "-")); m != nil && number(m[1]) < int(w) {
		return Rotation(w, int(w)-number(m[1]))
	}
	if m := pairSyntax.FindStringSubmatch(plain); m != nil {
		return New(w, number(m[1]), number(m[2]))
	}
	return Op{}, fmt.Errorf("%.40q is not an operator: write r7 (rotate left) or 4:4 (left shift:right shift)", text)
}

// number converts digits that a pattern has already matched and bounded.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// ParseList reads operators joined by commas, in any notation that Parse takes.
func ParseList(w Width, text string) ([]Op, error) {
	var ops []Op
	for _, field := range splitList(text) {
		op, err := Parse(w, field)
		if err != nil {
			return nil, err
		}
		ops = append(ops, op)
	}
	return ops, nil
}

// splitList cuts text at the commas outside parentheses.
func splitList(text string) []string {
	var fields []string
	start, inPair := 0, false
	for i, c := range text {
		switch {
		case c == '(' || c == ')':
			inPair = c == '('
		case c == ',' && !inPair:
			fields = append(fields, text[start:i])
			start = i + 1
		}
	}
	return append(fields, text[start:])
}

// FormatList joins operators with commas, as ParseList reads them.
func FormatList(ops []Op) string {
	texts := make([]string, len(ops))
	for i, op := range ops {
		texts[i] = op.String()
	}
	return strings.Join(texts, ",")
}
