package dataflow

import (
	"math"
	"slices"
)

// place is a vector register, or a slot of the stack frame.
type place struct {
	inFrame bool
	index   int
}

// Allocator emits straight-line code. When registers run out it evicts the value
// whose next use is furthest away.
type Allocator struct {
	m         Machine
	shape     Shape
	frame     Address // of slot 0
	regs      []*Value
	slots     []*Value
	peakSlots *int // shared with clones
	// homeSlots is the number of slots, from 0, that hold values at the head of the loop.
	homeSlots int
	// preferred is where a value will be wanted; putting it there saves a move.
	preferred map[*Value]place

	code []*Value
	uses map[*Value][]int
	now  int
}

const initialSlots = 64

// NewAllocator returns an allocator that keeps what it evicts from frame onward.
func NewAllocator(m Machine, frame Address) *Allocator {
	return &Allocator{m: m, shape: m.Shape(), frame: frame, peakSlots: new(int), regs: make([]*Value, m.Shape().Registers), slots: make([]*Value, initialSlots)}
}

// FrameEnd is the offset after the last slot, once all code is emitted.
func (a *Allocator) FrameEnd() int { return a.slot(*a.peakSlots).Offset }

func (a *Allocator) slot(i int) Address { return a.frame.Plus(i * a.shape.Bytes) }

// Flush emits the pending code, of which no value is needed later.
func (a *Allocator) Flush() {
	a.plan(a.m.Take(), nil)
	a.run(len(a.code))
}

func (a *Allocator) clone() *Allocator {
	b := *a
	b.regs, b.slots = slices.Clone(a.regs), slices.Clone(a.slots)
	return &b
}

// plan sets the code to emit, and the values needed after it, soonest first.
func (a *Allocator) plan(code, after []*Value) {
	a.code, a.now, a.uses = code, 0, map[*Value][]int{}
	for i, v := range code {
		for _, arg := range v.Args {
			a.uses[arg] = append(a.uses[arg], i)
		}
	}
	for i, v := range after {
		a.uses[v] = append(a.uses[v], len(code)+i)
	}
	a.release()
}

const never = math.MaxInt

func (a *Allocator) nextUse(v *Value, from int) int {
	if i, _ := slices.BinarySearch(a.uses[v], from); i < len(a.uses[v]) {
		return a.uses[v][i]
	}
	return never
}

// release frees the places of values that have no more uses.
func (a *Allocator) release() {
	for _, places := range [][]*Value{a.regs, a.slots} {
		for i, v := range places {
			if v != nil && a.nextUse(v, a.now) == never {
				places[i] = nil
			}
		}
	}
}

func (a *Allocator) inRegister(v *Value) bool { return slices.Contains(a.regs, v) }

// address returns where v is in memory, if it is.
func (a *Allocator) address(v *Value) (Address, bool) {
	if v.Memory != nil {
		return *v.Memory, true
	}
	i := slices.Index(a.slots, v)
	return a.slot(i), i >= 0
}

// direct reports whether an instruction should read v straight from memory.
func (a *Allocator) direct(v *Value) bool {
	return a.shape.ReadsMemory && !a.inRegister(v) && (!v.Broadcast || a.shape.ReadsBroadcast)
}

func (a *Allocator) save(r, slot int) {
	a.slots[slot] = a.regs[r]
	*a.peakSlots = max(*a.peakSlots, slot+1)
	a.m.Save(r, a.slot(slot))
}

// evict empties a register, and saves its value unless memory has it.
func (a *Allocator) evict(r int) {
	v := a.regs[r]
	if _, ok := a.address(v); !ok {
		if preferred := a.preferred[v]; preferred.inFrame && a.slots[preferred.index] == nil {
			a.save(r, preferred.index)
		} else {
			if !slices.Contains(a.slots[a.homeSlots:], nil) {
				a.slots = append(a.slots, nil)
			}
			a.save(r, a.homeSlots+slices.Index(a.slots[a.homeSlots:], nil))
		}
	}
	a.regs[r] = nil
}

