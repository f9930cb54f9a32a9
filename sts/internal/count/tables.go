package count

import "math/bits"

// tallyGo counts the windows at every fourth position before the last word. The
// size of the table, a power of two, gives their width.
func tallyGo[T uint8 | uint32](table []T, words []uint64) {
	if len(table) == 0 {
		return
	}
	mask := uint(len(table) - 1)
	drop := uint(36-bits.Len(mask)) & 63
	for i, next := range words[1:] {
		for _, x := range [2]uint64{words[i] >> drop, (words[i]<<32 | next>>32) >> drop} {
			table[uint(x)&mask]++
			table[uint(x>>4)&mask]++
			table[uint(x>>8)&mask]++
			table[uint(x>>12)&mask]++
			table[uint(x>>16)&mask]++
			table[uint(x>>20)&mask]++
			table[uint(x>>24)&mask]++
			table[uint(x>>28)&mask]++
		}
	}
}

// foldGo halves the stride of a table of windows: each window of src counts for
// its head and for its tail in dst, which is a half or a quarter of the size.
func foldGo[T uint8 | uint32](dst, src []T) {
	n := len(dst)
	a, b := src[:n], src[n:][:n]
	if len(src) == 2*n {
		for i := range dst {
			dst[i] = a[i] + b[i] + src[2*i] + src[2*i+1]
		}
		return
	}
	c, d := src[2*n:][:n], src[3*n:][:n]
	for i := range dst {
		head := (*[4]T)(src[4*i:])
		dst[i] = a[i] + b[i] + c[i] + d[i] + head[0] + head[1] + head[2] + head[3]
	}
}

func addGo[T uint8 | uint32](dst []uint32, src []T) {
	for i, n := range src[:len(dst)] {
		dst[i] += uint32(n)
	}
}

func sumBytesGo(counts []uint8) int {
	sum := 0
	for _, n := range counts {
		sum += int(n)
	}
	return sum
}

func sumSquaresGo(counts []uint32) uint64 {
	var sum uint64
	for _, n := range counts {
		sum += uint64(n) * uint64(n)
	}
	return sum
}

// vectorCounters is the smallest table that the kernels take.
const vectorCounters = 1 << minFoldWidth

// SumSquares returns the sum of the squares of a table of patterns.
func SumSquares(counts []uint32) uint64 {
	if len(counts) < vectorCounters {
		return sumSquaresGo(counts)
	}
	return sumSquares(counts)
}

// Shorten turns a table of cyclic patterns, in place, into that of patterns one bit shorter.
func Shorten(counts []uint32) []uint32 {
	low, high := counts[:len(counts)/2], counts[len(counts)/2:]
	if len(low) < vectorCounters {
		addGo(low, high)
	} else {
		addCounts(low, high)
	}
	return low
}
