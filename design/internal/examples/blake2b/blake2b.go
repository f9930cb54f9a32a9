// Package blake2b is the permutation in BLAKE2b, by Aumasson and others, for a
// message of zeros. A round here is half of BLAKE2b's: the columns, or the diagonals.
package blake2b

import "math/bits"

// Rounds is BLAKE2b's 12.
const Rounds = 24

func g(a, b, c, d *uint64) {
	*a += *b
	*d = bits.RotateLeft64(*d^*a, -32)
	*c += *d
	*b = bits.RotateLeft64(*b^*c, -24)
	*a += *b
	*d = bits.RotateLeft64(*d^*a, -16)
	*c += *d
	*b = bits.RotateLeft64(*b^*c, -63)
}

// Round mixes the columns if r is even, and the diagonals if it is odd.
func Round(v *[16]uint64, r int) {
	slant := r % 2
	for i := range 4 {
		g(&v[i], &v[4+(i+slant)%4], &v[8+(i+2*slant)%4], &v[12+(i+3*slant)%4])
	}
}
