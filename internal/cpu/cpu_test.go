package cpu

import "testing"

func TestEnvironmentOnlyLowersTheLevel(t *testing.T) {
	intel, arm := Architectures["amd64"], Architectures["arm64"]
	for _, c := range []struct {
		detected []Level
		limit    string
		want     Level
	}{
		{intel, "", AVX512}, {intel, "AVX2", AVX2}, {intel, "generic", Generic}, {intel[:2], "avx512", AVX2}, {intel, "neon", AVX512},
		{arm, "", NEON}, {arm, "generic", Generic}, {arm, "avx2", NEON},
	} {
		if got, err := capped(c.detected, c.limit); got[len(got)-1] != c.want || got[c.want.Place()] != c.want || err != nil {
			t.Errorf("capped(%v, %q) = %v, %v; want %v", c.detected, c.limit, got, err, c.want)
		}
	}
	if _, err := capped(intel, "sse"); err == nil {
		t.Error("an unknown back end was accepted")
	}
}
