// Package number reads every count that a user types.
package number

import (
	"cmp"
	"fmt"
	"math/big"
	"regexp"
	"strings"
)

var (
	power   = regexp.MustCompile(`^(\d{1,20}) *(?:\^|\*\*) *0*(\d{1,2})$`)
	decimal = regexp.MustCompile(`^(?:\d+(?:_\d+)*|\d{1,3}(?:,\d{3})+|\d+(?:\.\d+)?e\+?\d{1,3})$`)
	prefix  = regexp.MustCompile(`^0[xob]`)
)

var units = []string{"kib", "mib", "gib", "tib"}

// Parse reads a whole number from low to high: 65536, 65,536, 65_536, 2^16, 1e6 or 64KiB.
// It is decimal, leading zeros or not, unless it starts with 0x, 0o or 0b.
func Parse(text string, low, high uint64) (uint64, error) {
	n, ok := value(strings.TrimPrefix(strings.ToLower(strings.TrimSpace(text)), "+"))
	if !ok || !n.IsUint64() || n.Uint64() < low || n.Uint64() > high {
		limits := fmt.Sprintf("from %d to %d", low, high)
		if high < 1<<16 {
			return 0, fmt.Errorf("give a whole number %s", limits)
		}
		return 0, fmt.Errorf("give a whole number %s, such as 65536, 65,536, 1e6, 64KiB or the power of two 2^16", limits)
	}
	return n.Uint64(), nil
}

func value(text string) (*big.Int, bool) {
	const longest = 80 // 64 binary digits, with their prefix and some separators
	if len(text) > longest {
		return nil, false
	}
	for i, unit := range units {
		if digits, ok := strings.CutSuffix(text, unit); ok {
			n, ok := plainValue(strings.TrimSpace(digits))
			return new(big.Int).Lsh(cmp.Or(n, new(big.Int)), 10*uint(i+1)), ok
		}
	}
	return plainValue(text)
}

func plainValue(text string) (*big.Int, bool) {
	switch match := power.FindStringSubmatch(text); {
	case match != nil:
		base, _ := new(big.Int).SetString(match[1], 10)
		exponent, _ := new(big.Int).SetString(match[2], 10)
		return base.Exp(base, exponent, nil), true
	case prefix.MatchString(text):
		return new(big.Int).SetString(text, 0)
	case decimal.MatchString(text):
		x, ok := new(big.Rat).SetString(strings.NewReplacer(",", "", "_", "").Replace(text))
		if ok && x.IsInt() {
			return x.Num(), true
		}
	}
	return nil, false
}
