package count

// Windows counts the overlapping patterns of one width.
//
// It takes one window in four, three bits wider, which holds four patterns. Two
// folds then turn the table of wide windows into the table of patterns.
type Windows struct {
	width int
	// Counts has one entry a pattern.
	Counts []uint32
	// At most one of these is in use. Bytes keep a large table in the cache.
	large foldTables[uint8]
	small foldTables[uint32]
}

// foldTables counts windows at every fourth, every second and every position.
type foldTables[T uint8 | uint32] struct{ fourth, second, every []T }

func newFoldTables[T uint8 | uint32](width int) foldTables[T] {
	return foldTables[T]{make([]T, 8<<width), make([]T, 2<<width), make([]T, 1<<width)}
}

const (
	minFoldWidth  = 6 // Kernels fold at least 64 counters.
	maxSmallWidth = 11
	maxLargeWidth = 17
)

// NewWindows returns a counter of patterns of 1 to 32 bits in about n bits at a time.
func NewWindows(width, n int) *Windows {
	w := &Windows{width: width, Counts: make([]uint32, 1<<width)}
	switch folded := max(width, minFoldWidth); {
	case n < 2<<folded: // Folding would cost more than it saves.
	case width <= maxSmallWidth:
		w.small = newFoldTables[uint32](folded)
	case width <= maxLargeWidth:
		w.large = newFoldTables[uint8](width)
	}
	return w
}

// Count sets Counts from the patterns that lie wholly within bits [from, to).
func (w *Windows) Count(b *Bits, from, to int) {
	clear(w.Counts)
	end := to - w.width + 1
	first, last := (from+63)/64, end/64
	if first >= last {
		w.addEach(b, from, end)
		return
	}
	w.addEach(b, from, 64*first)
	switch {
	case w.small.fourth != nil:
		w.addSmall(b.words[first : last+1])
	case w.large.fourth != nil:
		// With 64 patterns a counter on average, random input never reaches 256.
		for i := first; i < last; i += len(w.Counts) {
			w.addLarge(b.words[i : min(i+len(w.Counts), last)+1])
		}
	default:
		w.addWords(b.words[first : last+1])
	}
	w.addEach(b, 64*last, end)
}

// CountCyclic sets Counts from all of b, with its start appended to its end.
func (w *Windows) CountCyclic(b *Bits) {
	w.Count(b, 0, b.n)
	for kept := 1; kept < w.width; kept++ {
		w.Counts[(b.window(b.n-kept)|b.words[0]>>kept)>>(64-w.width)]++
	}
}

func (w *Windows) addEach(b *Bits, from, to int) {
	for pos := from; pos < to; pos++ {
		w.Counts[b.window(pos)>>(uint(64-w.width)&63)]++
	}
}

// addWords, addSmall and addLarge count the patterns that start before the last word.
func (w *Windows) addWords(words []uint64) {
	counts, drop := w.Counts, uint(64-w.width)&63
	for i, next := range words[1:] {
		high, low := words[i], words[i]<<32|next>>32
		for range 32 {
			counts[high>>drop]++
			counts[low>>drop]++
			high, low = high<<1, low<<1
		}
	}
}

func (w *Windows) addSmall(words []uint64) {
	t := &w.small
	clear(t.fourth)
	tallySmall(t.fourth, words)
	foldSmall(t.second, t.fourth)
	foldSmall(t.every, t.second)
	if spare := minFoldWidth - w.width; spare > 0 {
		for pattern, n := range t.every {
			w.Counts[pattern>>spare] += n
		}
		return
	}
	addCounts(w.Counts, t.every)
}

func (w *Windows) addLarge(words []uint64) {
	t := &w.large
	clear(t.fourth)
	tallyLarge(t.fourth, words)
	foldLarge(t.second, t.fourth)
	foldLarge(t.every, t.second)
	// A counter that wraps can only lower the total.
	if sumBytes(t.every) != 64*(len(words)-1) {
		w.addWords(words)
		return
	}
	addBytes(w.Counts, t.every)
}
