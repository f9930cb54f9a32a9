package stsrun

import (
	"math/big"
	"strings"
	"testing"
)

func TestCount(t *testing.T) {
	for text, want := range map[string]int{
		"1000000": 1e6, "1,000,000": 1e6, "1_000_000": 1e6, "1e6": 1e6, "1E+06": 1e6, "10^6": 1e6, "1.5e3": 1500, "2^30": 1 << 30, "010": 10,
		"": 0, "0": 0, "-1": 0, "1.5": 0, "1.000": 0, "1,5": 0, "1.25e1": 0, "2^31": 0, "1e999": 0, "9^999": 0, "0x10": 0, "NaN": 0, "1M": 0,
	} {
		got := 0
		if err := NewCount(&got, 1<<30).Set(text); got != want || (err == nil) != (want > 0) {
			t.Errorf("%q: got %d, %v; want %d", text, got, err, want)
		}
	}
}

// Whatever is accepted is in range, and is what math/big reads.
func FuzzCount(f *testing.F) {
	for _, seed := range []string{"12", "1e6", "2^20", "1,000", "2.5e3"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got := 0
		if NewCount(&got, 1<<30).Set(text) != nil {
			return
		}
		plain := strings.NewReplacer(",", "", "_", "").Replace(text)
		var want float64
		if base, exponent, ok := strings.Cut(plain, "^"); ok {
			b, _ := new(big.Int).SetString(base, 10)
			e, _ := new(big.Int).SetString(exponent, 10)
			want, _ = b.Exp(b, e, big.NewInt(1<<62)).Float64()
		} else if x, _, err := big.ParseFloat(plain, 10, 200, big.ToNearestEven); err == nil {
			want, _ = x.Float64()
		}
		if got < 1 || got > 1<<30 || float64(got) != want {
			t.Errorf("%q: got %d, want %v", text, got, want)
		}
	})
}
