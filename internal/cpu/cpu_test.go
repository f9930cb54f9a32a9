package cpu

import "testing"

func TestEnvironmentOnlyLowersTheLevel(t *testing.T) {
	for _, c := range []struct {
		detected Level
		limit    string
		want     Level
	}{
		{AVX512, "", AVX512}, {AVX512, "AVX2", AVX2}, {AVX512, "generic", Generic}, {AVX2, "avx512", AVX2},
	} {
		if got, err := capped(c.detected, c.limit); got != c.want || err != nil {
			t.Errorf("capped(%v, %q) = %v, %v; want %v", c.detected, c.limit, got, err, c.want)
		}
	}
	if _, err := capped(AVX2, "sse"); err == nil {
		t.Error("an unknown back end was accepted")
	}
}
