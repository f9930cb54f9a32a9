// Package alzette is the 64-bit box of the Sparkle permutations, by Beierle and others. A round is one of its steps.
package alzette

import "math/bits"

// Rounds is the full count.
const Rounds = 4

// Each step rotates to the right twice. The 0 is no site.
var amounts = [4][2]int{{31, 24}, {17, 17}, {0, 31}, {24, 16}}

// Step is step r of the box with the constant c.
func Step(x *[2]uint32, r int, c uint32) {
	x[0] += bits.RotateLeft32(x[1], -amounts[r%4][0])
	x[1] ^= bits.RotateLeft32(x[0], -amounts[r%4][1])
	x[0] ^= c
}

// Round uses the first of Sparkle's constants.
func Round(x *[2]uint32, r int) { Step(x, r, 0xb7e15162) }
