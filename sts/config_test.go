package sts

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	got, err := ParseTests("serial, block-frequency,FFT,Serial")
	if err != nil || !slices.Equal(got, []Test{BlockFrequency, FFT, Serial}) {
		t.Errorf("got %v, %v", got, err)
	}
	if got, _ := ParseTests("ALL"); len(got) != 15 {
		t.Errorf("all is %v", got)
	}
	for _, list := range []string{"", "rank,", "poker"} {
		if _, err := ParseTests(list); err == nil || !strings.Contains(err.Error(), "LinearComplexity") {
			t.Errorf("%q: %v", list, err)
		}
	}
	if got, err := ParseProfile("Corrected"); got != Corrected || err != nil {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := ParseProfile("exact"); err == nil {
		t.Error("an unknown profile was accepted")
	}
}

func TestValidateNamesTheRange(t *testing.T) {
	for want, spoil := range map[string]func(*Config){
		"Test(15)":                  func(c *Config) { c.Tests = []Test{15} },
		"Profile(3)":                func(c *Config) { c.Profile = 3 },
		"alpha is NaN":              func(c *Config) { c.Alpha = math.NaN() },
		"Serial is 25: use 2 to 24": func(c *Config) { c.SerialM = 25 },
		"BlockFrequency is 0":       func(c *Config) { c.BlockFrequencyM = 0 },
	} {
		c := DefaultConfig()
		spoil(&c)
		if _, err := NewTester(c, 1000); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"all", "rank,fft", "paper", "Serial,,", "\xff-"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if profile, err := ParseProfile(text); err == nil && configFor(profile).Validate() != nil {
			t.Errorf("%q gives %v", text, profile)
		}
		tests, err := ParseTests(text)
		if err != nil {
			return
		}
		var names []string
		for _, test := range tests {
			names = append(names, test.String())
		}
		if again, _ := ParseTests(strings.Join(names, ",")); len(tests) == 0 || !slices.Equal(again, tests) {
			t.Errorf("%q gives %v, which gives %v", text, tests, again)
		}
	})
}

// FuzzTester repeats a pattern through any settings: they are refused, or give well-formed results.
func FuzzTester(f *testing.F) {
	f.Add([]byte("random enough"), uint16(9000), 128, int8(3), int8(6), int8(4), int8(5), 40, 0.01, uint8(0))
	f.Add([]byte{0x55}, uint16(65535), 2, int8(9), int8(2), int8(10), int8(13), 321, 0.5, uint8(2))
	f.Fuzz(func(t *testing.T, pattern []byte, length uint16, block int, template, ones, entropy, serial int8, register int, alpha float64, profile uint8) {
		tester, err := NewTester(Config{
			Profile: Profile(profile), Alpha: alpha, BlockFrequencyM: block, NonOverlappingM: int(template), OverlappingM: int(ones),
			ApproximateEntropyM: int(entropy), SerialM: int(serial), LinearComplexityM: register,
		}, int(length))
		if err != nil || len(pattern) == 0 {
			return
		}
		for i, r := range tester.Test(slices.Repeat(pattern, int(length)/8/len(pattern)+1)) {
			checkWellFormed(t, tester.suite.items[i], r)
		}
	})
}
