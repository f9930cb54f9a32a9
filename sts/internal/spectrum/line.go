package spectrum

import (
	"math"
	"slices"
)

// A line is a complex transform along one side of the grid, done in place by
// decimation in time. It works depth first, so that all but its last pass stay
// in the first-level cache.
type line struct {
	length int
	stages []stage // the leaf first; at least two
}

// A stage joins radix transforms of length count, which lie stride apart.
type stage struct {
	radix, count, stride int
	twiddles             []complex64
}

// passCost is the relative time that a pass of each radix takes over one vector.
var passCost = [maxRadix + 1]float64{2: 5, 3: 5, 4: 5, 5: 5.5, 7: 7, 8: 6, 10: 7, 16: 8}

// factor returns the cheapest radices for a line, or nil if the kernels lack them.
func factor(length int) (best []int, least float64) {
	least = math.Inf(1)
	for _, first := range leafRadices {
		for _, last := range tallyRadices {
			if length%(first*last) != 0 {
				continue
			}
			radices, rest := []int{first}, length/(first*last)
			for _, radix := range slices.Backward(combineRadices) {
				for ; rest%radix == 0; rest /= radix {
					radices = append(radices, radix)
				}
			}
			radices = append(radices, last)
			cost := 0.0
			for _, radix := range radices {
				cost += passCost[radix]
			}
			if rest == 1 && cost < least {
				best, least = radices, cost
			}
		}
	}
	return best, least
}

func newLine(radices []int) line {
	l := line{length: 1}
	for _, radix := range radices {
		s := stage{radix: radix, count: l.length, stride: l.length}
		l.length *= radix
		for k := range s.count {
			for j := 1; j < radix; j++ {
				s.twiddles = append(s.twiddles, complex64(root(j*k, l.length)))
			}
		}
		l.stages = append(l.stages, s)
	}
	// An odd stride spreads the inputs of the last pass over the cache's sets.
	l.last().stride |= 1
	return l
}

func (l *line) last() *stage { return &l.stages[len(l.stages)-1] }

// span is the number of vectors that the line occupies.
func (l *line) span() int { return l.last().radix * l.last().stride }

// place is where a position lies, once the last stage's padding is allowed for.
// Output k is at place(k), and input j at place(reversed(j)).
func (l *line) place(position int) uint32 {
	s := l.last()
	return uint32(position/s.count*s.stride + position%s.count)
}

func (l *line) reversed(j int) (position int) {
	for _, s := range slices.Backward(l.stages) {
		position += j % s.radix * s.count
		j /= s.radix
	}
	return position
}

// prepare runs every stage below the given one. Its input is in data or, if
// bits is not nil, in bits, without padding.
func (l *line) prepare(k *kernels, level int, data []vector, bits []uint32) {
	s := &l.stages[level]
	if level == 1 && s.stride == s.count {
		l.leaves(k, data, bits, s.radix)
		return
	}
	for j := range s.radix {
		part := data[j*s.stride:]
		if level == 1 {
			l.leaves(k, part, bits, 1)
		} else {
			l.prepare(k, level-1, part, bits)
			l.stages[level-1].combine(k, part)
		}
		if bits != nil {
			bits = bits[s.count:]
		}
	}
}

func (l *line) leaves(k *kernels, data []vector, bits []uint32, count int) {
	if radix := l.stages[0].radix; bits != nil {
		k.expand[radix](&data[0], &bits[0], count)
	} else {
		k.leaf[radix](&data[0], count)
	}
}

func (s *stage) combine(k *kernels, data []vector) {
	k.combine[s.radix](&data[0], s.stride, s.count, &s.twiddles[0])
}
