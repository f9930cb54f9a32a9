//go:build !purego

package count

import "github.com/drtsearch/drtsearch/internal/cpu"

// Only Berlekamp–Massey gains from AVX-512: the other kernels wait on memory, or
// take a few microseconds. A kernel may run on into the padding of a Bits.

func vector() bool { return cpu.Active() != cpu.Generic }

// vectorPart returns how many of n elements go to a kernel that takes size at a time.
func vectorPart(n, size int) int {
	if !vector() {
		return 0
	}
	return n &^ (size - 1)
}

func loadWords(words []uint64, data []byte) {
	n := vectorPart(len(words), 4)
	if n > 0 {
		loadWordsAVX2(words[:n], data)
	}
	loadWordsGo(words[n:], data[8*n:])
}

func prefixOnes(sums []int32, words []uint64) {
	pick(prefixOnesGo, prefixOnesAVX2)(sums, words)
}

func changes(words []uint64, n int) int { return pick(changesGo, changesAVX2)(words, n) }

func markRuns(starts, words []uint64, shifts *[5]uint64) {
	if vector() {
		markRunsAVX2(starts, words, shifts)
	} else {
		markRunsGo(starts, words, shifts)
	}
}

func matrixRanks(ranks []uint32, words []uint64) {
	n := vectorPart(len(ranks), 8)
	if n > 0 {
		matrixRanksAVX2(ranks[:n], words)
	}
	matrixRanksGo(ranks[n:], words[n*MatrixBits/64:])
}

func pick[F any](generic, avx2 F) F {
	if vector() {
		return avx2
	}
	return generic
}

func tallySmall(table []uint32, words []uint64) { pick(tallyGo[uint32], tallySmallAVX2)(table, words) }
func tallyLarge(table []uint8, words []uint64)  { pick(tallyGo[uint8], tallyLargeAVX2)(table, words) }
func addCounts(dst, src []uint32)               { pick(addGo[uint32], addCountsAVX2)(dst, src) }
func addBytes(dst []uint32, src []uint8)        { pick(addGo[uint8], addBytesAVX2)(dst, src) }
func sumBytes(counts []uint8) int               { return pick(sumBytesGo, sumBytesAVX2)(counts) }
func sumSquares(counts []uint32) uint64         { return pick(sumSquaresGo, sumSquaresAVX2)(counts) }

func foldSmall(dst, src []uint32) { fold(dst, src, foldSmall2AVX2, foldSmall4AVX2) }
func foldLarge(dst, src []uint8)  { fold(dst, src, foldLarge2AVX2, foldLarge4AVX2) }

func fold[T uint8 | uint32](dst, src []T, half, quarter func(dst, src []T)) {
	switch {
	case !vector():
		foldGo(dst, src)
	case len(src) == 2*len(dst):
		half(dst, src)
	default:
		quarter(dst, src)
	}
}

func (g *Gaps) batch(b *Bits, from, to int) uint64 {
	n := vectorPart(to-from, 8)
	var sum uint64
	if n > 0 {
		kernel := gaps4AVX2
		if g.width <= 8 {
			kernel = gaps8AVX2
		}
		var longs int
		sum, longs = kernel(b.words, g.last, g.logs, g.long[:], g.width, from, from+n)
		for _, gap := range g.long[:longs] {
			sum += fixedLog(gap)
		}
	}
	return sum + g.batchGo(b, from+n, to)
}

const halfLanes = lanes / 2

func transpose(rows *[64]plane, blocks int) {
	if !vector() {
		transposeGo(rows)
		return
	}
	for lane := 0; lane < blocks; lane += halfLanes {
		transposeAVX2(&rows[0][lane/64])
	}
}

func (c *Complexity) massey(blocks int) {
	if !vector() {
		c.masseyGo(blocks)
		return
	}
	clear(c.previous)
	run := func(kernel func(current, previous, slack, masks *uint64, steps, slackBits int), lane int) {
		word, masks := lane/64, &c.previous[c.m][0]
		kernel(&c.current[0][word], &c.previous[0][word], &c.slack[0][word], masks, c.m, len(c.slack))
	}
	switch {
	case cpu.Active() == cpu.AVX2:
		for lane := 0; lane < blocks; lane += halfLanes {
			run(masseyAVX2, lane)
		}
	case blocks <= halfLanes:
		run(masseyHalfAVX512, 0)
	default:
		run(masseyAVX512, 0)
	}
}
