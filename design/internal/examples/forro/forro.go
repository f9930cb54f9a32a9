// Package forro is the stream cipher Forró, by Coutinho and others.
package forro

import "math/bits"

// Rounds is the full count.
const Rounds = 14

// Init places the inputs among the constants, which spell "voltadaasabranca".
func Init(key [8]uint32, nonce, counter [2]uint32) [16]uint32 {
	return [16]uint32{
		key[0], key[1], key[2], key[3],
		counter[0], counter[1], 0x746c6f76, 0x61616461,
		key[4], key[5], key[6], key[7],
		nonce[0], nonce[1], 0x72626173, 0x61636e61,
	}
}

// subround also stirs in e, which the subround before it has just changed.
func subround(a, b, c, d, e *uint32) {
	*d += *e
	*c ^= *d
	*b = bits.RotateLeft32(*b+*c, 10)
	*a += *b
	*e ^= *a
	*d = bits.RotateLeft32(*d+*e, 27)
	*c += *d
	*b ^= *c
	*a = bits.RotateLeft32(*a+*b, 8)
}

// Round mixes the columns if r is even, and the diagonals if it is odd.
func Round(x *[16]uint32, r int) {
	slant := r % 2
	for i := range 4 {
		subround(&x[i], &x[4+(i+slant)%4], &x[8+(i+2*slant)%4], &x[12+(i+3*slant)%4], &x[(i+3)%4])
	}
}
