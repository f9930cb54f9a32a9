package search

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/search/internal/scoring"
	"github.com/drtsearch/drtsearch/search/internal/space"
)

const (
	parentCount = 24
	// Of each generation, one in promotedShare gets the whole fitness, and so a chance to breed.
	promotedShare  = 8
	tournamentSize = 2
	crossoverRate  = 0.5
	// attemptsPerChild ends a generation early when a small space has run out of new sets.
	attemptsPerChild = 200
)

// island is one population. Parents are the best of all generations so far
// (elitism), and no set is ever born twice.
type island struct {
	space       space.Space
	score       scoreFunc
	random      *rand.Rand
	blind       bool // draw children at random: the baseline that evolution must beat
	seen        map[space.Key]bool
	evaluations uint64      // children screened
	parents     []Candidate // best first, by their whole fitness
}

// advance adds one generation of up to n new candidates.
func (p *island) advance(ctx context.Context, n int) error {
	var children []ciphers.Params
	for attempt := 0; len(children) < n && attempt < n*attemptsPerChild && !p.exhausted(); attempt++ {
		child := p.breed()
		if key := space.KeyOf(child, p.space.Free); !p.seen[key] {
			p.seen[key], children = true, append(children, child)
		}
	}
	return p.admit(ctx, children, max((n+promotedShare-1)/promotedShare, parentCount-len(p.parents)))
}

// admit screens the sets, and lets so many of them compete to be parents.
func (p *island) admit(ctx context.Context, sets []ciphers.Params, promising int) error {
	scored, err := p.score(ctx, sets, scoring.Screening)
	if err != nil {
		return err
	}
	p.evaluations += uint64(len(scored))
	promoted, err := p.score.promote(ctx, best(scored, promising), scoring.Scoring)
	if err != nil {
		return err
	}
	p.parents = best(append(promoted, p.parents...), parentCount)
	return nil
}

func (p *island) exhausted() bool { return uint64(len(p.seen)) == p.space.Ciphers() }

func (p *island) breed() ciphers.Params {
	if p.blind || len(p.parents) == 0 {
		return p.space.Draw(p.random)
	}
	child := slices.Clone(p.pickParent())
	if p.random.Float64() < crossoverRate {
		mate := p.pickParent()
		for _, site := range p.space.Free {
			if p.random.IntN(2) == 0 {
				child[site] = mate[site]
			}
		}
	}
	p.space.Order(child)
	// Mutate only until the child is new: a step stays as small as the sets already seen allow.
	for range p.space.Free {
		if !p.seen[space.KeyOf(child, p.space.Free)] {
			break
		}
		site := p.space.Free[p.random.IntN(len(p.space.Free))]
		child[site] = p.space.Choices[site][p.random.IntN(len(p.space.Choices[site]))]
		p.space.Order(child)
	}
	return child
}

// pickParent holds a tournament. Parents are sorted, so the lowest index wins.
func (p *island) pickParent() ciphers.Params {
	winner := len(p.parents)
	for range tournamentSize {
		winner = min(winner, p.random.IntN(len(p.parents)))
	}
	return p.parents[winner].Params
}
