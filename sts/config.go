package sts

import "fmt"

// MaxLength is the most bits in one sequence.
const MaxLength = 1 << 30

// Config chooses the tests and their parameters. Start from [DefaultConfig].
type Config struct {
	// Tests may come in any order; empty means all.
	Tests   []Test
	Profile Profile
	// Alpha is the p-value under which a sequence fails an item.
	Alpha float64

	// Block, template and pattern lengths in bits.
	BlockFrequencyM     int
	NonOverlappingM     int
	OverlappingM        int
	ApproximateEntropyM int
	SerialM             int
	LinearComplexityM   int
}

// DefaultConfig returns the defaults of STS 2.1.2: all tests, 188 items.
func DefaultConfig() Config {
	return Config{
		Profile:             NIST,
		Alpha:               0.01,
		BlockFrequencyM:     128,
		NonOverlappingM:     9,
		OverlappingM:        9,
		ApproximateEntropyM: 10,
		SerialM:             16,
		LinearComplexityM:   500,
	}
}

// Validate reports the first setting that is out of range, with its range.
func (c Config) Validate() error {
	for _, test := range c.Tests {
		if test > LinearComplexity {
			return fmt.Errorf("unknown test %v", test)
		}
	}
	if c.Profile > Corrected {
		return fmt.Errorf("unknown profile %v", c.Profile)
	}
	if !(c.Alpha >= 1e-6 && c.Alpha <= 0.5) {
		return fmt.Errorf("alpha is %v: use 0.000001 to 0.5", c.Alpha)
	}
	for _, p := range []struct {
		test             Test
		value, low, high int
	}{
		{BlockFrequency, c.BlockFrequencyM, 2, MaxLength},
		{NonOverlappingTemplate, c.NonOverlappingM, 2, 21},
		{OverlappingTemplate, c.OverlappingM, 2, 21},
		{ApproximateEntropy, c.ApproximateEntropyM, 1, 23},
		{Serial, c.SerialM, 2, 24},
		{LinearComplexity, c.LinearComplexityM, 32, 10000},
	} {
		if p.value < p.low || p.value > p.high {
			return fmt.Errorf("the length m of %v is %d: use %d to %d", p.test, p.value, p.low, p.high)
		}
	}
	return nil
}

func (c Config) validateFor(length int) error {
	if length < 1 || length > MaxLength {
		return fmt.Errorf("a sequence of %d bits is out of range: use 1 to %d; NIST recommends 1000000", length, MaxLength)
	}
	return c.Validate()
}
