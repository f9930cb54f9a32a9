package counter

// Excess is |samples − 2·count|, the bias times the number of samples.
func Excess(samples, count uint64) uint64 {
	d := int64(samples - 2*count)
	return uint64((d ^ d>>63) - d>>63)
}

// Excesses returns the sum of the squares of each count's Excess, modulo 2^64, and the greatest Excess. No count may exceed samples.
func Excesses(counts []uint64, samples uint64) (squares, greatest uint64) {
	squares, greatest, done := excesses(counts, samples)
	for _, count := range counts[done:] {
		e := Excess(samples, count)
		squares, greatest = squares+e*e, max(greatest, e)
	}
	return squares, greatest
}
