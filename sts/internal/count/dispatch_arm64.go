//go:build !purego

package count

import "github.com/drtsearch/drtsearch/internal/cpu"

// Each kernel takes n elements, which is a whole number of its steps and not 0.

//go:noescape
func loadWordsNEON(words *uint64, data *byte, n int)

//go:noescape
func prefixOnesNEON(sums *int32, words *uint64, n int)

//go:noescape
func changesNEON(words *uint64, n int) int

//go:noescape
func markRunsNEON(starts, words, shifts *uint64, n int)

//go:noescape
func matrixRanksNEON(ranks *uint32, words *uint64, n int)

//go:noescape
func addCountsNEON(dst, src *uint32, n int)

//go:noescape
func sumSquaresNEON(counts *uint32, n int) uint64

//go:noescape
func foldSmall2NEON(dst, src *uint32, n int)

//go:noescape
func foldSmall4NEON(dst, src *uint32, n int)

// vectorPart returns how many of n elements go to a kernel that takes size at a time.
func vectorPart(n, size int) int {
	if cpu.Active() == cpu.Generic {
		return 0
	}
	return n &^ (size - 1)
}

func loadWords(words []uint64, data []byte) {
	n := vectorPart(len(words), 8)
	if n > 0 {
		loadWordsNEON(&words[0], &data[0], n)
	}
	loadWordsGo(words[n:], data[8*n:])
}

func prefixOnes(sums []int32, words []uint64) {
	n := vectorPart(len(sums), 8)
	if prefixOnesGo(sums[n:], words[n:]); n > 0 {
		prefixOnesNEON(&sums[0], &words[0], n)
		for i := range sums[n:] {
			sums[n+i] += sums[n-1]
		}
	}
}

func changes(words []uint64, all int) (sum int) {
	n := vectorPart(all, 8)
	if n > 0 {
		sum = changesNEON(&words[0], n)
	}
	return sum + changesGo(words[n:], all-n)
}

func markRuns(starts, words []uint64, shifts *[5]uint64) {
	n := vectorPart(len(starts), 8)
	if n > 0 {
		markRunsNEON(&starts[0], &words[0], &shifts[0], n)
	}
	markRunsGo(starts[n:], words[n:], shifts)
}

func matrixRanks(ranks []uint32, words []uint64) {
	n := vectorPart(len(ranks), 4)
	if n > 0 {
		matrixRanksNEON(&ranks[0], &words[0], n)
	}
	matrixRanksGo(ranks[n:], words[n*MatrixBits/64:])
}

// The tables below have a power of two of counters, and at least vectorCounters.

func addCounts(dst, src []uint32) {
	if cpu.Active() == cpu.Generic {
		addGo(dst, src)
		return
	}
	addCountsNEON(&dst[0], &src[0], len(dst))
}

func sumSquares(counts []uint32) uint64 {
	if cpu.Active() == cpu.Generic {
		return sumSquaresGo(counts)
	}
	return sumSquaresNEON(&counts[0], len(counts))
}

func foldSmall(dst, src []uint32) {
	switch {
	case cpu.Active() == cpu.Generic:
		foldGo(dst, src)
	case len(src) == 2*len(dst):
		foldSmall2NEON(&dst[0], &src[0], len(dst))
	default:
		foldSmall4NEON(&dst[0], &src[0], len(dst))
	}
}
