package spec

import "strconv"

// CounterMode makes block n of the keystream by running rounds on a 16-word
// state that holds n, and adding that state to the result. The numbers are
// positions in the state.
type CounterMode struct {
	// Constants hold "expand 32-byte k", or "expand 16-byte k".
	Constants [4]int
	// Key holds a 256-bit key, or a 128-bit key twice.
	Key [8]int
	// Nonce and Counter are the low words of 64-bit numbers. The high word is next.
	Nonce, Counter int
	Rounds         [][]Step
}

// BlockSize is the size in bytes of a CounterMode block.
const BlockSize = 64

// Chunk is one block for each lane of the widest vector.
func (CounterMode) Chunk() int { return 16 * BlockSize }

// Program returns the rounds, without the final addition.
func (m CounterMode) Program() Program {
	return Program{Inputs: 16, Rounds: m.Rounds, Outputs: span(0, 16)}
}

// cipher completes the description of a counter-mode cipher.
func (m CounterMode) cipher(name, title string, rounds int, sites ...string) *Cipher {
	inputs := make([]Word, 16)
	for i, value := range [4]uint32{0x61707865, 0x3320646e, 0x79622d32, 0x6b206574} {
		inputs[m.Constants[i]] = Word{Name: "constant" + strconv.Itoa(i), Role: Constant, Value: value}
	}
	for i, word := range words("key", Key, 8) {
		inputs[m.Key[i]] = word
	}
	copy(inputs[m.Nonce:], words("nonce", Public, 2))
	copy(inputs[m.Counter:], words("counter", Public, 2))
	form := Form{Name: "rounds", Unit: "round", Inputs: inputs, MaxRounds: rounds, Program: m.Program()}
	for i, word := range inputs {
		if word.Role == Public {
			form.Flips = append(form.Flips, i)
		}
	}
	return &Cipher{
		Name: name, Title: title, Sites: sites, Rounds: rounds,
		KeySizes: []int{16, 32}, IVSizes: []int{8}, Forms: []Form{form}, Mode: m,
	}
}

// rounds.go sets these from the design files. They are variables so that this
// package, which that file's generator needs, also compiles without it.
var salsa20Rounds, chachaRounds func() [][]Step
