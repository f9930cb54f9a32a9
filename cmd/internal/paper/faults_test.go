package paper

import (
	"testing"

	"pgregory.net/rapid"
)

func TestFaultsAreSpeltAsInThePaper(t *testing.T) {
	for text, want := range map[string]struct {
		spelt string
		total int
	}{
		"":                {"", 0},
		"Freq CS-2 NOT-1": {"Freq CS-2 NOT-1", 4},
		"RE-1 REV-1 Seri": {"RE-1 REV-1 Seri", 3},
		"CS NOT-1 REV-2":  {"CS-1 NOT-1 REV-2", 4},
		"RE-1  NOT-1":     {"NOT-1 RE-1", 2},
		"LC Seri-2":       {"Seri-2 LC", 3},
	} {
		faults, err := ParseFaults(text)
		if err != nil || faults.String() != want.spelt || faults.Total() != want.total {
			t.Errorf("ParseFaults(%q) = %q with %d faults, %v; want %v", text, faults, faults.Total(), err, want)
		}
	}
}

func TestParseFaultsRefusals(t *testing.T) {
	for _, text := range []string{"Frq", "NOT-0", "NOT-149", "NOT-257", "NOT-", "NOT--1", "FFT-2", "RE-1 RE-1"} {
		if faults, err := ParseFaults(text); err == nil {
			t.Errorf("ParseFaults(%q) = %q", text, faults)
		}
	}
}

func TestFaultsReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var faults Faults
		for test, name := range testNames {
			faults[test] = uint8(rapid.IntRange(0, name.items).Draw(t, name.short))
		}
		if got, err := ParseFaults(faults.String()); err != nil || got != faults {
			t.Errorf("%q reads back as %q, %v", faults, got, err)
		}
	})
}
