package search

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/drtsearch/drtsearch/attack"
	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/memo"
	"github.com/drtsearch/drtsearch/internal/parallel"
	"github.com/drtsearch/drtsearch/search/internal/checks"
	"github.com/drtsearch/drtsearch/search/internal/scoring"
	"github.com/drtsearch/drtsearch/search/internal/space"
)

// Retry is one more stretch of search, after checks, trails or attacks have refuted finalists.
type Retry struct {
	// Counterexamples are all that screened the candidates, each as the check, form, round and difference, or for a trail the operators.
	Counterexamples []string `json:"counterexamples"`
	Evaluations     uint64   `json:"evaluations"`
	// Finalists is how many sets passed them all, and joined the finalists.
	Finalists int `json:"finalists"`
}

const (
	// MaxRetries bounds Config.Retries.
	MaxRetries = 16

	counterexamplesPerRetry, finalistsPerRetry = 12, 2
	// penalty, for each counterexample that a set fails, outweighs any difference in score.
	penalty = 1000
)

var counterexampleSamples = [...]uint64{scoring.Screening: 1 << 10, scoring.Scoring: 1 << 13, scoring.Refining: 1 << 16}

// retry goes on searching while finalists are refuted: once for any, and then for as long as all are. It returns the best finalists.
func (r *run) retry(ctx context.Context, m *measurer, finalists []Row, original Row, result *Result) ([]Row, error) {
	var known []checks.Counterexample
	tried := slices.Clone(finalists) // Their own order is that of the speeds stored in format 1.
	rank(tried, result.Forms)
	for number := range r.config.Retries {
		if number > 0 && !all(finalists, func(row Row) bool { return row.refuted(original) }) {
			break
		}
		before := len(known)
		if known = r.addCounterexamples(known, m.checker, tried, original); len(known) == before {
			break
		}
		retry := Retry{}
		for _, c := range known {
			retry.Counterexamples = append(retry.Counterexamples, c.Name)
		}
		found, err := r.searchAgainst(ctx, known, tried, retry.Counterexamples)
		if err != nil {
			return nil, err
		}
		for _, c := range found.Best {
			row := Row{Params: c.Params}
			r.meter.total += r.rowCost()
			if err := m.measure(ctx, &row); err != nil {
				return nil, err
			}
			finalists, tried = append(finalists, row), append(tried, row)
		}
		retry.Evaluations, retry.Finalists = found.Evaluations, len(found.Best)
		result.Retries = append(result.Retries, retry)
		rank(finalists, result.Forms)
		if finalists = keep(finalists, r.config.Finalists, original); len(found.Best) == 0 {
			break
		}
	}
	return finalists, nil
}

// keep returns n of the ranked rows. It drops the refuted ones first, and otherwise the last.
func keep(rows []Row, n int, original Row) []Row {
	for i := len(rows) - 1; i >= 0 && len(rows) > n; i-- {
		if rows[i].refuted(original) {
			rows = slices.Delete(rows, i, i+1)
		}
	}
	return rows[:min(n, len(rows))]
}

func (r *run) addCounterexamples(known []checks.Counterexample, checker *checks.Checker, rows []Row, original Row) []checks.Counterexample {
	limit, seed := len(known)+counterexamplesPerRetry, r.scorer.Seed.Derive("counterexamples", 0)
	add := func(c checks.Counterexample, ok bool) {
		if ok && len(known) < limit && !slices.ContainsFunc(known, func(k checks.Counterexample) bool { return k.Name == c.Name }) {
			known = append(known, c)
		}
	}
	for _, row := range rows {
		for _, flaw := range row.Flaws() {
			if flaw.Set.Bias != nil {
				add(checker.Counterexample(string(flaw.Check), flaw.Form, flaw.Round, flaw.Set.Bias.WorstCell.Input, flaw.Original.Bias.WorstBias, seed))
			}
		}
		for _, lighter := range row.Lighter() {
			add(r.trailCounterexample(row.Params, lighter))
		}
		for form := 0; form < len(row.Attacks) && row.ReachedFurther(original); form++ {
			add(r.attackCounterexample(form, row.Attacks[form].Distinguishers, original.Attacks[form].Distinguishers, seed))
		}
	}
	return known
}

// attackCounterexample is the last measured distinguisher that is stronger than the original's.
func (r *run) attackCounterexample(form int, found, originals []attack.Distinguisher, seed diffusion.Seed) (checks.Counterexample, bool) {
	for i, d := range slices.Backward(found) {
		limit := 0.0
		if i < len(originals) {
			limit = math.Abs(originals[i].Bias)
		}
		if !d.Measured || math.Abs(d.Bias) <= limit+diffusion.NoiseFloor(1, d.Samples) {
			continue
		}
		return checks.Counterexample{
			Name: fmt.Sprintf("attack, %s @%d: %v → %v", d.Form, d.Round, d.Difference, d.Mask),
			Refutes: func(ctx context.Context, params ciphers.Params, samples uint64) (bool, error) {
				t, err := attack.NewTarget(r.scorer.Cipher, r.scorer.Cipher.Forms[form], params)
				if err != nil {
					return false, err
				}
				tally, err := t.Count(ctx, d.Pattern, seed, samples, 1)
				return math.Abs(tally.Bias()) > limit+diffusion.NoiseFloor(1, samples), err
			},
		}, true
	}
	return checks.Counterexample{}, false
}

