package paper

import (
	"encoding/binary"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/must"
)

// HC128 returns the cipher that the paper's section 3.4 is about.
func HC128() *ciphers.Cipher { return must.Get(ciphers.Lookup("hc128")) }

const tableWords = 512

// linear is a 32-bit operator in a form that inlines.
type linear struct{ left, right uint8 }

func (l linear) of(x uint32) uint32 { return x<<(l.left&31) ^ x>>(l.right&31) }

// feedback is the operators of g1 or g2: on T[j-511], T[j-3] and T[j-10].
type feedback [3]linear

// hc128Sites groups HC-128's ten operators by function.
type hc128Sites struct {
	f1, f2 [2]linear
	g      [2]feedback
}

func newHC128Sites(ops ciphers.Params) hc128Sites {
	l := make([]linear, len(ops))
	for i, op := range ops {
		l[i] = linear{uint8(op.Left()), uint8(op.Right())}
	}
	return hc128Sites{[2]linear(l[0:]), [2]linear(l[2:]), [2]feedback{feedback(l[4:]), feedback(l[7:])}}
}

// openHC128 is HC-128 with its inner values in view, which the cipher's real
// stream does not show. table is P and Q.
type openHC128 struct {
	hc128Sites
	table [2][tableWords]uint32
}

func newOpenHC128(sites hc128Sites, key, iv []byte) *openHC128 {
	var w [1280]uint32
	for i := range 8 {
		w[i], w[8+i] = binary.LittleEndian.Uint32(key[i%4*4:]), binary.LittleEndian.Uint32(iv[i%4*4:])
	}
	for i := 16; i < len(w); i++ {
		x, y := w[i-15], w[i-2]
		w[i] = (sites.f2[0].of(y) ^ sites.f2[1].of(y) ^ y>>10) + w[i-7] +
			(sites.f1[0].of(x) ^ sites.f1[1].of(x) ^ x>>3) + w[i-16] + uint32(i)
	}
	c := &openHC128{sites, [2][tableWords]uint32{[tableWords]uint32(w[256:]), [tableWords]uint32(w[768:])}}
	for side := range c.table {
		for j := range tableWords {
			mask, _ := c.step(side, j)
			c.table[side][j] ^= mask
		}
	}
	return c
}

// step updates one word. It returns the mask h(T[j-12]) that hides the word in
// the keystream, and the bits in which the update is not its XOR approximation.
func (c *openHC128) step(side, j int) (mask, carries uint32) {
	t, g := &c.table[side], &c.g[side]
	back := func(n int) uint32 { return t[(j-n)&(tableWords-1)] }
	old, x, y := t[j], g[0].of(back(511))^g[1].of(back(3)), g[2].of(back(10))
	t[j] = old + x + y
	z := back(12)
	return c.mask(side, uint8(z), uint8(z>>16)), t[j] ^ old ^ x ^ y
}

// mask is h1 or h2, of the two bytes that they read.
func (c *openHC128) mask(side int, low, high uint8) uint32 {
	other := &c.table[1-side]
	return other[low] + other[256+int(high)]
}
