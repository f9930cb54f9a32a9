package attack

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/drtsearch/drtsearch/attack/internal/graph"
	"github.com/drtsearch/drtsearch/attack/internal/linear"
	"github.com/drtsearch/drtsearch/internal/numeric"
	"github.com/drtsearch/drtsearch/internal/parallel"
)

const (
	// Starts are narrowed by a guess, then by one greedy trail each, and then get a beam search.
	guessedStarts, beamStarts, beamWidth = 512, 32, 16
	trailsPerStart                       = 2
	// The most promising are tried, as steps are seldom quite independent.
	triedCandidates, trialSamples = 16, 1 << 16
	// confirmations is how many candidates may fail on fresh samples before a round is given up.
	confirmations = 4
	// measurableErrors is the standard errors that a bias must be expected to reach to be worth measuring.
	measurableErrors = 6
)

// candidate is a start with a trail from it. Its bias is their product until it is tried.
type candidate struct {
	lead
	start  start
	weight int
	// seen is set if a trial detected the bias.
	seen bool
}

func byBias(a, b candidate) int { return cmp.Compare(b.bias, a.bias) }

// distinguishers returns the best for each round, and each round's leads for key recovery.
func (r *run) distinguishers(ctx context.Context) (found []Distinguisher, leads [][]lead, err error) {
	s := scanner{run: r}
	if s.differences, err = r.chooseDifferences(ctx); err != nil {
		return nil, nil, err
	}
	chosen := slices.Clone(r.description.Flips)
	for _, b := range r.Difference {
		chosen = append(chosen, b.Word)
	}
	var starts []start
	for round, scanning := 1, true; round <= r.lastRound(); round++ {
		r.Progress(fmt.Sprint("distinguishers, round ", round), 0.6*float64(round)/float64(round+3))
		rounds := r.unroll(round)
		extender := linear.New(rounds, r.form.Width, r.params, chosen)
		var here []lead
		if scanning {
			more, err := s.scan(ctx, round, rounds, extender)
			if err != nil {
				return found, nil, err
			}
			starts, scanning, here = append(starts, more...), len(more) > 0, singleBitLeads(more, rounds)
		}
		candidates, err := r.extend(ctx, round, starts, extender)
		if err == nil {
			err = r.try(ctx, candidates)
		}
		if err != nil {
			return found, nil, err
		}
		best, ok, err := r.confirm(ctx, candidates)
		if !ok {
			return found, leads, err
		}
		for _, c := range candidates {
			if c.seen {
				starts, here = append(starts, start{round, c.difference, termsOf(rounds.Outputs, c.mask), c.bias}), append(here, c.lead)
			}
		}
		found, leads = append(found, best), append(leads, here)
	}
	return found, leads, nil
}

func singleBitLeads(starts []start, rounds graph.Rounds) (leads []lead) {
	for _, s := range starts {
		if output := slices.Index(rounds.Outputs, s.terms[0].Node); output >= 0 && len(s.terms) == 1 && bits.OnesCount64(s.terms[0].Mask) == 1 {
			l := lead{s.round, s.difference, make([]uint64, len(rounds.Outputs)), s.bias}
			l.mask[output], leads = s.terms[0].Mask, append(leads, l)
		}
	}
	return leads
}

// usable reports whether the attacker has enough pairs to see a bias.
func (t *Target) usable(bias float64) bool {
	return bias != 0 && log2Data(bias) < float64(t.ChosenBits()-1)
}

