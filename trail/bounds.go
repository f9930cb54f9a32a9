package trail

import (
	"context"
	"fmt"
	"slices"

	"github.com/drtsearch/drtsearch/internal/memo"
	"github.com/drtsearch/drtsearch/trail/internal/model"
)

// knowledge is what is known of the trails through a stretch, and through every other with the same key.
type knowledge struct {
	least int
	best  model.Path
	// settled is set if best weighs least, or the stretch is impossible.
	settled, impossible bool
}

func (k *knowledge) offer(path model.Path) {
	if path != nil && (k.best == nil || path.Weight() < k.best.Weight()) {
		k.best = path
	}
}

func (r *run) key(s stretch) string {
	var parts []string
	for _, round := range r.roundsOf(s) {
		parts = append(parts, round.ID)
	}
	in, out := r.ends(s)
	return memo.Digest(append(parts, fmt.Sprint(in, out)))
}

// about returns what is known of a stretch, with all that follows from the others without a solver.
func (r *run) about(s stretch) *knowledge {
	key := r.key(s)
	if r.known[key] == nil {
		r.known[key] = &knowledge{}
		r.guess(s, r.known[key])
	}
	k := r.known[key]
	if !k.settled {
		k.least = max(k.least, r.sumOfParts(s))
	}
	return k
}

// testLossless asks whether a round can turn a difference into none, or, going backward, a mask.
func (r *run) testLossless(ctx context.Context, round *model.Round) error {
	if _, tested := r.lossless[round.ID]; tested {
		return nil
	}
	in, out := []uint64(nil), make([]uint64, len(r.state))
	if r.Kind == Linear {
		in, out = out, in
	}
	path, err := r.answer(ctx, fmt.Sprintf("vanishing=%s%s", round.ID, r.ownCopy()), func() *model.Formula { return r.formula([]*model.Round{round}, in, out) })
	r.lossless[round.ID] = path == nil && err == nil
	return ignoreUnanswered(err)
}

// bounds reports whether every trail through whole is one through part too, which it is not if it can be zero there.
func (r *run) bounds(part, whole stretch) bool {
	between := stretch{whole.first, part.first}
	if r.Kind == Linear {
		between = stretch{part.last, whole.last}
	}
	for i := between.first; i < between.last; i++ {
		if !r.lossless[r.round(i).ID] {
			return false
		}
	}
	return true
}

// leastIn is the least that a trail through whole is known to weigh in part.
func (r *run) leastIn(part, whole stretch) int {
	if part.first < part.last && r.bounds(part, whole) {
		if k := r.known[r.key(part)]; k != nil {
			return k.least
		}
	}
	return 0
}

// sumOfParts is the best bound that comes from cutting a stretch into shorter ones.
func (r *run) sumOfParts(s stretch) int {
	upTo := make([]int, s.last+1)
	for last := s.first + 1; last <= s.last; last++ {
		upTo[last] = upTo[last-1]
		for first := max(s.first, last-r.longest); first < last; first++ {
			upTo[last] = max(upTo[last], upTo[first]+r.leastIn(stretch{first, last}, s))
		}
	}
	return upTo[s.last]
}

// guess offers trails that need no solver: those of shorter stretches, and single bits, carried on in the simplest way.
func (r *run) guess(s stretch, k *knowledge) {
	rounds := r.roundsOf(s)
	start, goal := r.ends(s)
	words := rounds[0].Inputs()
	// Masks are carried backward. Here a path is in the order in which it grows.
	step, tip, inOrder := (*model.Round).Forward, func(p model.Passage) []uint64 { return p.Out }, func(model.Path) {}
	if r.Kind == Linear {
		slices.Reverse(rounds)
		start, goal, words = goal, start, len(r.state)
		step, tip, inOrder = (*model.Round).Backward, func(p model.Passage) []uint64 { return p.In }, slices.Reverse
	}
	grow := func(path model.Path) {
		for len(path) < len(rounds) && (k.best == nil || path.Weight() < k.best.Weight()) {
			path = append(path, step(rounds[len(path)], tip(path[len(path)-1])))
		}
		if len(path) == len(rounds) && (goal == nil || slices.Equal(tip(path[len(path)-1]), goal)) {
			inOrder(path)
			k.offer(path)
		}
	}
	for length := len(rounds) - 1; length > 0; length-- {
		part := stretch{s.first, s.first + length}
		if r.Kind == Linear {
			part = stretch{s.last - length, s.last}
		}
		if shorter := r.known[r.key(part)]; shorter != nil && shorter.best != nil {
			path := slices.Clone(shorter.best)
			inOrder(path)
			grow(path)
		}
	}
	if start != nil {
		grow(model.Path{step(rounds[0], start)})
		return
	}
	for bit := range words * int(r.cipher.Width) {
		start = make([]uint64, words)
		start[bit%words] = 1 << (bit / words)
		grow(model.Path{step(rounds[0], start)})
	}
}
