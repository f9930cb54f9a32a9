package vector

import (
	"math"
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// place is a vector register, or a slot of the stack frame.
type place struct {
	inFrame bool
	index   int
}

// allocator emits straight-line code. When registers run out it evicts the value
// whose next use is furthest away.
type allocator struct {
	k         *kernel
	frame     operand.Mem // of slot 0
	regs      []*value
	slots     []*value
	peakSlots *int // shared with clones
	// homeSlots is the number of slots, from 0, that hold values at the head of the loop.
	homeSlots int
	// preferred is where a value will be wanted; putting it there saves a move.
	preferred map[*value]place

	code []*value
	uses map[*value][]int
	now  int
}

const initialSlots = 64

// newAllocator returns an allocator whose slots follow the reserved bytes of an aligned frame.
func (k *kernel) newAllocator(reserved int) *allocator {
	return &allocator{
		k: k, frame: at(k.alignedFrame(), reserved), peakSlots: new(int),
		regs: make([]*value, k.tuning().registers), slots: make([]*value, initialSlots),
	}
}

// claimFrame sets the size of the frame, once all code is emitted.
func (a *allocator) claimFrame() { a.k.AllocLocal(64 + a.slot(*a.peakSlots).Disp) }

func (a *allocator) slot(i int) operand.Mem { return a.frame.Offset(i * a.k.width()) }

// flush emits the pending code, of which no value is needed later.
func (a *allocator) flush() {
	a.plan(a.k.take(), nil)
	a.run(len(a.code))
}

func (a *allocator) clone() *allocator {
	b := *a
	b.regs, b.slots = slices.Clone(a.regs), slices.Clone(a.slots)
	return &b
}

// plan sets the code to emit, and the values needed after it, soonest first.
func (a *allocator) plan(code, after []*value) {
	a.code, a.now, a.uses = code, 0, map[*value][]int{}
	for i, v := range code {
		for _, arg := range v.args {
			a.uses[arg] = append(a.uses[arg], i)
		}
	}
	for i, v := range after {
		a.uses[v] = append(a.uses[v], len(code)+i)
	}
	a.release()
}

const never = math.MaxInt

func (a *allocator) nextUse(v *value, from int) int {
	if i, _ := slices.BinarySearch(a.uses[v], from); i < len(a.uses[v]) {
		return a.uses[v][i]
	}
	return never
}

// release frees the places of values that have no more uses.
func (a *allocator) release() {
	for _, places := range [][]*value{a.regs, a.slots} {
		for i, v := range places {
			if v != nil && a.nextUse(v, a.now) == never {
				places[i] = nil
			}
		}
	}
}

func (a *allocator) register(i int) operand.Op {
	size := reg.S256
	if a.k.evex {
		size = reg.S512
	}
	return reg.LookupPhysical(reg.KindVector, reg.Index(i), size)
}

func (a *allocator) inRegister(v *value) bool { return slices.Contains(a.regs, v) }

// address returns where v is in memory, if it is.
func (a *allocator) address(v *value) (operand.Mem, bool) {
	if v.mem != nil {
		return *v.mem, true
	}
	i := slices.Index(a.slots, v)
	return a.slot(i), i >= 0
}

// direct reports whether an instruction should read v straight from memory.
func (a *allocator) direct(v *value) bool { return !a.inRegister(v) && (!v.broadcast || a.k.evex) }

func (a *allocator) save(r, slot int) {
	a.slots[slot] = a.regs[r]
	*a.peakSlots = max(*a.peakSlots, slot+1)
	a.k.move(a.register(r), a.slot(slot))
}

// evict empties a register, and saves its value unless memory has it.
func (a *allocator) evict(r int) {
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
func (a *allocator) vacancy(v *value, pinned []*value) int {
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
func (a *allocator) copyTo(r int, v *value) {
	mem, _ := a.address(v)
	switch {
	case a.inRegister(v):
		a.k.move(a.register(slices.Index(a.regs, v)), a.register(r))
	case v.broadcast:
		a.k.VPBROADCASTD(mem, a.register(r))
	default:
		a.k.move(mem, a.register(r))
	}
	a.regs[r] = v
}

func (a *allocator) load(v *value, pinned []*value) int {
	if !a.inRegister(v) {
		a.copyTo(a.vacancy(v, pinned), v)
	}
	return slices.Index(a.regs, v)
}

// run emits the next n instructions of the plan.
func (a *allocator) run(n int) {
	for _, v := range a.code[a.now : a.now+n] {
		switch v.op {
		case opKeep:
		case opStore:
			a.k.move(a.register(a.load(v.args[0], nil)), *v.mem)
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
func (a *allocator) arrange(v *value) []*value {
	rank := func(arg *value) int {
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
	args := slices.Clone(v.args)
	if v.op.commutes {
		slices.SortStableFunc(args, func(x, y *value) int { return rank(x) - rank(y) })
	}
	return args
}

func (a *allocator) compute(v *value) {
	args := a.arrange(v)
	sources, broadcast := make([]operand.Op, len(args)), false
	for i, arg := range args {
		if i > 0 && i == len(args)-1 && a.direct(arg) {
			sources[i], _ = a.address(arg)
			broadcast = arg.broadcast
		} else {
			sources[i] = a.register(a.load(arg, args))
		}
	}
	dst := slices.Index(a.regs, args[0])
	if v.op == opXor3 {
		sources = sources[1:]
		if a.nextUse(args[0], a.now+1) != never {
			dst = a.vacancy(v, args)
			a.copyTo(dst, args[0])
		}
	}
	// A slot that this instruction reads must not be reused for an eviction before it runs.
	slots := slices.Clone(a.slots)
	a.now++
	a.release()
	if v.op != opXor3 {
		copy(a.slots, slots)
		dst = a.vacancy(v, nil)
	}
	a.k.emit(v, sources, broadcast, a.register(dst))
	a.regs[dst] = v
	a.release()
}

// conform moves each value to its place.
func (a *allocator) conform(values []*value, places []place) {
	a.plan(nil, values)
	wanted := make([]*value, len(a.regs))
	for i, v := range values {
		p := places[i]
		if !p.inFrame {
			wanted[p.index] = v
		} else if held := a.slots[p.index]; held != v {
			if held != nil {
				a.load(held, []*value{v})
			}
			a.save(a.load(v, []*value{held}), p.index)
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
