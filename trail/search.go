package trail

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"slices"

	"github.com/drtsearch/drtsearch/trail/internal/model"
	"github.com/drtsearch/drtsearch/trail/internal/sat"
)

// run is the state of one Search.
type run struct {
	*problem
	Options
	solver sat.Solver
	known  map[string]*knowledge
	// longest is the most rounds for which the solver was asked.
	longest int
	// lossless has the IDs of the rounds in which it is proven that no trail vanishes.
	lossless map[string]bool
}

// Validate returns an error if there is no such solver, or the budget is negative.
func (o Options) Validate() error {
	if o.Budget < 0 {
		return errors.New("the time budget must not be negative")
	}
	_, err := sat.Find(o.Solver)
	return err
}

// Search settles one round after another. A budget or size that ends it early is no error: the report says what is proven.
// If ctx ends or the solver fails, the report comes with the error, unless the settings or the solver were of no use at all.
func (t *Target) Search(ctx context.Context, s Settings, o Options) (Report, error) {
	p, err := t.newProblem(s)
	if err != nil {
		return Report{}, err
	}
	r := &run{problem: p, Options: o, known: map[string]*knowledge{}, lossless: map[string]bool{}}
	if r.Jobs < 1 {
		r.Jobs = runtime.GOMAXPROCS(0)
	}
	if r.Progress == nil {
		r.Progress = func(string) {}
	}
	if r.solver, err = sat.Find(o.Solver); err != nil {
		return Report{}, err
	}
	solving, stop := ctx, func() {}
	if o.Budget > 0 {
		solving, stop = context.WithTimeout(ctx, o.Budget)
	}
	defer stop()
	if !o.StoredOnly {
		if err := r.solver.Try(solving); err != nil && solving.Err() == nil {
			return Report{}, err
		}
	}
	reached, err := r.settleRounds(solving)
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		err = nil
	}
	report, unchecked := r.report(cmp.Or(s.Rounds, reached))
	if unchecked != nil {
		return Report{}, unchecked
	}
	if err == nil && o.Share == nil {
		err = r.measureAll(ctx, report.Rounds)
	}
	return report, err
}

// settleRounds returns the last round that it began. For each, it first settles the shorter stretches that end there, as their bounds speed it up.
func (r *run) settleRounds(ctx context.Context) (reached int, err error) {
	for i := range min(len(r.rounds)+1, r.form.MaxRounds) {
		if err := r.testLossless(ctx, r.round(i)); err != nil {
			return 1, err
		}
	}
	for reached < cmp.Or(r.Rounds, r.form.MaxRounds) {
		reached++
		whole := stretch{0, reached}
		for first := reached - 1; first >= 0; first-- {
			if part := (stretch{first, reached}); r.bounds(part, whole) {
				if err := r.settle(ctx, part); err != nil {
					return reached, err
				}
			}
		}
		if !r.about(whole).settled {
			break
		}
	}
	return reached, nil
}

// fullRounds is 0 for a cipher that has no standard count.
func (t *Target) fullRounds() int { return min(t.cipher.Rounds, t.form.MaxRounds) }

// report checks each trail on the way.
func (r *run) report(rounds int) (Report, error) {
	report := Report{InputWords: r.inputWords(r.Settings), StateWords: r.state, Longer: []Bound{}}
	report.HasSetup = r.startsChosen() && len(r.form.Program.Setup) > 0
	report.Bitwise = slices.ContainsFunc(r.rounds, (*model.Round).HasConjunction) || r.round(0).HasConjunction()
	for last := 1; last <= rounds; last++ {
		k := r.about(stretch{0, last})
		round := Round{Bound: Bound{last, k.least}, Impossible: k.impossible}
		if k.best != nil {
			round.Trail, round.Weight = r.trailOf(k.best), new(k.best.Weight())
			round.Optimal = *round.Weight == k.least && (k.settled || r.MaxSize == 0)
			if err := r.verify(round); err != nil {
				return Report{}, err
			}
		}
		report.Rounds = append(report.Rounds, round)
	}
	for last := rounds + 1; last <= r.fullRounds() && r.out == nil; last++ {
		report.Longer = append(report.Longer, Bound{last, r.sumOfParts(stretch{0, last})})
	}
	return report, nil
}

func (r *run) trailOf(path model.Path) *Trail {
	words := func(values []uint64) (words []Word) {
		for _, x := range values {
			words = append(words, Word(x))
		}
		return words
	}
	t := &Trail{Input: words(path[0].In)}
	for i, passage := range path {
		step := Step{State: words(passage.Out), Weight: passage.Weight, Operations: []Operation{}}
		for j, g := range passage.Gates {
			if g != (model.Gate{}) {
				step.Operations = append(step.Operations, Operation{r.round(i).Gates[j], Word(g.A), Word(g.B), Word(g.Result)})
			}
		}
		t.Steps = append(t.Steps, step)
	}
	return t
}
