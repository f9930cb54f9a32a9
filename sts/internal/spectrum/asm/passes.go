package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func argument(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

func advance(pointer reg.Register, bytes int) { build.ADDQ(operand.I32(bytes), pointer) }

func repeat(body func()) {
	count := argument("count")
	build.Label("loop")
	body()
	build.DECQ(count)
	build.JNZ(operand.LabelRef("loop"))
}

func finish() {
	build.VZEROUPPER()
	build.RET()
}

// A pass is the loop of a kernel over whole vectors.
type pass struct {
	block
	reserved int // registers, counted from the last, that the block may not use
	// moves lists the pointers that step on after each round.
	moves []move
}

type move struct {
	pointer reg.Register
	// half is the step from the low eight lanes to the high eight, for AVX2.
	half, whole int
}

func newPass(set isa) *pass { return &pass{block: block{isa: set}} }

func (p *pass) pointer(name string, half, whole int) reg.Register {
	r := argument(name)
	p.moves = append(p.moves, move{r, half, whole})
	return r
}

func (p *pass) reserve() reg.Register {
	p.reserved++
	return p.register(p.registers - p.reserved)
}

// run repeats the steps recorded so far. AVX2 goes round twice for each vector.
func (p *pass) run() {
	const spillSlots = 40
	stack, used := build.GP64(), 0
	build.LEAQ(build.AllocLocal((spillSlots+1)*p.bytes).Offset(p.bytes-1), stack)
	build.ANDQ(operand.I8(-p.bytes), stack)
	repeat(func() {
		halves := build.GP64()
		if p.isa == avx2 {
			build.MOVQ(operand.U32(2), halves)
			build.Label("half")
		}
		p.flush(p.registers-p.reserved, func() operand.Mem {
			if used++; used > spillSlots {
				panic("out of spill slots")
			}
			return at(stack, (used-1)*p.bytes)
		})
		if p.isa == avx2 {
			for i, m := range p.moves {
				if m.half != 0 {
					advance(m.pointer, m.half)
					p.moves[i].whole -= 2 * m.half
				}
			}
			build.DECQ(halves)
			build.JNZ(operand.LabelRef("half"))
		}
		for _, m := range p.moves {
			if m.whole != 0 {
				advance(m.pointer, m.whole)
			}
		}
	})
}

func expand(set isa, radix int) {
	p := newPass(set)
	dst, bits := p.pointer("dst", 32, radix*vectorBytes), p.pointer("bits", 1, 4*radix)
	var signs func(m operand.Mem) value
	if set == avx512 {
		plus, minus := p.reserve(), p.reserve()
		build.VBROADCASTSS(constant(math.Float32bits(1)), plus)
		build.VBROADCASTSS(constant(math.Float32bits(-1)), minus)
		signs = func(m operand.Mem) value {
			return p.compute(func(dst reg.Register, _ []reg.Register) {
				build.KMOVW(m, reg.K1)
				build.VBLENDMPS(plus, minus, reg.K1, dst)
			})
		}
	} else {
		table := build.GP64()
		build.LEAQ(operand.NewDataAddr(operand.Symbol{Name: "·byteSigns"}, 0), table)
		signs = func(m operand.Mem) value {
			return p.compute(func(dst reg.Register, _ []reg.Register) {
				index := build.GP64()
				build.MOVBLZX(m, index.As32())
				build.SHLL(operand.U8(5), index.As32())
				build.VMOVUPS(operand.Mem{Base: table, Index: index, Scale: 1}, dst)
			})
		}
	}
	butterfly{p}.dft(radix,
		func(j int) number { return newNumber(signs(at(bits, 4*j)), signs(at(bits, 4*j+2))) },
		func(k int, z number) { p.storeNumber(at(dst, k*vectorBytes), z) })
	p.run()
	finish()
}

func leaf(set isa, radix int) {
	p := newPass(set)
	data := p.pointer("data", 32, radix*vectorBytes)
	butterfly{p}.dft(radix,
		func(j int) number { return p.loadNumber(at(data, j*vectorBytes)) },
		func(k int, z number) { p.storeNumber(at(data, k*vectorBytes), z) })
	p.run()
	finish()
}

// twiddled records a butterfly on inputs that lie stride apart, each but the
// first multiplied by a twiddle factor.
func (p *pass) twiddled(radix int, out func(operand.Mem, number)) {
	data, twiddles := p.pointer("data", 32, vectorBytes), p.pointer("twiddles", 0, 8*(radix-1))
	// An index register may be scaled by 2, 4 or 8, so odd multiples suffice.
	multiples := map[int]reg.Register{1: argument("stride")}
	build.IMUL3Q(operand.U32(vectorBytes), multiples[1], multiples[1])
	for j := 3; j < radix; j += 2 {
		multiples[j] = build.GP64()
		build.IMUL3Q(operand.U32(j), multiples[1], multiples[j])
	}
	place := func(j int) operand.Mem {
		if j == 0 {
			return at(data, 0)
		}
		return operand.Mem{Base: data, Index: multiples[j/(j&-j)], Scale: uint8(j & -j)}
	}
	butterfly{p}.dft(radix, func(j int) number {
		if j == 0 {
			return p.loadNumber(place(0))
		}
		return p.multiply(p.loadNumber(place(j)), p.broadcastNumber(at(twiddles, 8*(j-1))))
	}, func(k int, z number) { out(place(k), z) })
}

func combine(set isa, radix int) {
	p := newPass(set)
	p.twiddled(radix, p.storeNumber)
	p.run()
	finish()
}

func tally(set isa, radix int) {
	p := newPass(set)
	t := p.pointer("t", 32, 0)
	minusLimit := p.load(at(t, 0))
	var excesses []value
	p.twiddled(radix, func(_ operand.Mem, z number) {
		excess := minusLimit
		for _, part := range []value{z.re.value, z.im.value} {
			excess = p.compute(func(dst reg.Register, in []reg.Register) {
				fuse(build.VFMADD132PS, build.VFMADD231PS, dst, in[0], in[1], in[1])
			}, excess, part)
		}
		excesses = append(excesses, excess)
	})
	below, nearest, highest := p.load(at(t, planeBytes)), p.load(at(t, 2*planeBytes)), p.load(at(t, 3*planeBytes))
	for _, excess := range excesses {
		highest = p.binary(build.VMAXPS, highest, excess)
		if set == avx512 {
			const leastMagnitude = operand.U8(0b1010)
			nearest = p.binary(func(o ...operand.Op) { build.VRANGEPS(leastMagnitude, o[0], o[1], o[2]) }, nearest, excess)
		} else {
			nearest = p.binary(build.VMINPS, nearest, p.compute(func(dst reg.Register, in []reg.Register) {
				build.VANDPS(constant(math.MaxInt32), in[0], dst)
			}, excess))
		}
		below = p.binary(build.VPADDD, below, p.compute(func(dst reg.Register, in []reg.Register) {
			build.VPSRLD(operand.U8(31), in[0], dst)
		}, excess))
	}
	for i, v := range []value{below, nearest, highest} {
		p.use(v, func(r reg.Register) { build.VMOVUPS(r, at(t, (i+1)*planeBytes)) })
	}
	p.run()
	finish()
}

func split(set isa) {
	p := newPass(set)
	dst, data := p.pointer("dst", 32, 2*vectorBytes), p.pointer("data", 32, 0)
	rows, spread, shifts := p.pointer("rows", 0, 8), p.pointer("spread", 32, vectorBytes), p.pointer("shifts", 0, 16)
	fetch := func(field int) number {
		offset := build.GP64()
		m := operand.Mem{Base: data, Index: offset, Scale: 1}
		re := p.compute(func(dst reg.Register, _ []reg.Register) {
			build.MOVL(at(rows, field), offset.As32())
			build.SHLQ(operand.U8(7), offset)
			build.VMOVUPS(m, dst)
		})
		return newNumber(re, p.load(m.Offset(planeBytes)))
	}
	z, mirror := fetch(0), fetch(4)
	mirror.im = mirror.im.times(-1)
	sum, difference := butterfly{p}.sumAndDifference(z, mirror)
	w := p.loadNumber(at(spread, 0))
	for i, y := range []number{sum, difference} {
		p.storeNumber(at(dst, i*vectorBytes), p.multiply(y, p.multiply(w, p.broadcastNumber(at(shifts, 8*i)))))
	}
	p.run()
	finish()
}
