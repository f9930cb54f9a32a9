package checks

import (
	"context"
	"fmt"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
)

// Counterexample is an input on which one set was worse than the original, as a quick test of other sets.
type Counterexample struct {
	Name    string
	Refutes func(ctx context.Context, params ciphers.Params, samples uint64) (bool, error)
}

// Counterexample repeats a check with only the difference that failed it, on other inputs. It refutes a set whose worst bias is measurably over the original's.
func (c *Checker) Counterexample(check, form string, round int, input diffusion.Bits, originalBias float64, seed diffusion.Seed) (_ Counterexample, ok bool) {
	i := slices.IndexFunc(c.probes, func(p *probe) bool { return p.name == check && p.form == form && p.bias != nil })
	if i < 0 {
		return Counterexample{}, false
	}
	a := c.probes[i].bias
	difference, err := input.In(a.Form)
	refutes := func(ctx context.Context, params ciphers.Params, samples uint64) (bool, error) {
		e, err := a.at(params, round, "")
		if err != nil {
			return false, err
		}
		e.Differences, e.Seed = []diffusion.Difference{difference}, seed
		if a.pairs {
			samples /= 8 // Each costs the square of the output.
		}
		peak, err := a.peak(ctx, e, samples)
		return peak.WorstBias > originalBias+peak.NoiseFloor, err
	}
	return Counterexample{fmt.Sprintf("%s, %s @%d: %v", check, form, round, input), refutes}, err == nil
}
