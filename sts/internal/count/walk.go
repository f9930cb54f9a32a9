package count

import "math/bits"

// height returns the ±1 walk after the given number of whole words.
func (b *Bits) height(words int) int { return 2*int(b.before[words]) - 64*words }

// byteExtremes holds the lowest and highest point of the walk through each byte.
var byteExtremes = func() (table [256]struct{ low, high, end int8 }) {
	for value := range table {
		e := &table[value]
		for i := 7; i >= 0; i-- {
			e.end += int8(value>>i&1)*2 - 1
			e.low, e.high = min(e.low, e.end), max(e.high, e.end)
		}
	}
	return table
}()

// WalkRange returns the lowest, highest and last point of the ±1 walk, which starts at 0.
func (b *Bits) WalkRange() (low, high, end int) {
	whole := b.n / 64
	// A rough range from every eighth word rules out all but a few words, whatever the drift.
	for i := whole; i > 0; i -= 8 {
		low, high = min(low, b.height(i)), max(high, b.height(i))
	}
	for i := 0; i < whole; {
		start := b.height(i)
		if room := min(high-start, start-low); room >= 64 {
			i += room >> 6
			continue
		}
		if ones := int(b.before[i+1] - b.before[i]); start+ones > high || start+ones-64 < low {
			for w, k := b.words[i], 0; k < 8; w, k = w<<8, k+1 {
				e := byteExtremes[w>>56]
				low, high = min(low, start+int(e.low)), max(high, start+int(e.high))
				start += int(e.end)
			}
		}
		i++
	}
	end = b.height(whole)
	for w, k := b.words[whole], 0; k < b.n%64; w, k = w<<1, k+1 {
		end += int(w>>63)*2 - 1
		low, high = min(low, end), max(high, end)
	}
	return low, high, end
}

// The excursion tests follow the states up to these distances from zero.
const (
	CycleReach = 4
	VisitReach = 9
)

// Excursions describes the ±1 walk near zero.
type Excursions struct {
	// Cycles counts the returns to zero, with the one that closes the walk.
	Cycles int
	// Visits[VisitReach+x] counts the visits to state x.
	Visits [2*VisitReach + 1]int
	// ByVisits[CycleReach+x][k] counts the cycles with k visits to x; k = 5 means 5 or more.
	ByVisits [2*CycleReach + 1][6]int
}

// origin is where state 0 lies in a table of visits that no byte near zero can leave.
const origin = 32

// Excursions fills e.
func (b *Bits) Excursions(e *Excursions) {
	*e = Excursions{}
	var visits [2 * origin]int32
	for i := 0; 64*i < b.n; {
		state := b.height(i)
		if room := max(state, -state) - VisitReach - 1; room >= 64 {
			i += room >> 6
			continue
		}
		w := b.words[i]
		if ones := int(b.before[i+1] - b.before[i]); state+ones < -VisitReach || state+ones-64 > VisitReach {
			i++
			continue
		}
		for left := min(64, b.n-64*i); left > 0; left, w = left-8, w<<8 {
			if step := byteExtremes[w>>56]; state+int(step.low) > VisitReach || state+int(step.high) < -VisitReach {
				state += int(step.end)
				continue
			}
			for x, k := w, min(left, 8); k > 0; x, k = bits.RotateLeft64(x, 1), k-1 {
				state += int(x>>63)*2 - 1
				visits[(origin+state)&(2*origin-1)]++
				if state == 0 {
					e.closeCycle(&visits, 1-int(x>>63)*2)
				}
			}
		}
		i++
	}
	if end := 2*b.Ones(b.n) - b.n; end != 0 {
		e.closeCycle(&visits, max(-1, min(end, 1)))
	}
	for x := -VisitReach; x <= VisitReach; x++ {
		e.Visits[VisitReach+x] += int(visits[origin+x])
	}
	for x := range e.ByVisits {
		row := &e.ByVisits[x]
		row[0] = e.Cycles - row[1] - row[2] - row[3] - row[4] - row[5]
	}
}

// closeCycle books a cycle on the side of zero that has the given sign.
func (e *Excursions) closeCycle(visits *[2 * origin]int32, sign int) {
	e.Cycles++
	for x, k := sign, 0; k < CycleReach; x, k = x+sign, k+1 {
		n := int(visits[origin+x])
		visits[origin+x] = 0
		e.Visits[VisitReach+x] += n
		e.ByVisits[CycleReach+x][min(n, 5)]++
	}
}
