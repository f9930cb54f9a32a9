package count

import "math/bits"

// Runs returns the number of runs of equal bits.
func (b *Bits) Runs() int {
	// A final one differs from the padding, which stands in for the end of its run.
	endsInZero := int(^b.window(b.n-1) >> 63)
	return changes(b.words, (b.n+63)/64) + endsInZero
}

// changesGo counts the bits of words[:n] that differ from the bit after them.
func changesGo(words []uint64, n int) int {
	sum, w := 0, words[0]
	for _, next := range words[1 : n+1] {
		sum += bits.OnesCount64(w ^ (w<<1 | next>>63))
		w = next
	}
	return sum
}

// RunFinder finds runs of ones in sequences of one length.
type RunFinder struct {
	starts *Bits
}

// NewRunFinder returns a RunFinder for sequences of n bits.
func NewRunFinder(n int) *RunFinder { return &RunFinder{NewBits(n)} }

// mark sets bit i of f.starts when b has m ones from position i on; m is at most 32.
func (f *RunFinder) mark(b *Bits, m int) {
	// Each step lengthens the runs found by its shift, at most doubling them.
	var shifts [5]uint64
	for i, have := 0, 1; have < m; i++ {
		shift := min(have, m-have)
		shifts[i] = uint64(shift)
		have += shift
	}
	markRuns(f.starts.Words(), b.words, &shifts)
	prefixOnes(f.starts.before[1:b.n/64+2], f.starts.words)
}

func markRunsGo(starts, words []uint64, shifts *[5]uint64) {
	for i := range starts {
		high, low := words[i], words[i]<<32|words[i+1]>>32
		for _, s := range shifts {
			high &= high << (s & 63)
			low &= low << (s & 63)
		}
		starts[i] = high&^(1<<32-1) | low>>32
	}
}

// Overlapping sorts the whole blocks of b by how many times they hold m ones in a
// row, overlaps included. The last class takes all larger counts.
func (f *RunFinder) Overlapping(classes []int, b *Bits, block, m int) {
	clear(classes)
	f.mark(b, m)
	for start := 0; start+block <= b.n; start += block {
		matches := f.starts.Ones(start+block-m+1) - f.starts.Ones(start)
		classes[min(matches, len(classes)-1)]++
	}
}

// Longest sorts the whole blocks of b by their longest run of ones. The first
// class takes runs up to shortest, and the last takes all that are too long for the others.
func (f *RunFinder) Longest(classes []int, b *Bits, block, shortest int) {
	clear(classes)
	f.mark(b, shortest+1)
	if block == 128 {
		longestInWordPairs(classes, f.starts.words[:b.n/128*2], shortest)
		return
	}
	last := len(classes) - 1
	for start := 0; start+block <= b.n; start += block {
		// A run of k marks is a run of shortest+k ones.
		class, end := 0, start+block-shortest
		for pos := f.nextMark(start, end); pos < end && class < last; {
			marks := min(bits.LeadingZeros64(^f.starts.window(pos)), end-pos)
			class = max(class, marks)
			pos = f.nextMark(pos+marks, end)
		}
		classes[min(class, last)]++
	}
}

// nextMark returns the first mark from pos on, or at least end if none comes before end.
func (f *RunFinder) nextMark(pos, end int) int {
	words := f.starts.words[:end>>6+1]
	if w := words[pos>>6] << (uint(pos) & 63); w != 0 {
		return pos + bits.LeadingZeros64(w)
	}
	for i := pos>>6 + 1; i < len(words); i++ {
		if words[i] != 0 {
			return 64*i + bits.LeadingZeros64(words[i])
		}
	}
	return end
}

// longestInWordPairs does not branch on the data: blocks this short have marks too often.
func longestInWordPairs(classes []int, marks []uint64, shortest int) {
	inBlock := firstBits(64 - shortest)
	for i := 0; i+1 < len(marks); i += 2 {
		high, low := marks[i], marks[i+1]&inBlock
		class := uint64(0)
		for range len(classes) - 1 {
			class += min(high|low, 1)
			high &= high<<1 | low>>63
			low &= low << 1
		}
		classes[class]++
	}
}
