package text

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/samples"
)

// digitValues has 255 for what is no digit.
var digitValues = func() (values [256]byte) {
	for c := range values {
		values[c] = byte(strings.IndexRune("0123456789abcdef", unicode.ToLower(rune(c))))
	}
	return values
}()

// literal is a number as a program would write it, taken apart.
type literal struct {
	negative bool
	// radix is what a prefix says, or 0.
	radix int
	// digits start so many bytes into the token.
	digits []byte
	at     int
}

var (
	verilogPrefix = regexp.MustCompile(`^\d+'[bdhBDH]`)
	typeSuffix    = regexp.MustCompile(`([uU]?[lL]{0,2}|_?[ui](8|16|32|64))$`)
	radixLetters  = [256]int{'b': 2, 'B': 2, 'd': 10, 'D': 10, 'h': 16, 'H': 16, 'x': 16, 'X': 16}
)

// split takes 0b as a prefix only if the text is not hex.
func split(text []byte, isHex bool) (l literal) {
	if len(text) > 1 && (text[0] == '-' || text[0] == '+') {
		l.negative, l.at = text[0] == '-', 1
	}
	rest := text[l.at:]
	switch {
	case len(rest) > 2 && rest[0] == '0' && (rest[1]|0x20 == 'x' || rest[1] == 'b' && !isHex):
		l.radix, l.at = radixLetters[rest[1]], l.at+2
	case len(rest) > 3 && bytes.IndexByte(rest[:min(5, len(rest))], '\'') > 0 && verilogPrefix.Match(rest):
		l.at += len(verilogPrefix.Find(rest))
		l.radix = radixLetters[text[l.at-1]]
	case len(rest) == 4 && strings.EqualFold(string(text), "true"):
		return literal{digits: []byte("1")}
	case len(rest) == 5 && strings.EqualFold(string(text), "false"):
		return literal{digits: []byte("0")}
	}
	l.digits = text[l.at:]
	if n := len(l.digits); n > 1 && n < 80 && digitValues[l.digits[0]] < 16 && bytes.ContainsAny(l.digits[max(0, n-3):], "uUlLi") {
		l.digits = l.digits[:n-len(typeSuffix.Find(l.digits))]
	}
	return l
}

func withoutUnderscores(digits []byte) string { return strings.ReplaceAll(string(digits), "_", "") }

var decimalFloat = regexp.MustCompile(`^(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,4}))?$`)

// lastPlace returns the power of ten of a decimal's last digit, and whether it has a point or an exponent.
func (l literal) lastPlace() (power int, isFloat bool) {
	if l.radix != 0 || !bytes.ContainsAny(l.digits, ".eE") {
		return 0, false
	}
	parts := decimalFloat.FindSubmatch(l.digits)
	if parts == nil || len(parts[1])+len(parts[2]) == 0 {
		return 0, false
	}
	power, _ = strconv.Atoi(string(parts[3])) // None is 0.
	return power - len(parts[2]), true
}

var (
	errNoNumber = errors.New("it is no number")
	errTooWide  = errors.New("it has over 64 bits")
)

func (l literal) number(radix int) (samples.Number, error) {
	if l.radix != 0 {
		radix = l.radix
	}
	magnitude, err := strconv.ParseUint(withoutUnderscores(l.digits), radix, 64)
	switch {
	case errors.Is(err, strconv.ErrRange) || err == nil && l.negative && magnitude > 1<<63:
		return samples.Number{}, errTooWide
	case err == nil && l.negative:
		return samples.Number{Whole: -magnitude, Negative: magnitude != 0}, nil
	case err == nil:
		return samples.Number{Whole: magnitude}, nil
	}
	// Of what ParseFloat takes, this leaves only plain decimals.
	x, err := strconv.ParseFloat(string(l.digits), 64)
	if radix != 10 || err != nil || len(bytes.Trim(l.digits, "0123456789.eE+-")) > 0 || digitValues[l.digits[0]] > 9 && l.digits[0] != '.' {
		return samples.Number{}, errNoNumber
	}
	if l.negative {
		x = -x
	}
	if math.Abs(x) >= 1000 {
		if place, _ := l.lastPlace(); place > 0 {
			return samples.Number{}, fmt.Errorf("%s is rounded, and has lost its last digits: save whole numbers", l.digits)
		}
	}
	return samples.FromFloat(x, 53)
}
