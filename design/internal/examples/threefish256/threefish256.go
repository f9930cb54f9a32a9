// Package threefish256 is the block cipher in Skein-256, version 1.3, by Ferguson and others.
package threefish256

import "math/bits"

// Rounds is the full count.
const Rounds = 72

var amounts = [8][2]int{{14, 16}, {52, 57}, {23, 40}, {5, 37}, {25, 33}, {46, 12}, {58, 22}, {32, 32}}

// Where the five words of the key and the three of the tweak start.
const keyAt, tweakAt = 4, 9

// Init takes the tweak as the last two words of the key, so the attacker does not choose it.
func Init(block [4]uint64, key [6]uint64) (x [12]uint64) {
	copy(x[:], block[:])
	copy(x[keyAt:], key[:4])
	x[keyAt+4] = 0x1bd11bdaa9fc1a22 ^ key[0] ^ key[1] ^ key[2] ^ key[3]
	x[tweakAt], x[tweakAt+1], x[tweakAt+2] = key[4], key[5], key[4]^key[5]
	addSubkey(&x, 0)
	return x
}

func addSubkey(x *[12]uint64, s int) {
	for i := range 4 {
		x[i] += x[keyAt+(s+i)%5]
	}
	x[1] += x[tweakAt+s%3]
	x[2] += x[tweakAt+(s+1)%3]
	x[3] += uint64(s)
}

// Round is round r, counted from 0. Every fourth ends with a subkey.
func Round(x *[12]uint64, r int) {
	x[0] += x[1]
	x[2] += x[3]
	x[3], x[1] = bits.RotateLeft64(x[1], amounts[r%8][0])^x[0], bits.RotateLeft64(x[3], amounts[r%8][1])^x[2]
	if r%4 == 3 {
		addSubkey(x, r/4+1)
	}
}
