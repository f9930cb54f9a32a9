package model

import (
	"slices"

	"github.com/drtsearch/drtsearch/trail/internal/sat"
)

// word has one literal a bit, the lowest first.
type word []sat.Literal

// encodedRound is a Passage of literals. Each true one of weights adds 1.
type encodedRound struct {
	in, out []word
	gates   [][3]word
	weights []sat.Literal
}

// Formula has a solution for each trail through some rounds.
type Formula struct {
	sat.Formula
	width  int
	rounds []encodedRound
}

func (f *Formula) constant(x uint64) word {
	w := slices.Repeat(word{sat.False}, f.width)
	for bit := range setBits(x) {
		w[bit] = sat.True
	}
	return w
}

func (f *Formula) unknown() word {
	w := make(word, f.width)
	for bit := range w {
		w[bit] = f.Variable()
	}
	return w
}

// words returns n words that have the given values, or that are not all zero if there are none.
func (f *Formula) words(n int, given []uint64) []word {
	words := make([]word, n)
	for i := range words {
		if given != nil {
			words[i] = f.constant(given[i])
		} else {
			words[i] = f.unknown()
		}
	}
	f.Add(slices.Concat(words...)...)
	return words
}

// require sets words to the given values, if there are any.
func (f *Formula) require(words []word, given []uint64) {
	for i, x := range given {
		for bit, l := range f.constant(x) {
			f.AddEven([]sat.Literal{l, words[i][bit]})
		}
	}
}

func (f *Formula) xor(a, b word) word {
	sum := make(word, f.width)
	for bit := range sum {
		sum[bit] = f.Xor(a[bit], b[bit])
	}
	return sum
}

func (w word) isZero() bool {
	return !slices.ContainsFunc(w, func(l sat.Literal) bool { return l != sat.False })
}

// Range is from Least to Most.
type Range struct{ Least, Most int }

// Limit keeps the weight of the first i+1 rounds within totals[i]. Each Least must be a bound that is already proven, or else one of
// several cases that together cover it. least gives a proven bound for the rounds from first to before last, which only speeds the solver up.
func (f *Formula) Limit(totals []Range, least func(first, last int) int) {
	counts, before := []sat.Count{nil}, 0
	for i, round := range f.rounds {
		own := f.Count(round.weights, totals[i].Most-before)
		count := f.Sum(counts[i], own, totals[i].Least, totals[i].Most)
		for first := 1; first <= i; first++ {
			// A bound that holds for fewer of the rounds follows from the clauses for those.
			if gap := least(first, i+1); gap > least(first, i) && gap > least(first+1, i+1) {
				f.AddGap(counts[first], count, gap)
			}
		}
		counts, before = append(counts, count), totals[i].Least
	}
}

// Path reads a solution.
func (f *Formula) Path(solution sat.Solution) (path Path) {
	number := func(w word) (x uint64) {
		for bit, l := range w {
			if solution.Holds(l) {
				x |= 1 << bit
			}
		}
		return x
	}
	for _, round := range f.rounds {
		var p Passage
		for _, w := range round.in {
			p.In = append(p.In, number(w))
		}
		for _, w := range round.out {
			p.Out = append(p.Out, number(w))
		}
		for _, g := range round.gates {
			p.Gates = append(p.Gates, Gate{number(g[0]), number(g[1]), number(g[2])})
		}
		for _, l := range round.weights {
			if solution.Holds(l) {
				p.Weight++
			}
		}
		path = append(path, p)
	}
	return path
}
