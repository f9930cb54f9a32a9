package stsrun

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Count is a flag value for a positive whole number, written as 1000000,
// 1,000,000, 1_000_000, 1e6, 10^6 or 2^20.
type Count struct {
	value *int
	limit int
}

// NewCount returns a flag value that stores a number from 1 to limit.
func NewCount(value *int, limit int) Count { return Count{value, limit} }

func (c Count) String() string { return strconv.Itoa(*c.value) }

// Type names the flag's value in help texts.
func (c Count) Type() string { return "int" }

var countSyntax = regexp.MustCompile(`^(?:(\d+)\^(\d+)|\d+(?:(?:\.\d+)?[eE]\+?\d+)?|\d{1,3}(?:[,_]\d{3})+)$`)

// Set reads the number.
func (c Count) Set(text string) error {
	// Every allowed value is exact in a float64, and overflow gives infinity.
	parse := func(digits string) float64 {
		x, _ := strconv.ParseFloat(strings.NewReplacer(",", "", "_", "").Replace(digits), 64)
		return x
	}
	value := 0.0
	if match := countSyntax.FindStringSubmatch(text); match != nil && match[1] != "" {
		value = math.Round(math.Pow(parse(match[1]), parse(match[2])))
	} else if match != nil {
		value = parse(text)
	}
	if value < 1 || value > float64(c.limit) || value != math.Trunc(value) {
		return fmt.Errorf("give a whole number from 1 to %d, such as 1000, 1e6 or 2^20", c.limit)
	}
	*c.value = int(value)
	return nil
}