// trailCounterexample refutes the sets that have the same operators in the trail's form, and so the same trail.
// To solve for every candidate would take too long.
func (r *run) trailCounterexample(refuted ciphers.Params, lighter TrailWeights) (checks.Counterexample, bool) {
	form, err := r.scorer.Cipher.Form(lighter.Form)
	if err != nil {
		return checks.Counterexample{}, false
	}
	var operators ciphers.Params
	for _, site := range form.Sites {
		operators = append(operators, refuted[site])
	}
	known := space.KeyOf(refuted, form.Sites)
	return checks.Counterexample{
		Name: fmt.Sprintf("%s trail, %s @%d: %v", lighter.Kind, form.Name, lighter.LighterAt, operators),
		Refutes: func(_ context.Context, params ciphers.Params, _ uint64) (bool, error) {
			return space.KeyOf(params, form.Sites) == known, nil
		},
	}, true
}

// penalised adds the penalty for each counterexample that refutes a set.
func (r *run) penalised(score scoreFunc, counterexamples []checks.Counterexample) scoreFunc {
	return func(ctx context.Context, sets []ciphers.Params, s scoring.Stage) ([]Candidate, error) {
		scored, err := score(ctx, sets, s)
		if err != nil {
			return nil, err
		}
		return parallel.Map(ctx, r.scorer.Jobs, scored, func(candidate Candidate) (Candidate, error) {
			for _, c := range counterexamples {
				if refutes, err := c.Refutes(ctx, candidate.Params, counterexampleSamples[s]); err != nil {
					return candidate, err
				} else if refutes {
					candidate.Score += penalty
				}
			}
			return candidate, nil
		})
	}
}

// searchAgainst screens the search's best again, breeds from them on one more island, and returns new sets that no counterexample refutes.
func (r *run) searchAgainst(ctx context.Context, counterexamples []checks.Counterexample, tried []Row, names []string) (unitResult, error) {
	c, generations := r.explorations[0], r.config.Generations/2
	if r.config.Budget > 0 {
		generations = 0 // The time is spent.
	}
	var old []ciphers.Params
	for _, row := range tried {
		old = append(old, row.Params)
	}
	cost := float64(generations*r.config.Population) * childCost * r.stageCost(scoring.Screening)
	r.meter.total += cost
	defer r.meter.step("searching against counterexamples", cost)()
	key := memo.Key{Name: fmt.Sprintf("%s/space=%s/retry/pool=%s/tried=%s/against=%s/population=%d/generations=%d",
		r.scoredScope(), memo.Digest(c.space.Choices), memo.Digest(c.pool), memo.Digest(old), memo.Digest(names), r.config.Population, generations)}
	return r.storedUnit(key, func() (result unitResult, err error) {
		p := island{
			space: c.space, blind: c.strategy == Random, seen: map[space.Key]bool{}, random: rand.New(rand.NewChaCha8(r.scorer.Seed.Derive("retry", uint64(len(names))))),
			score: r.penalised(r.storedScores("retry", time.Time{}, func(scoring.Stage, []Candidate, float64) {}), counterexamples),
		}
		for _, params := range c.pool {
			p.seen[space.KeyOf(params, p.space.Free)] = true
		}
		if err := p.admit(ctx, c.pool, parentCount); err != nil {
			return result, err
		}
		for generation := range generations {
			if err := p.advance(ctx, r.config.Population); err != nil {
				return result, err
			}
			r.meter.within(float64(generation) / float64(generations))
		}
		excluded := func(c Candidate) bool {
			return c.Score > penalty/2 || slices.ContainsFunc(old, func(params ciphers.Params) bool { return slices.Equal(params, c.Params) })
		}
		pool := best(slices.DeleteFunc(p.parents, excluded), refinedPerFinalist*finalistsPerRetry)
		groups := independentGroups(r.scorer.Cipher.Forms)
		crossed := c.strategy == Genetic && len(groups) > 1
		if crossed {
			// The leading finalist, even if refuted, may have the best operators for other forms.
			pool = append(pool, Candidate{Params: old[0]})
		}
		refined, err := p.score.promote(ctx, pool, scoring.Refining)
		if err == nil && crossed {
			refined, err = p.score.recombine(ctx, refined, groups, scoring.Refining)
		}
		return unitResult{Best: best(slices.DeleteFunc(refined, excluded), finalistsPerRetry), Evaluations: p.evaluations}, err
	})
}
