// Package speck128 is the block cipher Speck128/128 of Beaulieu and others, with its key schedule.
package speck128

import "math/bits"

// Rounds is the full count.
const Rounds = 32

// The two sites: a rotation to the right, and one to the left.
const alpha, beta = 8, 3

// Init places the block and the key. Both are in the order in which the designers print them.
func Init(key [2]uint64, block [2]uint64) [4]uint64 {
	return [4]uint64{block[0], block[1], key[1], key[0]}
}

func mix(x, y, k uint64) (uint64, uint64) {
	x = (bits.RotateLeft64(x, -alpha) + y) ^ k
	return x, bits.RotateLeft64(y, beta) ^ x
}

// Round is round r, counted from 0. x[2] is its key.
func Round(x *[4]uint64, r int) {
	x[0], x[1] = mix(x[0], x[1], x[2])
	x[3], x[2] = mix(x[3], x[2], uint64(r))
}
