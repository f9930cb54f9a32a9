package attack

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/drtsearch/drtsearch/attack/internal/graph"
	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/numeric"
	"github.com/drtsearch/drtsearch/internal/parallel"
)

// Recoverable reports whether key recovery applies: the cipher has a key, rounds with an inverse, and a feed-forward.
func (t *Target) Recoverable() bool {
	_, counts := t.cipher.Description().Mode.(spec.CounterMode)
	if d := t.cipher.Design(); d != nil {
		counts = d.Counts()
	}
	return counts && t.form.Backward() != nil && len(t.keyWords()) > 0
}

// keyWords lists the form's inputs that are the key, in the key's own order.
func (t *Target) keyWords() []int {
	words := slices.DeleteFunc(numeric.UpTo(len(t.description.Inputs)), func(i int) bool { return t.description.Inputs[i].Role != spec.Key })
	slices.SortFunc(words, func(a, b int) int { return t.placeInKey(a) - t.placeInKey(b) })
	return words
}

func (t *Target) placeInKey(input int) int {
	place, _ := strconv.Atoi(strings.TrimPrefix(t.description.Inputs[input].Name, "key"))
	return place
}

// backward is what an attacker computes with a guess at the key: the keystream block less the guessed first state, with some
// rounds undone. Its inputs are the form's, then the error in each word of the guess, and then the true last state.
//
// That state is drawn at random, and is independent in the two members of a pair. So a pair's bias is the square of one
// member's agreement: the size of the bias between its true parity and that from the guess. This takes far fewer samples.
type backward struct {
	*Target
	graph   *graph.Graph
	outputs []int
	inputs  []ciphers.Word
	// keyLanes has the place among the inputs of each 32 bits of the key. Their errors follow the form's inputs in this order.
	keyLanes []int
}

func (t *Target) newBackward(rounds, forwardRounds int) backward {
	p, key := t.description.Program, t.keyWords()
	words, undo := p.Inputs, func(round int) []spec.Step { return p.Inverses()[round%len(p.Rounds)].Rounds[0] }
	if d := t.cipher.Design(); d != nil {
		words, undo = d.Words, func(round int) []spec.Step { return d.Backward[round%len(d.Backward)] }
	}
	b := backward{Target: t, graph: graph.New(t.form.Width, p.Inputs+len(key)+words)}
	guess := numeric.UpTo(p.Inputs)
	for i, word := range key {
		guess[word] = b.graph.Add(graph.Node{Kind: spec.KindXor, A: word, B: p.Inputs + i})
		for half := range t.halves() {
			b.keyLanes = append(b.keyLanes, word*t.halves()+half)
		}
	}
	first, guessed := b.graph.Run(p.Setup, graph.Holding(numeric.UpTo(p.Inputs))), b.graph.Run(p.Setup, graph.Holding(guess))
	state := graph.Variables{}
	for word := range words {
		if state[word] = p.Inputs + len(key) + word; first[word] != guessed[word] {
			block := b.graph.Add(graph.Node{Kind: spec.KindAdd, A: state[word], B: first[word]})
			state[word] = b.graph.Add(graph.Node{Kind: spec.KindSub, A: block, B: guessed[word]})
		}
	}
	for round := rounds - 1; round >= forwardRounds; round-- {
		state = b.graph.Run(undo(round), state)
	}
	b.outputs = state.Nodes(p.Outputs)
	b.inputs = slices.Concat(t.form.Inputs, make([]ciphers.Word, len(b.keyLanes)), slices.Repeat([]ciphers.Word{{Role: ciphers.State}}, words*t.halves()))
	return b
}

func (b backward) keyBits() int { return len(b.keyLanes) / b.halves() * b.width() }

func (b backward) parity(mask []uint64) *spec.Expr { return b.graph.Parity(termsOf(b.outputs, mask)) }

// wrongIn returns the difference that makes the guess wrong in the given bits of the key.
func (b backward) wrongIn(keyBits ...int) diffusion.Difference {
	d, laneBits := make(diffusion.Difference, len(b.inputs)), b.width()/b.halves()
	for _, bit := range keyBits {
		d[len(b.form.Inputs)+bit/laneBits] |= 1 << (bit % laneBits)
	}
	return d
}

// agreements returns, for each bit of the outputs, its agreement when each of the key's bits alone is wrong.
func (b backward) agreements(ctx context.Context, outputs []*spec.Expr, keyBits []int, seed diffusion.Seed, samples uint64, jobs int) ([][]float64, error) {
	e := diffusion.Experiment{Kernel: b.kernel(b.graph, outputs...), Inputs: b.inputs, Outputs: len(outputs) * b.halves(), Width: b.form.Width, Seed: seed}
	for _, bit := range keyBits {
		e.Differences = append(e.Differences, b.wrongIn(bit))
	}
	columns := make([][]float64, e.Columns())
	for i := range columns {
		columns[i] = make([]float64, len(keyBits))
	}
	return columns, countRows(ctx, e, samples, jobs, func(first int, m *diffusion.Matrix) {
		for i, count := range m.Counts {
			columns[i%m.Columns][first+i/m.Columns] = math.Abs(Tally{samples, count}.Bias())
		}
	})
}

// overKeys returns the bias of a pair under each of some keys, in rising order. With neutral
// bits, p is from guessPairs, and the bias is the backward one when those are guessed as zero.
func (b backward) overKeys(ctx context.Context, p pairs, neutral []int, seed diffusion.Seed, keys int, samples uint64, jobs int) ([]float64, error) {
	biases, err := parallel.Map(ctx, jobs, numeric.UpTo(keys), func(number int) (float64, error) {
		p, seed := p, seed.Derive("key", uint64(number))
		if p.inputs = slices.Clone(p.inputs); neutral != nil {
			p.difference = b.wrongIn(neutral...)
		}
		random := rand.NewChaCha8(seed)
		for i, lane := range b.keyLanes {
			if p.inputs[lane] = (ciphers.Word{Value: uint32(random.Uint64())}); neutral != nil {
				p.difference[len(b.form.Inputs)+i] &= p.inputs[lane].Value
			}
		}
		tally, err := p.count(ctx, seed, samples, 1)
		if bias := tally.Bias(); neutral != nil {
			// Sampling alone adds 1/samples to a square.
			return float64(bias*bias) - (1-float64(bias*bias))/float64(samples), err
		}
		return tally.Bias(), err
	})
	slices.Sort(biases)
	return biases, err
}

func (b backward) guessPairs(mask []uint64) pairs {
	return pairs{kernel: b.kernel(b.graph, b.parity(mask)), inputs: b.inputs, halves: b.halves()}
}

// median has the middle of some sorted values, and its standard error.
type median struct {
	value, error float64
	// detected is set if far more than half of the values have its sign.
	detected bool
}

func medianOf(sorted []float64) median {
	middle, spread := len(sorted)/2, int(math.Sqrt(float64(len(sorted)))) // two standard deviations of a rank
	return median{
		value: sorted[middle], error: (sorted[middle+spread] - sorted[middle-spread]) / 4,
		detected: sorted[middle-spread*detectionErrors/2]*sorted[middle+spread*detectionErrors/2] > 0,
	}
}
