// Package siphash is SipRound, the permutation in Aumasson and Bernstein's SipHash.
package siphash

import "math/bits"

// Rounds is the count that ends SipHash-2-4.
const Rounds = 4

// Round is the same every time.
func Round(v *[4]uint64, _ int) {
	v[0] += v[1]
	v[1] = bits.RotateLeft64(v[1], 13) ^ v[0]
	v[0] = bits.RotateLeft64(v[0], 32)
	v[2] += v[3]
	v[3] = bits.RotateLeft64(v[3], 16) ^ v[2]
	v[0] += v[3]
	v[3] = bits.RotateLeft64(v[3], 21) ^ v[0]
	v[2] += v[1]
	v[1] = bits.RotateLeft64(v[1], 17) ^ v[2]
	v[2] = bits.RotateLeft64(v[2], 32)
}
