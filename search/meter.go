package search

import "sync"

// meter turns steps of known relative cost into one fraction for Options.Progress.
type meter struct {
	mu          sync.Mutex
	report      func(activity string, fraction float64)
	total, done float64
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

// add counts finished work. It is safe for concurrent use.
func (m *meter) add(activity string, cost float64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.done += cost
	m.show(activity, m.done)
}

func (m *meter) show(activity string, done float64) {
	if m.report != nil {
		m.report(activity, min(1, done/m.total))
	}
}

// Costs below are rough, in samples of one form: they only pace the estimate of the time left.
const (
	childCost  = 2 // in screenings, with its share of the whole fitness
	checksCost = 1 << 20
)

func (r *run) stageCost(s stage) (cost float64) {
	for _, t := range r.targets {
		cost += float64(efforts[s].samples) * (0.5*float64(t.boost) + 1)
	}
	return cost
}

func (r *run) campaignCost(c *campaign) float64 {
	if c.strategy == Exhaustive {
		return float64(c.space.size()) * r.stageCost(screening)
	}
	return float64(r.config.Islands*r.config.Population*r.config.Generations) * childCost * r.stageCost(screening)
}

func (r *run) refiningCost(c *campaign, finalists int) float64 {
	cost := float64(refinedCount(c, finalists)) * r.stageCost(refining)
	if c.strategy == Exhaustive {
		cost += sweepScored * r.stageCost(scoring)
	}
	return cost
}

func (r *run) rowCost() float64 {
	cost := 2 * float64(r.config.Samples)
	if r.config.Checks {
		cost += checksCost
	}
	return cost * float64(len(r.targets))
}
