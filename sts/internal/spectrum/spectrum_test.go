package spectrum

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

func TestCountMatchesTheDefinition(t *testing.T) {
	for _, n := range []int{1, 2, 10, 100, 101, 256, 1009} {
		words := make([]uint64, n/64+1)
		random := rand.New(rand.NewPCG(1, 2))
		for i := range words {
			words[i] = random.Uint64()
		}
		threshold, want := math.Sqrt(1.1*float64(n)), 0
		for k := range n / 2 {
			var sum complex128
			for i := range n {
				sum += cmplx.Rect(float64(words[i/64]>>(63-i%64)&1)*2-1, 2*math.Pi*float64(i*k)/float64(n))
			}
			if cmplx.Abs(sum) < threshold {
				want++
			}
		}
		if got := NewPlan(n).NewCounter().CountBelow(words, threshold); got != want {
			t.Errorf("n = %d: got %d, want %d", n, got, want)
		}
	}
}
