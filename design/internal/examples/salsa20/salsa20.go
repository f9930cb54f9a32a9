// Package salsa20 is Bernstein's stream cipher Salsa20, with a 256-bit key.
package salsa20

import "math/bits"

// Rounds is the full count.
const Rounds = 20

// Init places the inputs among the constants, which spell "expand 32-byte k".
func Init(key [8]uint32, nonce, counter [2]uint32) [16]uint32 {
	return [16]uint32{
		0x61707865, key[0], key[1], key[2],
		key[3], 0x3320646e, nonce[0], nonce[1],
		counter[0], counter[1], 0x79622d32, key[4],
		key[5], key[6], key[7], 0x6b206574,
	}
}

func quarter(x *[16]uint32, a, b, c, d int) {
	x[b] ^= bits.RotateLeft32(x[a]+x[d], 7)
	x[c] ^= bits.RotateLeft32(x[b]+x[a], 9)
	x[d] ^= bits.RotateLeft32(x[c]+x[b], 13)
	x[a] ^= bits.RotateLeft32(x[d]+x[c], 18)
}

// Round mixes the columns if r is even, and the rows if it is odd.
func Round(x *[16]uint32, r int) {
	if r%2 == 0 {
		quarter(x, 0, 4, 8, 12)
		quarter(x, 5, 9, 13, 1)
		quarter(x, 10, 14, 2, 6)
		quarter(x, 15, 3, 7, 11)
	} else {
		quarter(x, 0, 1, 2, 3)
		quarter(x, 5, 6, 7, 4)
		quarter(x, 10, 11, 8, 9)
		quarter(x, 15, 12, 13, 14)
	}
}
