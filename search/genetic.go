package search

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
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
	space   space
	judge   judge
	random  *rand.Rand
	blind   bool // draw children at random: the baseline that evolution must beat
	seen    map[genes]bool
	parents []Candidate // best first, by their whole fitness
}

// advance adds one generation of up to n new candidates.
func (p *island) advance(ctx context.Context, n int) error {
	var children []ciphers.Params
	for attempt := 0; len(children) < n && attempt < n*attemptsPerChild && !p.exhausted(); attempt++ {
		child := p.breed()
		if key := genesOf(child, p.space.free); !p.seen[key] {
			p.seen[key], children = true, append(children, child)
		}
	}
	scored, err := p.judge(ctx, children, screening)
	if err != nil {
		return err
	}
	promising := best(scored, max((n+promotedShare-1)/promotedShare, parentCount-len(p.parents)))
	promoted, err := p.judge.promote(ctx, promising, scoring)
	if err != nil {
		return err
	}
	p.parents = best(append(promoted, p.parents...), parentCount)
	return nil
}

func (p *island) exhausted() bool { return uint64(len(p.seen)) == p.space.size() }

func (p *island) breed() ciphers.Params {
	if p.blind || len(p.parents) == 0 {
		return p.space.draw(p.random)
	}
	child := slices.Clone(p.pickParent())
	if p.random.Float64() < crossoverRate {
		mate := p.pickParent()
		for _, site := range p.space.free {
			if p.random.IntN(2) == 0 {
				child[site] = mate[site]
			}
		}
	}
	p.space.order(child)
	// Mutate only until the child is new: a step stays as small as the explored ground allows.
	for range p.space.free {
		if !p.seen[genesOf(child, p.space.free)] {
			break
		}
		site := p.space.free[p.random.IntN(len(p.space.free))]
		child[site] = p.space.choices[site][p.random.IntN(len(p.space.choices[site]))]
		p.space.order(child)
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
