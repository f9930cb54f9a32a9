package vector

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/internal/golang"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/cpu"
)

// tuning holds what was found by benchmark for one back end.
type tuning struct {
	registers int
	residents int // registers that hold values at the head of the loop
	distance  int // see schedule
}

func (k *kernel) tuning() tuning {
	if k.evex {
		return tuning{registers: 32, residents: 25, distance: 6}
	}
	return tuning{registers: 16, residents: 15, distance: 4}
}

// carried lists the variables that live from round to round, in order of first use.
func carried(p spec.Program) []int {
	var live []int
	written := map[int]bool{}
	add := func(x int) {
		if !slices.Contains(live, x) {
			live = append(live, x)
		}
	}
	for _, s := range slices.Concat(p.Rounds...) {
		for _, x := range s.Value.Numbers(spec.KindVar) {
			if !written[x] {
				add(x)
			}
		}
		written[s.Target] = true
	}
	for _, x := range p.Outputs {
		add(x)
	}
	return live
}

// loop is a program in lowered form.
type loop struct {
	setup  []*value
	rounds [][]*value
	// head holds the carried variables as a pass of the loop finds them, entry as
	// setup leaves them, and exits as each round does.
	head, entry []*value
	exits       [][]*value
	// invariants are the leaves that the rounds read and that stay in registers.
	invariants []*value
	places     []place // of head and then of invariants
	preferred  map[*value]place
}

func (k *kernel) lowerLoop(p spec.Program, vars variables) *loop {
	tuned, live := k.tuning(), carried(p)
	l := &loop{preferred: map[*value]place{}}
	for i := range live {
		if i < tuned.residents {
			l.places = append(l.places, place{index: i})
		} else {
			l.places = append(l.places, place{inFrame: true, index: i - tuned.residents})
		}
	}
	run := func(steps []spec.Step) (state []*value) {
		note := func(x int) {
			if i := slices.Index(live, x); i >= 0 {
				l.preferred[vars[x]] = l.places[i]
			}
		}
		for _, s := range steps {
			vars[s.Target] = k.lower(s.Value, vars)
			note(s.Target)
		}
		for _, x := range live {
			note(x)
			state = append(state, vars[x])
		}
		return state
	}
	l.entry = run(p.Setup)
	l.setup = k.take()
	for _, x := range live {
		vars[x] = &value{}
	}
	l.head = run(nil)
	for _, steps := range p.Rounds {
		exit := run(steps)
		l.exits = append(l.exits, exit)
		l.rounds = append(l.rounds, append(schedule(k.take(), tuned.distance), &value{op: opKeep, args: exit}))
	}
	for _, v := range slices.Concat(l.rounds...) {
		for _, arg := range v.args {
			if arg.mem != nil && len(l.places) < tuned.residents && !slices.Contains(l.invariants, arg) {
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

// program emits p for one vector of lanes. If peeled, p's setup includes the first
// of the rounds that the caller asks for. finish lowers what is done with the outputs.
func (a *allocator) program(p spec.Program, peeled bool, vars variables, finish func(outputs []*value)) {
	k := a.k
	l := k.lowerLoop(p, vars)
	a.preferred, a.homeSlots = l.preferred, max(0, len(l.head)-k.tuning().residents)
	a.slots = append(a.slots, make([]*value, max(0, a.homeSlots-len(a.slots)))...)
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
	left := k.Load(k.Param("rounds"), k.GP64())
	if peeled {
		k.DECQ(left)
		k.JZ(operand.LabelRef("finish"))
	}

	k.Label("rounds")
	settle()
	last := len(l.rounds) - 1
	again := slices.Concat(l.exits[last], l.invariants)
	a.plan(slices.Concat(l.rounds...), again)
	var early []*allocator
	for i, round := range l.rounds[:last] {
		a.run(len(round) - 1)
		early = append(early, a.clone())
		a.run(1)
		k.DECQ(left)
		k.JZ(operand.LabelRef(fmt.Sprintf("exit%d", i)))
	}
	a.run(len(l.rounds[last]))
	a.conform(again, l.places)
	k.DECQ(left)
	k.JNZ(operand.LabelRef("rounds"))
	for i, b := range early {
		k.JMP(operand.LabelRef("finish"))
		k.Label(fmt.Sprintf("exit%d", i))
		b.conform(l.exits[i], l.places)
	}

	k.Label("finish")
	settle()
	outputs := make([]*value, len(p.Outputs))
	for i, x := range p.Outputs {
		outputs[i] = vars[x]
	}
	finish(outputs)
	a.flush()
}

// Form adds the kernel that runs p on one or more batches of 16 lanes.
func (f *File) Form(name string, p spec.Program, t Target) {
	k := f.kernel(name, golang.FormSignature, t)
	flip := k.base("flip")
	k.batches(p, k.sourceEnd(6), func(i int, word *value) *value { return k.xor(word, k.leaf(at(flip, 4*i), true)) })
}

// BatchLevel returns the back end whose kernel serves a CPU of the given level. Words under 32 bits would need more of AVX-512 than its foundation.
func BatchLevel(width drt.Width, level cpu.Level) cpu.Level {
	if width < 32 {
		return min(level, cpu.AVX2)
	}
	return level
}

// Batch adds the kernel that runs p on one or more batches, in which each word fills 64 bytes at its own size.
func (f *File) Batch(name string, p spec.Program, t Target) {
	k := f.kernel(name, golang.BatchSignature(p.Bits()), t)
	k.word = p.Bits()
	k.batches(p, k.sourceEnd(uint8(bits.TrailingZeros8(uint8(k.word/8)))), func(_ int, word *value) *value { return word })
}

func (k *kernel) batches(p spec.Program, end reg.Register, input func(i int, word *value) *value) {
	const wordBytes = golang.RowBytes
	half := k.GP64()
	a := k.newAllocator(0)
	if !k.evex {
		k.XORQ(half, half)
	}
	k.Label("batch")
	inputs := variables{}
	for i := range p.Inputs {
		inputs[i] = input(i, k.leaf(at(k.src, i*wordBytes), false))
	}
	a.program(p, false, inputs, func(outputs []*value) {
		for i, v := range outputs {
			k.store(v, at(k.dst, i*wordBytes))
		}
	})
	done := 0
	if !k.evex {
		k.Comment("A batch is two vectors wide.")
		k.ADDQ(operand.U8(32), k.dst)
		k.ADDQ(operand.U8(32), k.src)
		k.XORQ(operand.U8(1), half)
		k.JNZ(operand.LabelRef("batch"))
		done = wordBytes
	}
	k.advance(len(p.Outputs)*wordBytes-done, p.Inputs*wordBytes-done, end, "batch")
	a.claimFrame()
	k.VZEROUPPER()
	k.RET()
}
