package dataflow

import (
	"fmt"
	"slices"

	"github.com/drtsearch/drtsearch/gen/spec"
)

// loop is a program in lowered form.
type loop struct {
	setup  []*Value
	rounds [][]*Value
	// head holds the carried variables as a pass of the loop finds them, entry as
	// setup leaves them, and exits as each round does.
	head, entry []*Value
	exits       [][]*Value
	// invariants are the leaves that the rounds read and that stay in registers.
	invariants []*Value
	places     []place // of head and then of invariants
	preferred  map[*Value]place
}

func (a *Allocator) lowerLoop(p spec.Program, vars Variables) *loop {
	tuned, live := a.shape, p.Carried()
	l := &loop{preferred: map[*Value]place{}}
	for i := range live {
		if i < tuned.Residents {
			l.places = append(l.places, place{index: i})
		} else {
			l.places = append(l.places, place{inFrame: true, index: i - tuned.Residents})
		}
	}
	run := func(steps []spec.Step) (state []*Value) {
		note := func(x int) {
			if i := slices.Index(live, x); i >= 0 {
				l.preferred[vars[x]] = l.places[i]
			}
		}
		for _, s := range steps {
			vars[s.Target] = Lower(a.m, s.Value, vars)
			note(s.Target)
		}
		for _, x := range live {
			note(x)
			state = append(state, vars[x])
		}
		return state
	}
	l.entry = run(p.Setup)
	l.setup = a.m.Take()
	for _, x := range live {
		vars[x] = &Value{}
	}
	l.head = run(nil)
	for _, steps := range p.Rounds {
		exit := run(steps)
		l.exits = append(l.exits, exit)
		l.rounds = append(l.rounds, append(schedule(a.m.Take(), tuned.Distance), &Value{Op: opKeep, Args: exit}))
	}
	for _, v := range slices.Concat(l.rounds...) {
		for _, arg := range v.Args {
			if arg.Memory != nil && !arg.Unloadable && len(l.places) < tuned.Residents && !slices.Contains(l.invariants, arg) {
				l.invariants = append(l.invariants, arg)
				l.places = append(l.places, place{index: len(l.places)})
			}
		}
	}
	for i, x := range live {
		vars[x] = l.head[i]
	}
	return l
}

// Program emits p for one vector of lanes. If peeled, p's setup includes the first
// of the rounds that the caller asks for. finish lowers what is done with the outputs.
func (a *Allocator) Program(p spec.Program, peeled bool, vars Variables, finish func(outputs []*Value)) {
	l := a.lowerLoop(p, vars)
	a.preferred, a.homeSlots = l.preferred, max(0, len(l.head)-a.shape.Residents)
	a.slots = append(a.slots, make([]*Value, max(0, a.homeSlots-len(a.slots)))...)
	// settle records that the state is in its places, as at the head of the loop.
	settle := func() {
		clear(a.regs)
		clear(a.slots)
		for i, v := range slices.Concat(l.head, l.invariants) {
			if p := l.places[i]; p.inFrame {
				a.slots[p.index] = v
			} else {
				a.regs[p.index] = v
			}
		}
	}
	a.plan(l.setup, l.entry)
	a.run(len(l.setup))
	a.conform(slices.Concat(l.entry, l.invariants), l.places)
	a.m.LoadRounds()
	if peeled {
		a.m.CountDown(true, "finish")
	}

	a.m.Label("rounds")
	settle()
	last := len(l.rounds) - 1
	again := slices.Concat(l.exits[last], l.invariants)
	a.plan(slices.Concat(l.rounds...), again)
	var early []*Allocator
	for i, round := range l.rounds[:last] {
		a.run(len(round) - 1)
		early = append(early, a.clone())
		a.run(1)
		a.m.CountDown(true, fmt.Sprintf("exit%d", i))
	}
	a.run(len(l.rounds[last]))
	a.conform(again, l.places)
	a.m.CountDown(false, "rounds")
	for i, b := range early {
		a.m.Jump("finish")
		a.m.Label(fmt.Sprintf("exit%d", i))
		b.conform(l.exits[i], l.places)
	}

	a.m.Label("finish")
	settle()
	outputs := make([]*Value, len(p.Outputs))
	for i, x := range p.Outputs {
		outputs[i] = vars[x]
	}
	finish(outputs)
	a.Flush()
}
