// Package speck64 is the block cipher Speck64/128 of Beaulieu and others, with its key schedule.
package speck64

import "math/bits"

// Rounds is the full count.
const Rounds = 27

// The two sites: a rotation to the right, and one to the left.
const alpha, beta = 8, 3

// Init places the block and the key. Both are in the order in which the designers print them.
func Init(key [4]uint32, block [2]uint32) [6]uint32 {
	return [6]uint32{block[0], block[1], key[3], key[2], key[1], key[0]}
}

func mix(x, y, k uint32) (uint32, uint32) {
	x = (bits.RotateLeft32(x, -alpha) + y) ^ k
	return x, bits.RotateLeft32(y, beta) ^ x
}

// Round is round r, counted from 0. x[2] is its key.
func Round(x *[6]uint32, r int) {
	x[0], x[1] = mix(x[0], x[1], x[2])
	next, key := mix(x[3], x[2], uint32(r))
	x[2], x[3], x[4], x[5] = key, x[4], x[5], next
}
