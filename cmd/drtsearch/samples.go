package main

import (
	"errors"
	"strconv"
	"strings"
)

// samplesValue is a count that may be written as a power of two.
type samplesValue uint64

func (s *samplesValue) String() string { return strconv.FormatUint(uint64(*s), 10) }

func (s *samplesValue) Type() string { return "count" }

func (s *samplesValue) Set(text string) error {
	digits, power := strings.CutPrefix(text, "2^")
	n, err := strconv.ParseUint(digits, 10, 64)
	if err != nil || power && n > 63 {
		return errors.New("give a whole number such as 65536, or a power of two such as 2^20")
	}
	if power {
		n = 1 << n
	}
	*s = samplesValue(n)
	return nil
}
