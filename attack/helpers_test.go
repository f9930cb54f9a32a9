package attack

import (
	"testing"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/cpu"
	"github.com/drtsearch/drtsearch/internal/must"
)

func targetOf(c *ciphers.Cipher, set string) *Target {
	return must.Get(NewTarget(c, c.Forms[0], must.Get(c.ParseParams(set))))
}

func builtIn(name, set string) *Target { return targetOf(must.Get(ciphers.Lookup(name)), set) }

func designed(source string) *Target {
	return targetOf(must.Get(design.Parse("test.go", []byte(source))), "original")
}

func patternOf(round int, difference, mask string) Pattern {
	return Pattern{round, must.Get(diffusion.ParseBits(difference)), must.Get(diffusion.ParseBits(mask))}
}

func quick(rounds int) Settings {
	return Settings{Seed: 1, Rounds: rounds, Effort: 1, Samples: 1 << 18}
}

func skipIfSlow(t *testing.T) {
	t.Helper()
	if testing.Short() || cpu.Active() == cpu.Generic {
		t.Skip("too much computation for -short, or without vector kernels")
	}
}
