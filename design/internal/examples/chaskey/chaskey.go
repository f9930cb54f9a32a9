// Package chaskey is the permutation of the Chaskey MAC, by Mouha and others.
package chaskey

import "math/bits"

// Rounds is the full count.
const Rounds = 8

// Round is the same every time.
func Round(v *[4]uint32, _ int) {
	v[0] += v[1]
	v[1] = bits.RotateLeft32(v[1], 5) ^ v[0]
	v[0] = bits.RotateLeft32(v[0], 16)
	v[2] += v[3]
	v[3] = bits.RotateLeft32(v[3], 8) ^ v[2]
	v[0] += v[3]
	v[3] = bits.RotateLeft32(v[3], 13) ^ v[0]
	v[2] += v[1]
	v[1] = bits.RotateLeft32(v[1], 7) ^ v[2]
	v[2] = bits.RotateLeft32(v[2], 16)
}
