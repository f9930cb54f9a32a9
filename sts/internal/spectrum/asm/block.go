package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// isa describes an instruction set.
type isa struct {
	name      string
	bytes     int // in a register
	registers int
}

var (
	avx2   = isa{"AVX2", 32, 16}
	avx512 = isa{"AVX512", 64, 32}
)

func (s isa) register(i int) reg.VecPhysical {
	return reg.Vector.Lookup(reg.Index(i), map[int]reg.Spec{32: reg.S256, 64: reg.S512}[s.bytes]).(reg.VecPhysical)
}

// A value is the result of a step of a block.
type value int

type step struct {
	inputs []value
	// emit receives the inputs' registers. dst may be that of any input that is
	// not used again.
	emit     func(dst reg.Register, in []reg.Register)
	noResult bool
}

// A block is straight-line vector code. It allocates its own registers because
// avo cannot spill, and the larger butterflies do not fit.
type block struct {
	isa
	steps []step
}

func (b *block) compute(emit func(dst reg.Register, in []reg.Register), inputs ...value) value {
	b.steps = append(b.steps, step{inputs: inputs, emit: emit})
	return value(len(b.steps) - 1)
}

func (b *block) use(v value, emit func(reg.Register)) {
	b.steps = append(b.steps, step{[]value{v}, func(_ reg.Register, in []reg.Register) { emit(in[0]) }, true})
}

func (b *block) load(m operand.Mem) value {
	return b.compute(func(dst reg.Register, _ []reg.Register) { build.VMOVUPS(m, dst) })
}

func (b *block) broadcast(m operand.Mem) value {
	return b.compute(func(dst reg.Register, _ []reg.Register) { build.VBROADCASTSS(m, dst) })
}

func (b *block) loadNumber(m operand.Mem) number {
	return newNumber(b.load(m), b.load(m.Offset(planeBytes)))
}

func (b *block) broadcastNumber(m operand.Mem) number {
	return newNumber(b.broadcast(m), b.broadcast(m.Offset(4)))
}

func (b *block) storeNumber(m operand.Mem, z number) {
	b.use(z.re.value, func(r reg.Register) { build.VMOVUPS(r, m) })
	b.use(z.im.value, func(r reg.Register) { build.VMOVUPS(r, m.Offset(planeBytes)) })
}

type instruction func(...operand.Op)

func (b *block) binary(op instruction, x, y value) value {
	return b.compute(func(dst reg.Register, in []reg.Register) { op(in[1], in[0], dst) }, x, y)
}

// fuse emits dst = addend ± x·y, in the form that overwrites the right operand.
func fuse(form132, form231 instruction, dst, addend, x reg.Register, y operand.Op) {
	switch dst {
	case x:
		form132(y, addend, dst)
	case y:
		form132(x, addend, dst)
	default:
		if dst != addend {
			build.VMOVAPS(addend, dst)
		}
		form231(y, x, dst)
	}
}

func (b *block) addScaled(x, y value, c float32) value {
	if c == 1 || c == -1 {
		return b.binary(map[float32]instruction{1: build.VADDPS, -1: build.VSUBPS}[c], x, y)
	}
	form132, form231 := instruction(build.VFMADD132PS), instruction(build.VFMADD231PS)
	if b.isa == avx512 {
		form132 = func(o ...operand.Op) { build.VFMADD132PS_BCST(o...) }
		form231 = func(o ...operand.Op) { build.VFMADD231PS_BCST(o...) }
	}
	return b.compute(func(dst reg.Register, in []reg.Register) {
		fuse(form132, form231, dst, in[0], in[1], constant(math.Float32bits(c)))
	}, x, y)
}

// multiply returns the product of two numbers of scale 1.
func (b *block) multiply(z, w number) number {
	part := func(form132, form231 instruction, first, second value) value {
		return b.compute(func(dst reg.Register, in []reg.Register) {
			fuse(form132, form231, dst, in[0], in[1], in[2])
		}, b.binary(build.VMULPS, z.re.value, first), z.im.value, second)
	}
	return newNumber(part(build.VFNMADD132PS, build.VFNMADD231PS, w.re.value, w.im.value),
		part(build.VFMADD132PS, build.VFMADD231PS, w.im.value, w.re.value))
}

var constants = map[uint32]operand.Mem{}

// constant returns 32 bytes filled with a 32-bit pattern.
func constant(pattern uint32) operand.Mem {
	if _, ok := constants[pattern]; !ok {
		constants[pattern] = build.GLOBL(fmt.Sprintf("c%08x", pattern), attr.RODATA|attr.NOPTR)
		for i := range 4 {
			build.DATA(8*i, operand.U64(uint64(pattern)<<32|uint64(pattern)))
		}
	}
	return constants[pattern]
}

// flush emits the steps on the first count registers. When they run out, it
// spills the value whose next use is farthest off (Belady's rule).
func (b *block) flush(count int, spillSlot func() operand.Mem) {
	const empty = value(-1)
	held := slices.Repeat([]value{empty}, count)
	spilled := map[value]operand.Mem{}
	nextUse := func(v value, from int) int {
		if i := slices.IndexFunc(b.steps[from:], func(s step) bool { return slices.Contains(s.inputs, v) }); i >= 0 {
			return i
		}
		return math.MaxInt
	}
	vacate := func(now int) int {
		best := 0
		for r, v := range held {
			if nextUse(v, now) > nextUse(held[best], now) {
				best = r
			}
		}
		if _, saved := spilled[held[best]]; !saved && nextUse(held[best], now) != math.MaxInt {
			spilled[held[best]] = spillSlot()
			build.VMOVUPS(b.register(best), spilled[held[best]])
		}
		return best
	}
	for now, s := range b.steps {
		in, dst := make([]reg.Register, len(s.inputs)), -1
		for i, v := range s.inputs {
			r := slices.Index(held, v)
			if r < 0 {
				r = vacate(now)
				held[r] = v
				build.VMOVUPS(spilled[v], b.register(r))
			}
			in[i] = b.register(r)
			if dst < 0 && nextUse(v, now+1) == math.MaxInt {
				dst = r
			}
		}
		if s.noResult {
			s.emit(nil, in)
			continue
		}
		if dst < 0 {
			dst = vacate(now)
		}
		held[dst] = value(now)
		s.emit(b.register(dst), in)
	}
	b.steps = nil
}
