package ciphers

import (
	"math/bits"
	"slices"
)

// These loops restate each form from the ciphers' specifications. They share
// nothing with the descriptions.
var plainForms = map[string]func(op siteFunc, in []uint32, rounds int) []uint32{
	"salsa20/rounds":      plainSalsa20,
	"chacha/rounds":       plainChaCha,
	"rabbit/key-setup":    func(op siteFunc, in []uint32, n int) []uint32 { return rabbitFromKey(op, in).iterate(op, n).x[:] },
	"rabbit/iv-setup":     plainRabbitIV,
	"rabbit/next-state":   plainRabbitNext,
	"hc128/expansion-key": plainExpansion,
	"hc128/expansion-iv":  plainExpansion,
	"hc128/update-p":      func(op siteFunc, in []uint32, n int) []uint32 { return plainUpdate(op, 4, in, n) },
	"hc128/update-q":      func(op siteFunc, in []uint32, n int) []uint32 { return plainUpdate(op, 7, in, n) },
}

type siteFunc func(site int, x uint32) uint32

func (p Params) at(site int, x uint32) uint32 { return uint32(p[site].Apply(uint64(x))) }

func plainSalsa20(op siteFunc, in []uint32, rounds int) []uint32 {
	x := slices.Clone(in)
	for round := range rounds {
		for line := range 4 {
			word := func(i int) *uint32 {
				if round%2 == 0 {
					return &x[4*((line+i)%4)+line]
				}
				return &x[4*line+(line+i)%4]
			}
			for site := range 4 {
				*word(site + 1) ^= op(site, *word(site)+*word(site + 3))
			}
		}
	}
	return x
}

func plainChaCha(op siteFunc, in []uint32, rounds int) []uint32 {
	x := slices.Clone(in)
	for round := range rounds {
		for i, slant := 0, round%2; i < 4; i++ {
			a, b, c, d := &x[i], &x[4+(i+slant)%4], &x[8+(i+2*slant)%4], &x[12+(i+3*slant)%4]
			for site := 0; site < 4; site += 2 {
				*a += *b
				*d = op(site, *d^*a)
				*c += *d
				*b = op(site+1, *b^*c)
			}
		}
	}
	return x
}

type rabbitState struct {
	x, c  [8]uint32
	carry uint32
}

func rabbitFromKey(op siteFunc, key []uint32) *rabbitState {
	k := func(i int) uint32 { return key[i%8/2] >> (i % 2 * 16) & 0xffff }
	var s rabbitState
	for j := 0; j < 8; j += 2 {
		s.x[j], s.c[j] = k(j+1)<<16|k(j), op(3, k(j+5)<<16|k(j+4))
		s.x[j+1], s.c[j+1] = k(j+6)<<16|k(j+5), k(j+1)<<16|k(j+2)
	}
	return &s
}

func (s *rabbitState) iterate(op siteFunc, n int) *rabbitState {
	a := [8]uint32{0x4D34D34D, 0xD34D34D3, 0x34D34D34, 0x4D34D34D, 0xD34D34D3, 0x34D34D34, 0x4D34D34D, 0xD34D34D3}
	for range n {
		var g [8]uint32
		for j := range g {
			s.c[j], s.carry = bits.Add32(s.c[j], a[j], s.carry)
			high, low := bits.Mul32(s.x[j]+s.c[j], s.x[j]+s.c[j])
			g[j] = high ^ low
		}
		for j := 0; j < 8; j += 2 {
			s.x[j] = g[j] + op(0, g[(j+7)%8]) + op(1, g[(j+6)%8])
			s.x[j+1] = g[j+1] + op(2, g[j]) + g[(j+7)%8]
		}
	}
	return s
}

func plainRabbitIV(op siteFunc, in []uint32, rounds int) []uint32 {
	s := rabbitState{[8]uint32(in), [8]uint32(in[8:]), in[16] & 1}
	low, high := in[17], in[18]
	for j := range s.c {
		s.c[j] ^= [4]uint32{low, high&0xffff0000 | low>>16, high, high<<16 | low&0xffff}[j%4]
	}
	return s.iterate(op, rounds).x[:]
}

func plainExpansion(op siteFunc, in []uint32, rounds int) []uint32 {
	w := slices.Concat(in[:4], in[:4], in[4:], in[4:])
	for i := 16; i < 16+4*rounds; i++ {
		f1 := op(0, w[i-15]) ^ op(1, w[i-15]) ^ w[i-15]>>3
		f2 := op(2, w[i-2]) ^ op(3, w[i-2]) ^ w[i-2]>>10
		w = append(w, f2+w[i-7]+f1+w[i-16]+uint32(i))
	}
	return w[len(w)-8:]
}

func plainUpdate(op siteFunc, site int, in []uint32, rounds int) []uint32 {
	t := slices.Clone(in)
	for j := range 8 * rounds {
		t[j%16] += (op(site, t[(j+1)%16]) ^ op(site+1, t[(j+13)%16])) + op(site+2, t[(j+6)%16])
	}
	return t
}

// A zero IV leaves the counters as they are.
func plainRabbitNext(op siteFunc, in []uint32, rounds int) []uint32 {
	return plainRabbitIV(op, append(in[:17:17], 0, 0), rounds)[1:3]
}
