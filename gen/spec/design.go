package spec

import (
	"slices"

	"github.com/drtsearch/drtsearch/drt"
)

// Design is the mode of a cipher that was read from a design file. Its state is
// in variables 0 to Words-1, where each list of steps finds it and leaves it.
type Design struct {
	// Source is the file's text.
	Source string
	Width  drt.Width
	Words  int
	// Arrays are the inputs, which Init finds one after another in variables 0, 1, ….
	Arrays []Array
	Init   []Step
	// Rounds run in turn. Backward[i] undoes Rounds[i], and Backward is nil if no inverse was found.
	Rounds, Backward [][]Step
	// Repeats is set if the rounds go on after the last of Rounds. Otherwise the design ends there.
	Repeats bool
	// Output, which only a generator has, puts its word in variable Words.
	Output []Step

	// Original holds the operators as the file has them.
	Original []drt.Op
	// FirstRounds holds the round, from 1, in which each site first meets a word that the attacker reaches, or 0 if it never does.
	FirstRounds []int
	// Measured lists the state's words that the attacker reaches. The others are a key schedule, or constants.
	Measured []int
}

// Array is one input of a design.
type Array struct {
	Name  ArrayName
	Words int
}

// ArrayName says what an input is.
type ArrayName string

// The inputs.
const (
	ArrayKey     ArrayName = "key"
	ArrayNonce   ArrayName = "nonce"
	ArrayCounter ArrayName = "counter"
	ArrayBlock   ArrayName = "block"
	// ArrayState is the one input of a design without Init.
	ArrayState ArrayName = "state"
)

// Array returns where an input starts among the input words, and its length, which is 0 if there is no such input.
func (d *Design) Array(name ArrayName) (first, words int) {
	for _, a := range d.Arrays {
		if a.Name == name {
			return first, a.Words
		}
		first += a.Words
	}
	return first, 0
}

// KeyAndIV shares a keystream's key and IV out among the inputs. The IV is the
// nonce and then the block, and a generator without Init takes its state as the key.
func (d *Design) KeyAndIV(key, iv []byte) map[ArrayName][]byte {
	_, nonce := d.Array(ArrayNonce)
	nonce *= int(d.Width) / 8
	if _, words := d.Array(ArrayState); words > 0 {
		return map[ArrayName][]byte{ArrayState: key}
	}
	return map[ArrayName][]byte{ArrayKey: key, ArrayNonce: iv[:nonce], ArrayBlock: iv[nonce:]}
}

// Inputs is the number of input words.
func (d *Design) Inputs() (words int) {
	for _, a := range d.Arrays {
		words += a.Words
	}
	return words
}

// Counts reports whether the design is a stream cipher with a block counter.
func (d *Design) Counts() bool {
	_, words := d.Array(ArrayCounter)
	return words > 0
}

// Generates reports whether the design gives a word after each round.
func (d *Design) Generates() bool { return d.Output != nil }

// Chunk is the bytes of keystream that are made at a time, or 0 if the design has no keystream.
func (d *Design) Chunk() int {
	const blocks = 128
	switch {
	case d.Counts():
		return blocks * d.Words * int(d.Width) / 8
	case d.Generates():
		return d.roundsPerChunk() * int(d.Width) / 8
	}
	return 0
}

// roundsPerChunk is a whole number of passes over a generator's rounds.
func (d *Design) roundsPerChunk() int { return (15/len(d.Rounds) + 1) * len(d.Rounds) }

func (d *Design) program(rounds [][]Step) Program {
	return Program{Width: d.Width, Inputs: d.Words, Rounds: rounds, Outputs: span(0, d.Words)}
}

// Start maps the inputs to the first state, in one round.
func (d *Design) Start() Program {
	p := d.program([][]Step{nil})
	p.Inputs, p.Setup = d.Inputs(), d.Init
	return p
}

// Permutation maps a state to a later one.
func (d *Design) Permutation() Program { return d.program(d.Rounds) }

// Inverse undoes so many rounds of Permutation, when it is run for as many. Backward must not be nil.
func (d *Design) Inverse(rounds int) Program {
	last := (rounds - 1) % len(d.Backward)
	steps := slices.Concat(d.Backward[last+1:], d.Backward[:last+1])
	slices.Reverse(steps)
	return d.program(steps)
}

// unused is the first of the variables that no step uses.
func (d *Design) unused() int {
	unused := max(d.Words+1, d.Inputs())
	for _, s := range slices.Concat(d.Init, slices.Concat(d.Rounds...), d.Output) {
		unused = max(unused, s.Target+1)
	}
	return unused
}

// Block maps the inputs to the last state and then the first, whose sum is a block of keystream.
func (d *Design) Block() Program {
	p := d.Start()
	p.Rounds, p.Setup = d.Rounds, slices.Clone(d.Init)
	for i, kept := range span(d.unused(), d.Words) {
		p.Setup, p.Outputs = append(p.Setup, Step{kept, Var(i)}), append(p.Outputs, kept)
	}
	return p
}

// Generator makes one Chunk in one round. Its outputs are the next state, and then the words of the chunk.
func (d *Design) Generator() Program {
	var steps []Step
	words := span(d.unused(), d.roundsPerChunk())
	for round, word := range words {
		steps = append(append(append(steps, d.Rounds[round%len(d.Rounds)]...), d.Output...), Step{word, Var(d.Words)})
	}
	p := d.program([][]Step{steps})
	p.Outputs = append(p.Outputs, words...)
	return p
}
