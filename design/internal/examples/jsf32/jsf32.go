// Package jsf32 is Bob Jenkins's small fast generator. It was never meant to be secure.
package jsf32

import "math/bits"

// Round is the same every time.
func Round(x *[4]uint32, _ int) {
	e := x[0] - bits.RotateLeft32(x[1], 27)
	x[0] = x[1] ^ bits.RotateLeft32(x[2], 17)
	x[1] = x[2] + x[3]
	x[2] = x[3] + e
	x[3] = e + x[0]
}

// Output is the word that follows each round.
func Output(x *[4]uint32) uint32 { return x[3] }
