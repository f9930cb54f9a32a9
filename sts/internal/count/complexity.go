package count

import "math/bits"

// A plane holds one bit of each of 512 blocks.
type plane [8]uint64

const (
	lanes = 64 * len(plane{})
	// maskPlanes follow previous, for the masks that AVX2 has no registers for.
	maskPlanes = 8
)

// Complexity runs Berlekamp–Massey on 512 blocks at once, one in each bit of a plane.
//
// It keeps no polynomials, only their products with the block: the discrepancies
// to come of the current register, and those of the one before its last change of
// length. Every step then does the same work, whatever the data.
type Complexity struct {
	m                 int
	current, previous []plane
	// slack is steps - 2·length in two's complement, lowest bit first.
	slack []plane
	// column is the plain Go path's working copy.
	column []pair
}

// NewComplexity returns a Complexity for blocks of m bits.
func NewComplexity(m int) *Complexity {
	size := (m + 63) / 64 * 64
	return &Complexity{
		m: m, current: make([]plane, size), previous: make([]plane, m+maskPlanes),
		slack: make([]plane, bits.Len(uint(m))+1), column: make([]pair, m),
	}
}

// Count sorts the whole blocks of b by linear complexity. The first class takes
// complexities up to lowest, and the last takes all that are too high for the others.
func (c *Complexity) Count(classes []int, b *Bits, lowest int) {
	clear(classes)
	for done, total := 0, b.n/c.m; done < total; done += lanes {
		blocks := min(lanes, total-done)
		c.slice(b, done, blocks)
		clear(c.slack)
		c.massey(blocks)
		counted := 0
		for class := range len(classes) - 1 {
			upTo := c.atMost(lowest+class, blocks)
			classes[class] += upTo - counted
			counted = upTo
		}
		classes[len(classes)-1] += blocks - counted
	}
}

// slice puts bit i of block first+k in lane k of current[i]. Spare lanes keep stale bits.
func (c *Complexity) slice(b *Bits, first, blocks int) {
	for k := range blocks {
		pos := (first + k) * c.m
		words, s := b.words[pos>>6:], uint(pos)&63
		for i, row := 0, k&63; row&^63 < c.m; i, row = i+1, row+64 {
			c.current[row][k>>6&7] = words[i]<<s | words[i+1]>>1>>(63-s)
		}
	}
	for row := 0; row < c.m; row += 64 {
		transpose((*[64]plane)(c.current[row:]), blocks)
	}
}

// atMost counts the first blocks whose complexity is no more than the limit.
func (c *Complexity) atMost(limit, blocks int) (n int) {
	for word := 0; 64*word < blocks; word++ {
		// Subtract m - 2·limit from the slack, whose sign is extended by one bit.
		var borrow, negative uint64
		for i := range len(c.slack) + 1 {
			x, y := c.slack[min(i, len(c.slack)-1)][word], -uint64((c.m-2*limit)>>i&1)
			negative, borrow = x^y^borrow, ^x&(y|borrow)|y&borrow
		}
		n += bits.OnesCount64(^negative & firstBits(blocks-64*word))
	}
	return n
}

// transposeGo transposes eight 64 × 64 matrices, one in each word of the planes.
func transposeGo(rows *[64]plane) {
	for span, mask := 32, uint64(1<<32-1); span > 0; span, mask = span/2, mask^mask<<(span/2) {
		for i := 0; i < 64; i = (i + span + 1) &^ span {
			upper, lower := &rows[i], &rows[i+span]
			for word := range upper {
				swap := (upper[word] ^ lower[word]>>(span&63)) & mask
				upper[word] ^= swap
				lower[word] ^= swap << (span & 63)
			}
		}
	}
}

// A pair is one word of a plane of current and of previous.
type pair struct{ now, old uint64 }

// masseyGo takes 64 lanes at a time, and two steps in each sweep.
func (c *Complexity) masseyGo(blocks int) {
	for word := range (blocks + 63) / 64 {
		for i := range c.column {
			c.column[i] = pair{now: c.current[i][word]}
		}
		rest := c.column
		for ; len(rest) >= 2; rest = rest[2:] {
			wrong := rest[0].now
			grow := c.advance(word, wrong)
			nextWrong := rest[1].now ^ wrong&rest[1].old
			sweep(rest[2:], rest[1].old^grow&nextWrong, wrong, grow, nextWrong, c.advance(word, nextWrong))
		}
		if len(rest) == 1 {
			c.advance(word, rest[0].now)
		}
	}
}

// sweep adds the previous register where the current one is wrong, and replaces it
// where the length grows. The previous register moves on by one place a step.
func sweep(column []pair, delayed, wrong, grow, nextWrong, nextGrow uint64) {
	var nextDelayed uint64
	for i, p := range column {
		p.now ^= wrong & p.old
		p.old, delayed = delayed, p.old^grow&p.now
		p.now ^= nextWrong & p.old
		p.old, nextDelayed = nextDelayed, p.old^nextGrow&p.now
		column[i] = p
	}
}

// advance returns the lanes whose register grows in this step. It complements their
// slack, and adds one to that of the others.
func (c *Complexity) advance(word int, wrong uint64) (grow uint64) {
	grow = wrong &^ c.slack[len(c.slack)-1][word]
	flip := ^uint64(0)
	for i := range c.slack {
		bit := c.slack[i][word]
		c.slack[i][word] = bit ^ flip
		flip &= bit | grow
	}
	return grow
}
