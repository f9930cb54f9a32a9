package diffusion

import (
	"math/rand/v2"
	"testing"

	"github.com/drtsearch/drtsearch/internal/cpu/cputest"
)

func TestTheGeneratorGivesTheStandardLibrarysStream(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		var g generator
		for n := range uint64(3) {
			standard := rand.NewChaCha8(NewSeed(n))
			g.seed(NewSeed(n))
			for size := 2; size < 600; size += 46 {
				words := make([]uint32, size)
				g.read(words)
				for i := 0; i < size; i += 2 {
					if got, want := uint64(words[i])|uint64(words[i+1])<<32, standard.Uint64(); got != want {
						t.Fatalf("seed %d, word %d of %d: got %x, want %x", n, i, size, got, want)
					}
				}
			}
		}
	})
}
