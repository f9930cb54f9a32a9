package trail

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/drtsearch/drtsearch/internal/memo"
	"github.com/drtsearch/drtsearch/internal/parallel"
	"github.com/drtsearch/drtsearch/trail/internal/model"
)

// question asks for a trail of at most some weight, with a weight in some range in the first half of its rounds.
type question struct {
	weight int
	half   model.Range
}

const (
	// A weight is cut into at most mostParts questions, once its formula is of splitSize.
	mostParts = 16
	splitSize = 1 << 15
)

func (p *problem) size(s stretch, weight int) float64 {
	if p.Kind == Linear {
		weight *= 2
	}
	return math.Ldexp(float64(p.mostWeight(s))*[]float64{1, math.Sqrt2}[weight%2], weight/2)
}

func (p *problem) affordable(s stretch, weight int) bool {
	return weight*p.mostWeight(s) <= maxCounter && (p.MaxSize == 0 || p.size(s, weight) <= float64(p.MaxSize))
}

func middle(s stretch) int { return (s.first + s.last + 1) / 2 }

// questions together find any trail that is lighter than the best known, the lightest first.
func (r *run) questions(s stretch, k *knowledge) (all []question) {
	for weight := k.least; weight < k.best.Weight() && r.affordable(s, weight); weight++ {
		least, most := r.leastIn(stretch{s.first, middle(s)}, s), weight-r.leastIn(stretch{middle(s), s.last}, s)
		cases, parts := most-least+1, 1
		if middle(s) < s.last && r.size(s, weight) >= splitSize {
			parts = min(cases, mostParts)
		}
		for part := range parts {
			all = append(all, question{weight, model.Range{Least: least + cases*part/parts, Most: least + cases*(part+1)/parts - 1}})
		}
	}
	return all
}

// formulaFor leaves each round only the weight that the bounds of the others allow, as Matsui's search does.
func (r *run) formulaFor(s stretch, q question) *model.Formula {
	least := func(first, last int) int { return r.leastIn(stretch{first, last}, s) }
	var totals []model.Range
	for last := s.first + 1; last <= s.last; last++ {
		total := model.Range{Least: least(s.first, last), Most: q.weight - least(last, s.last)}
		if last <= middle(s) {
			total.Most = min(total.Most, q.half.Most-least(last, middle(s)))
		}
		if last >= middle(s) {
			total.Least = max(total.Least, q.half.Least+least(middle(s), last))
		}
		totals = append(totals, total)
	}
	in, out := r.ends(s)
	f := r.formula(r.roundsOf(s), in, out)
	f.Limit(totals, func(first, last int) int { return least(s.first+first, s.first+last) })
	return f
}

// settle finds the lightest trail through a stretch, or as much of a bound as it can.
func (r *run) settle(ctx context.Context, s stretch) error {
	r.longest = max(r.longest, s.last-s.first)
	k := r.about(s)
	if k.settled || !r.affordable(s, k.least) {
		return nil
	}
	if k.best == nil {
		in, out := r.ends(s)
		path, err := r.answer(ctx, "rounds="+r.key(s)+r.ownCopy(), func() *model.Formula { return r.formula(r.roundsOf(s), in, out) })
		if k.offer(path); path == nil {
			k.settled, k.impossible = err == nil, err == nil
			return ignoreUnanswered(err)
		}
	}
	err := r.ask(ctx, s, k, r.questions(s, k))
	k.settled = k.least == k.best.Weight() && r.affordable(s, k.least)
	return err
}

// ask has the questions answered side by side. It takes the trail of the first that has one, so that the number of jobs changes nothing.
func (r *run) ask(ctx context.Context, s stretch, k *knowledge, questions []question) error {
	var mu sync.Mutex
	refuted, cancels, first := make([]bool, len(questions)), map[int]context.CancelFunc{}, len(questions)
	var found model.Path
	shared := s == stretch{0, r.Rounds} && r.Share != nil
	err := parallel.For(ctx, r.Jobs, len(questions), func(i int) error {
		q := questions[i]
		own, cancel := context.WithCancel(ctx)
		defer cancel()
		mu.Lock()
		skip := i > first || shared && !r.Share(i)
		if cancels[i] = cancel; !skip {
			r.Progress(fmt.Sprintf("asking %s for weight %d in rounds %d to %d", r.solver.Name, q.weight, s.first+1, s.last))
		}
		mu.Unlock()
		if skip {
			return nil
		}
		name := fmt.Sprintf("rounds=%s/weight=%d/half=%d-%d", r.key(s), q.weight, q.half.Least, q.half.Most)
		if !shared {
			name += r.ownCopy()
		}
		path, err := r.answer(own, name, func() *model.Formula { return r.formulaFor(s, q) })
		mu.Lock()
		defer mu.Unlock()
		if refuted[i] = path == nil && err == nil; i > first {
			return nil
		}
		if err = ignoreUnanswered(err); path != nil {
			first, found = i, path
		}
		for later, cancel := range cancels {
			if later > first || err != nil {
				cancel()
			}
		}
		if errors.Is(err, context.Canceled) {
			return ctx.Err() // Otherwise another question has failed, and has the cause.
		}
		return err
	})
	if open := slices.Index(refuted, false); open >= 0 {
		k.least = questions[open].weight
	} else if len(questions) > 0 {
		k.least = questions[len(questions)-1].weight + 1
	}
	k.offer(found)
	return err
}

// ownCopy ends the name of an answer that every shard needs. Each keeps its own, as solvers may find different trails.
func (r *run) ownCopy() string {
	unit := 0
	for r.Share != nil && !r.Share(unit) && unit < math.MaxInt32 {
		unit++
	}
	if unit == 0 {
		return ""
	}
	return fmt.Sprint("/copy=", unit)
}

var errUnanswered = errors.New("the answer is not stored")

func ignoreUnanswered(err error) error {
	if errors.Is(err, errUnanswered) {
		return nil
	}
	return err
}

// answer returns a solution of a formula, or nil if there is none.
func (r *run) answer(ctx context.Context, name string, build func() *model.Formula) (model.Path, error) {
	return memo.Get(r.Store, memo.Key{Name: fmt.Sprintf("trail/%s/%s", r.Kind, name)}, func() (model.Path, error) {
		if r.StoredOnly {
			return nil, errUnanswered
		}
		f := build()
		solution, err := r.solver.Solve(ctx, &f.Formula)
		if solution == nil {
			return nil, err
		}
		return f.Path(solution), nil
	})
}
