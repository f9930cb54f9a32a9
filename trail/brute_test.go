package trail

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
)

// transition is an entry of an operation's table, with the part that it is looked up by left out.
type transition struct{ a, b, result, weight uint8 }

// tables are counted over all inputs of an operation on bytes. Each list has the lightest first.
type tables struct {
	byDifferences [256][256][]transition
	byResultMask  [256][]transition
}

func walshHadamard(x []float64) {
	for half := 1; half < len(x); half *= 2 {
		for start := 0; start < len(x); start += 2 * half {
			low, high := x[start:][:half], x[start+half:][:half]
			for i := range low {
				low[i], high[i] = low[i]+high[i], low[i]-high[i]
			}
		}
	}
}

// The transform of an operation's graph holds its correlations, and that of their squares its differential probabilities.
func countTables(operation func(a, b uint8) uint8) *tables {
	t, x := new(tables), make([]float64, 1<<24)
	for i := range 1 << 16 {
		x[int(operation(uint8(i>>8), uint8(i)))<<16|i] = 1.0 / (1 << 16)
	}
	entry := func(i int, strength float64) transition {
		return transition{uint8(i >> 8), uint8(i), uint8(i >> 16), uint8(-math.Log2(math.Abs(strength)))}
	}
	walshHadamard(x)
	for i, correlation := range x {
		if x[i] *= correlation; correlation != 0 {
			t.byResultMask[i>>16] = append(t.byResultMask[i>>16], entry(i, correlation))
		}
	}
	walshHadamard(x)
	for i, probability := range x {
		if list := &t.byDifferences[uint8(i>>8)][uint8(i)]; probability != 0 {
			*list = append(*list, entry(i, probability/256))
		}
	}
	for _, list := range t.byResultMask {
		slices.SortFunc(list, func(p, q transition) int { return int(p.weight) - int(q.weight) })
	}
	return t
}

var tablesOf = map[string]func() *tables{
	"+": sync.OnceValue(func() *tables { return countTables(func(a, b uint8) uint8 { return a + b }) }),
	"-": sync.OnceValue(func() *tables { return countTables(func(a, b uint8) uint8 { return a - b }) }),
	"|": sync.OnceValue(func() *tables { return countTables(func(a, b uint8) uint8 { return a | b }) }),
}

type shifts struct{ left, right int }

func (s shifts) apply(x uint8) uint8 { return x<<s.left ^ x>>s.right }

func (s shifts) of(operand string) string {
	return fmt.Sprintf("(%s<<%d ^ %[1]s>>%[3]d)", operand, s.left, s.right)
}

// masksBefore has, for each mask on the result, the one that gives the same parity on the operand.
func (s shifts) masksBefore() (before [256]uint8) {
	for mask := range 256 {
		for bit := range 8 {
			before[mask] |= uint8(bits.OnesCount8(uint8(mask)&s.apply(1<<bit))%2) << bit
		}
	}
	return before
}

// byteStep is x, y = y, f(x) ± g(y), or x, y = y, x ^ (f(y) | g(y)).
type byteStep struct {
	operator string
	f, g     shifts
}

func randomSteps(seed uint64) (steps []byteStep, source string) {
	random := rand.New(rand.NewPCG(seed, 13))
	operator := func() shifts {
		sum := 2 << random.IntN(3)
		left := 1 + random.IntN(sum-1)
		return shifts{left, sum - left}
	}
	source = "package bytes\nfunc Round(x *[2]uint8, r int) {\n"
	for _, name := range []string{"+", []string{"+", "-", "|"}[seed%3]} {
		s := byteStep{name, operator(), operator()}
		value := s.f.of("x[0]") + name + s.g.of("x[1]")
		if name == "|" {
			value = "x[0] ^ (" + s.f.of("x[1]") + name + s.g.of("x[1]") + ")"
		}
		steps, source = append(steps, s), source+"x[0], x[1] = x[1], "+value+"\n"
	}
	return steps, source + "}\n"
}

const unreached = 255

// lightest has the least weight with which each state is reached.
type lightest [256][256]uint8

// next takes every state through a step: forward for differences, and backward for masks. It drops what is heavier than most.
func (l *lightest) next(s byteStep, kind Kind, most uint8) *lightest {
	next, table, f, g := new(lightest), tablesOf[s.operator](), s.f.masksBefore(), s.g.masksBefore()
	for i := range 1 << 16 {
		next[i>>8][uint8(i)] = unreached
	}
	for i := range 1 << 16 {
		x, y := uint8(i>>8), uint8(i)
		if l[x][y] > most {
			continue
		}
		reach := func(newX, newY, weight uint8) { next[newX][newY] = min(next[newX][newY], l[x][y]+weight) }
		switch {
		case kind == Differential && s.operator == "|":
			for _, t := range table.byDifferences[s.f.apply(y)][s.g.apply(y)] {
				reach(y, x^t.result, t.weight)
			}
		case kind == Differential:
			for _, t := range table.byDifferences[s.f.apply(x)][s.g.apply(y)] {
				reach(y, t.result, t.weight)
			}
		default:
			for _, t := range table.byResultMask[y] {
				if l[x][y]+t.weight > most {
					break
				}
				if s.operator == "|" {
					reach(y, x^f[t.a]^g[t.b], t.weight)
				} else {
					reach(f[t.a], x^g[t.b], t.weight)
				}
			}
		}
	}
	return next
}

func TestWeightsAgreeWithBruteForce(t *testing.T) {
	if testing.Short() {
		t.Skip("counts tables of 2^24 entries")
	}
	const designs, rounds = 9, 3
	for seed := range uint64(designs) {
		steps, source := randomSteps(seed)
		for _, kind := range []Kind{Differential, Linear} {
			got := provenWeights(searched(t, written(t, source), Settings{Kind: kind, Rounds: rounds}, Options{}))
			var want []int
			states := &lightest{{unreached}}
			for range rounds {
				for _, s := range steps {
					states = states.next(s, kind, uint8(slices.Max(got)))
				}
				least := uint8(unreached)
				for _, row := range states {
					least = min(least, slices.Min(row[:]))
				}
				want = append(want, int(least))
			}
			if slices.Reverse(steps); !slices.Equal(got, want) {
				t.Errorf("%s weights are %v, and by brute force %v, for\n%s", kind, got, want, source)
			}
		}
	}
}