// extend returns the most promising candidates, best first.
func (r *run) extend(ctx context.Context, round int, starts []start, extender *linear.Extender) ([]candidate, error) {
	var candidates []candidate
	for _, s := range starts {
		if weight, ok := extender.Guess(s.terms); ok {
			candidates = append(candidates, candidate{lead: lead{bias: math.Ldexp(s.bias, -2*min(weight, 500))}, start: s})
		}
	}
	for _, stage := range []struct{ starts, width, trails int }{{guessedStarts, 1, 1}, {beamStarts, beamWidth * min(r.Effort, 16), trailsPerStart}} {
		slices.SortStableFunc(candidates, byBias)
		extended, err := parallel.Map(ctx, r.Jobs, candidates[:min(stage.starts, len(candidates))], func(c candidate) (found []candidate, _ error) {
			// The greedy trail may be twice as heavy as one that is of use, and still point to it.
			trails := extender.Extend(c.start.terms, stage.width, min(r.ChosenBits()/2, 256))
			for _, t := range trails[:min(stage.trails, len(trails))] {
				found = append(found, candidate{lead: lead{round, c.start.difference, t.Mask, math.Ldexp(c.start.bias, -2*t.Weight)}, start: c.start, weight: t.Weight})
			}
			return found, nil
		})
		if err != nil {
			return nil, err
		}
		candidates = distinct(slices.Concat(extended...))
	}
	candidates = slices.DeleteFunc(candidates, func(c candidate) bool { return !r.usable(c.bias) })
	return candidates[:min(triedCandidates, len(candidates))], nil
}

// distinct sorts the candidates, and keeps the best of those with one pattern.
func distinct(candidates []candidate) []candidate {
	slices.SortStableFunc(candidates, byBias)
	seen := map[string]bool{}
	return slices.DeleteFunc(candidates, func(c candidate) bool {
		key := fmt.Sprint(c.difference, c.mask)
		defer func() { seen[key] = true }()
		return seen[key]
	})
}

// try measures the candidates that might show, corrects their biases, and sorts them again.
func (r *run) try(ctx context.Context, candidates []candidate) error {
	err := parallel.For(ctx, r.Jobs, len(candidates), func(i int) error {
		c := &candidates[i]
		samples := samplesFor(c.bias, 64, 1<<12, r.scaled(trialSamples))
		if c.bias < r.chance(samples)/4 {
			return nil
		}
		tally, err := r.leadPairs(c.lead).count(ctx, r.seed.Derive("trial", uint64(c.round)), samples, 1)
		if c.seen = r.detected(tally); c.seen {
			c.bias = math.Abs(tally.Bias())
		} else {
			c.bias = min(c.bias, numeric.Round(math.Abs(tally.Bias())+2*r.chance(samples)))
		}
		return err
	})
	slices.SortStableFunc(candidates, byBias)
	return err
}

// confirm returns the first candidate that fresh samples bear out: the whole of it, or its start if it is too faint.
func (r *run) confirm(ctx context.Context, candidates []candidate) (d Distinguisher, ok bool, err error) {
	for i, c := range candidates[:min(confirmations, len(candidates))] {
		number, pattern := uint64(c.round*confirmations+i), r.pattern(c.round, c.difference, c.mask)
		if c.seen || c.bias > measurableErrors*r.chance(r.Samples) {
			var tally Tally
			tally, err = r.leadPairs(c.lead).count(ctx, r.seed.Derive("fresh", number), samplesFor(c.bias, 128, 1<<16, r.Samples), r.Jobs)
			d = r.Measured(pattern, tally)
		} else {
			d, err = r.estimate(ctx, c, pattern, number)
		}
		if err != nil || d.Detected && r.usable(d.Bias) {
			return d, err == nil, err
		}
	}
	return d, false, nil
}

func (r *run) estimate(ctx context.Context, c candidate, pattern Pattern, number uint64) (Distinguisher, error) {
	s := c.start
	tally, err := r.parityPairs(r.unroll(s.round), s.difference, s.terms).count(ctx, r.seed.Derive("fresh start", number), samplesFor(s.bias, 32, 1<<16, r.Samples), r.Jobs)
	d := r.Measured(pattern, tally)
	if c.weight > 0 && d.Detected {
		d.Parts = &Parts{s.round, d.Bias, d.Samples, c.weight}
		d.Bias, d.Error = numeric.Round(math.Ldexp(d.Bias, -2*c.weight)), numeric.Round(math.Ldexp(d.Error, -2*c.weight))
		d.Measured, d.Samples, d.Log2Data = false, 0, log2Data(d.Bias)
	}
	return d, err
}