// vacancy returns an empty register for v, without evicting a pinned value.
func (a *Allocator) vacancy(v *Value, pinned []*Value) int {
	if preferred, ok := a.preferred[v]; ok && !preferred.inFrame && a.regs[preferred.index] == nil {
		return preferred.index
	}
	victim, furthest := 0, -1
	for r, held := range slices.Backward(a.regs) { // the high registers are nobody's home
		if held == nil {
			return r
		}
		if next := a.nextUse(held, a.now); next > furthest && !slices.Contains(pinned, held) {
			victim, furthest = r, next
		}
	}
	a.evict(victim)
	return victim
}

// copyTo puts v in register r, from wherever it is.
func (a *Allocator) copyTo(r int, v *Value) {
	if mem, _ := a.address(v); a.inRegister(v) {
		a.m.Move(slices.Index(a.regs, v), r)
	} else {
		a.m.Fetch(mem, v.Broadcast, r)
	}
	a.regs[r] = v
}

func (a *Allocator) load(v *Value, pinned []*Value) int {
	if !a.inRegister(v) {
		a.copyTo(a.vacancy(v, pinned), v)
	}
	return slices.Index(a.regs, v)
}

// run emits the next n instructions of the plan.
func (a *Allocator) run(n int) {
	for _, v := range a.code[a.now : a.now+n] {
		switch v.Op {
		case opKeep:
		case opStore:
			a.m.Save(a.load(v.Args[0], nil), *v.Memory)
		default:
			a.compute(v)
			continue
		}
		a.now++
		a.release()
	}
}

// arrange orders the arguments of a commuting instruction: one that is in memory
// goes last, and one that may be overwritten goes first.
func (a *Allocator) arrange(v *Value) []*Value {
	rank := func(arg *Value) int {
		preferred, hasPreference := a.preferred[v]
		switch {
		case a.direct(arg):
			return 3
		case a.nextUse(arg, a.now+1) != never:
			return 2
		case hasPreference && !preferred.inFrame && a.regs[preferred.index] == arg:
			return 0
		}
		return 1
	}
	args := slices.Clone(v.Args)
	if v.Op.Commutes() {
		slices.SortStableFunc(args, func(x, y *Value) int { return rank(x) - rank(y) })
	}
	return args
}

func (a *Allocator) compute(v *Value) {
	args := a.arrange(v)
	var sources []int
	var memory *Value
	for i, arg := range args {
		if at, _ := a.address(arg); i > 0 && i == len(args)-1 && a.direct(arg) {
			memory = &Value{Memory: &at, Broadcast: arg.Broadcast}
		} else {
			sources = append(sources, a.load(arg, args))
		}
	}
	dst := slices.Index(a.regs, args[0])
	if v.Op.InPlace() && a.nextUse(args[0], a.now+1) != never {
		dst = a.vacancy(v, args)
		a.copyTo(dst, args[0])
	}
	// A slot that this instruction reads must not be reused for an eviction before it runs.
	slots := slices.Clone(a.slots)
	a.now++
	a.release()
	if !v.Op.InPlace() {
		copy(a.slots, slots)
		dst = a.vacancy(v, nil)
	}
	a.m.Compute(v, sources, memory, dst)
	a.regs[dst] = v
	a.release()
}

// conform moves each value to its place.
func (a *Allocator) conform(values []*Value, places []place) {
	a.plan(nil, values)
	wanted := make([]*Value, len(a.regs))
	for i, v := range values {
		p := places[i]
		if !p.inFrame {
			wanted[p.index] = v
		} else if held := a.slots[p.index]; held != v {
			if held != nil {
				a.load(held, []*Value{v})
			}
			a.save(a.load(v, []*Value{held}), p.index)
		}
	}
	for r, held := range a.regs {
		if !slices.Contains(wanted, held) {
			a.regs[r] = nil
		}
	}
	for {
		misplaced := func(r int) bool { return wanted[r] != nil && a.regs[r] != wanted[r] }
		r := -1
		for i := range wanted {
			if misplaced(i) && (r < 0 || a.regs[i] == nil) {
				r = i
			}
		}
		if r < 0 {
			return
		}
		if held := a.regs[r]; held != nil { // a cycle
			if spare := slices.Index(a.regs, nil); spare >= 0 {
				a.copyTo(spare, held)
			} else {
				a.evict(r)
			}
		}
		a.copyTo(r, wanted[r])
		for i, held := range a.regs {
			if held == wanted[r] && wanted[i] != held {
				a.regs[i] = nil
			}
		}
	}
}
