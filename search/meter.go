package search

import (
	"sync"

	"github.com/drtsearch/drtsearch/search/internal/scoring"
)

// meter turns steps of known relative cost into one fraction for Options.Progress.
type meter struct {
	mu          sync.Mutex
	report      func(activity string, fraction float64)
	total, done float64
	shown       float64 // never falls
	activity    string
	current     float64 // the cost of the step under way
}

// step starts a step, and returns the function that ends it.
func (m *meter) step(activity string, cost float64) (end func()) {
	m.activity, m.current = activity, cost
	m.within(0)
	return func() { m.add(activity, cost) }
}

// within reports a fraction of the step under way.
func (m *meter) within(fraction float64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.show(m.activity, m.done+fraction*m.current)
}

// between returns the function that reports a fraction of one stretch of the step under way.
func (m *meter) between(from, to float64) func(fraction float64) {
	return func(fraction float64) { m.within(from + min(fraction, 1)*(to-from)) }
}

// add counts finished work. It is safe for concurrent use.
func (m *meter) add(activity string, cost float64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.done += cost
	m.show(activity, m.done)
}

func (m *meter) show(activity string, done float64) {
	if m.shown = max(m.shown, done); m.report != nil {
		m.report(activity, min(1, m.shown/m.total))
	}
}

// Costs below are rough, in samples of one form: they only pace the estimate of the time left.
const (
	childCost  = 2 // in screenings, with its share of the whole fitness
	checksCost = 1 << 19
	attackCost = 1 << 20
)

func (r *run) stageCost(s scoring.Stage) (cost float64) {
	for _, t := range r.scorer.Targets {
		cost += t.Cost(s)
	}
	return cost
}

func (r *run) explorationCost(c *exploration) float64 {
	if c.strategy == Exhaustive {
		return float64(c.space.Size()) * r.stageCost(scoring.Screening)
	}
	return float64(r.config.candidates()) * childCost * r.stageCost(scoring.Screening)
}

func (r *run) refiningCost(c *exploration, finalists int) float64 {
	cost := float64(refinedCount(c, finalists)) * r.stageCost(scoring.Refining)
	if c.strategy == Exhaustive {
		cost += float64(r.scoredCount(c)) * r.stageCost(scoring.Scoring)
	}
	return cost
}

func (r *run) profileCost() float64 { return 2 * float64(r.config.Samples) }

func (r *run) checkingCost() float64 {
	if !r.config.Checks {
		return 0
	}
	return checksCost * float64(len(r.scorer.Targets))
}

func (r *run) rowCost() float64 {
	cost := r.profileCost()
	if r.config.Attacks {
		cost += attackCost
	}
	return cost*float64(len(r.scorer.Targets)) + r.checkingCost()
}
