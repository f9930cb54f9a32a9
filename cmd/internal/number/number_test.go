package number

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]uint64{
		"1000000": 1e6, "1,000,000": 1e6, "1_000_000": 1e6, "1e6": 1e6, "1E+06": 1e6, "10^6": 1e6, "1.5e3": 1500, "2^30": 1 << 30,
		"010": 10, "09": 9, "010e1": 100, "2^010": 1024, "64KiB": 65536, "64 kib": 65536, "2^4MiB": 1 << 24, "0x10": 16, "+7": 7, "2**3": 8,
		"18446744073709551615": math.MaxUint64, "9,007,199,254,740,993": 1<<53 + 1,
		"": 0, "0": 0, "-1": 0, "1.5": 0, "1.000": 0, "1,5": 0, "1.25e1": 0, "2^64": 0, "1e999": 0, "9^999": 0, "NaN": 0, "1M": 0, "1KB": 0,
		"KiB": 0, "1/2": 0, "0x": 0, "16777216TiB": 0,
	} {
		if got, err := Parse(text, 1, math.MaxUint64); got != want || (err == nil) != (want > 0) {
			t.Errorf("%q: got %d, %v; want %d", text, got, err, want)
		}
	}
}

func TestEveryNumberReadsBackInEachSpelling(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.Uint64().Draw(t, "n")
		for _, text := range []string{fmt.Sprint(n), fmt.Sprintf("%022d", n), render.Grouped(n), fmt.Sprintf("%#x", n)} {
			if got, err := Parse(text, n, n); got != n || err != nil {
				t.Fatalf("%q: got %d, %v", text, got, err)
			}
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"12", "1e6", "2^20", "1,000", "2.5e3", "4KiB"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if got, err := Parse(text, 1, 1<<30); err == nil && (got < 1 || got > 1<<30) {
			t.Errorf("%q: got %d", text, got)
		}
	})
}
