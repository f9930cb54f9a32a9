// Package chacha is Bernstein's stream cipher ChaCha, with a 256-bit key, a 64-bit nonce and a 64-bit counter.
package chacha

import "math/bits"

// Rounds is the full count.
const Rounds = 20

// Init places the inputs after the constants, which spell "expand 32-byte k".
func Init(key [8]uint32, nonce, counter [2]uint32) [16]uint32 {
	return [16]uint32{
		0x61707865, 0x3320646e, 0x79622d32, 0x6b206574,
		key[0], key[1], key[2], key[3],
		key[4], key[5], key[6], key[7],
		counter[0], counter[1], nonce[0], nonce[1],
	}
}

func quarter(x *[16]uint32, a, b, c, d int) {
	x[a] += x[b]
	x[d] = bits.RotateLeft32(x[d]^x[a], 16)
	x[c] += x[d]
	x[b] = bits.RotateLeft32(x[b]^x[c], 12)
	x[a] += x[b]
	x[d] = bits.RotateLeft32(x[d]^x[a], 8)
	x[c] += x[d]
	x[b] = bits.RotateLeft32(x[b]^x[c], 7)
}

// Round mixes the columns if r is even, and the diagonals if it is odd.
func Round(x *[16]uint32, r int) {
	slant := r % 2
	for i := range 4 {
		quarter(x, i, 4+(i+slant)%4, 8+(i+2*slant)%4, 12+(i+3*slant)%4)
	}
}
