package counter

import "math/bits"

// Distance is the number of bits in which a differs from the start of b.
func Distance(a, b []uint64) uint64 {
	b = b[:len(a)]
	count, done := distance(a, b)
	for i := done; i < len(a); i++ {
		count += uint64(bits.OnesCount64(a[i] ^ b[i]))
	}
	return count
}
