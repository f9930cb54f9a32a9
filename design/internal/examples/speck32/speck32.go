// Package speck32 is the block cipher Speck32/64 of Beaulieu and others, with its key schedule.
package speck32

import "math/bits"

// Rounds is the full count.
const Rounds = 22

// The two sites: a rotation to the right, and one to the left.
const alpha, beta = 7, 2

// Init places the block and the key. Both are in the order in which the designers print them.
func Init(key [4]uint16, block [2]uint16) [6]uint16 {
	return [6]uint16{block[0], block[1], key[3], key[2], key[1], key[0]}
}

func mix(x, y, k uint16) (uint16, uint16) {
	x = (bits.RotateLeft16(x, -alpha) + y) ^ k
	return x, bits.RotateLeft16(y, beta) ^ x
}

// Round is round r, counted from 0. x[2] is its key.
func Round(x *[6]uint16, r int) {
	x[0], x[1] = mix(x[0], x[1], x[2])
	next, key := mix(x[3], x[2], uint16(r))
	x[2], x[3], x[4], x[5] = key, x[4], x[5], next
}
