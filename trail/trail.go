// Package trail finds the lightest differential and linear trails of any cipher and parameter set, and proves with a SAT solver that none is lighter.
//
// A trail fixes the difference, or the mask, of every word. Its weight is −log2 of its probability, or of its correlation,
// if all operations have independent, random inputs. A constant that is added counts as a random word.
//
// Weights and bounds depend on the settings alone. Which of several lightest trails is shown also depends on the solver.
package trail

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/drtsearch/drtsearch/diffusion"
)

// Kind is a kind of trail.
type Kind string

// The kinds.
const (
	Differential Kind = "differential"
	Linear       Kind = "linear"
)

// Settings say which trails count. Start from DefaultSettings.
type Settings struct {
	Kind Kind `json:"kind"`
	// Rounds is the last round. With 0, the search goes on until a round cannot be settled.
	Rounds int `json:"rounds"`
	// AnyInput lets differences start in any word of the first state, and not only in the inputs that the attacker chooses. Masks always may.
	AnyInput bool `json:"any_input"`
	// Input and Output, if set, fix a trail's ends. Output holds for the last of Rounds alone.
	Input  diffusion.Bits `json:"input,omitempty"`
	Output diffusion.Bits `json:"output,omitempty"`
	// MaxSize, if positive, ends the search at the first formula whose size is over it, and so at the same place on every machine.
	// The size is the bits that can add to the weight, times 2^weight for a linear trail or 2^(weight/2) for a differential one.
	MaxSize int64 `json:"max_size,omitempty"`
	// Samples is the most on which a trail is measured. With 0 none is.
	Samples uint64 `json:"samples"`
	Seed    uint64 `json:"seed"`
}

// DefaultSettings returns those of drtsearch trail.
func DefaultSettings() Settings { return Settings{Kind: Differential, Samples: 1 << 22, Seed: 1} }

// Options never change a proven weight.
type Options struct {
	// Solver is a name on the PATH, a path, or "builtin". If it is empty, the first
	// of CaDiCaL, Kissat and CryptoMiniSat that is installed is used, or else the built-in one.
	// The built-in solver runs in a second copy of the calling program, which ends before its main function starts.
	Solver string
	// Jobs is the number of solvers that run at once; 0 means one a processor.
	Jobs int
	// Budget, if positive, is how long they may run.
	Budget time.Duration
	// Progress, if set, hears what is being done. Calls do not overlap.
	Progress func(activity string)
	// Store, if set, keeps the solver's answers. It returns the value stored under key, or else computes and stores it.
	Store func(key string, compute func() (json.RawMessage, error)) (json.RawMessage, error)
	// StoredOnly starts no solver for a weight, and ends the search at the first answer that Store lacks.
	StoredOnly bool
	// Share, if set, selects by their numbers the formulas for the last round that one machine of several solves.
	Share func(unit int) bool
}

// Report is what was found.
type Report struct {
	// InputWords and StateWords number the words of a trail's input, and of its states.
	InputWords []int `json:"input_words"`
	StateWords []int `json:"state_words"`
	// HasSetup is set if the input passes a setup, so that its words are not the state's. The first round's weight includes that.
	HasSetup bool `json:"has_setup"`
	// Bitwise is set if the design has an AND or OR of two words. Their weights assume that those are independent.
	Bitwise bool    `json:"has_and_or"`
	Rounds  []Round `json:"rounds"`
	// Longer has bounds for more rounds, up to the cipher's full count, as sums of those of shorter stretches.
	Longer []Bound `json:"longer"`
}

// Bound says that no trail from the first round through Round weighs less than LowerBound.
type Bound struct {
	Round      int `json:"round"`
	LowerBound int `json:"lower_bound"`
}

// Round is what is known of the trails through so many rounds.
type Round struct {
	Bound
	// Weight is that of Trail, the lightest that was found. Both are nil if none was.
	Weight *int `json:"weight"`
	// Optimal is set if it is proven that no trail is lighter.
	Optimal bool `json:"optimal"`
	// Impossible is set if it is proven that no trail has the given ends.
	Impossible bool         `json:"impossible,omitempty"`
	Trail      *Trail       `json:"trail"`
	Measured   *Measurement `json:"measured,omitempty"`
}

// Trail is a difference or a mask for each word, round by round.
type Trail struct {
	Input []Word `json:"input"`
	Steps []Step `json:"steps"`
}

// Step is one round of a trail.
type Step struct {
	// State is the one after the round.
	State  []Word `json:"state"`
	Weight int    `json:"weight"`
	// Operations lists the nonlinear ones that have any difference or mask.
	Operations []Operation `json:"operations"`
}

// Operation is an addition, subtraction, AND or OR. Number counts those of its round, from 1, in the order of the cipher's description.
type Operation struct {
	Number int  `json:"number"`
	A      Word `json:"a"`
	B      Word `json:"b"`
	Result Word `json:"result"`
}

// Word is a difference or a mask. As text it is in hexadecimal, since JSON's numbers may not hold 64 bits.
type Word uint64

// MarshalText writes 0x and the digits.
func (w Word) MarshalText() ([]byte, error) { return fmt.Appendf(nil, "%#x", uint64(w)), nil }

// UnmarshalText reads what MarshalText writes.
func (w *Word) UnmarshalText(text []byte) error {
	n, err := strconv.ParseUint(strings.TrimPrefix(string(text), "0x"), 16, 64)
	*w = Word(n)
	return err
}

// Measurement is what the cipher itself does between a trail's two ends. Every trail with those ends adds to it.
type Measurement struct {
	// Value is the probability over random keys, or the root mean square of the correlations of random keys.
	// It is 0 if nothing stood out from chance.
	Value   float64 `json:"value"`
	Error   float64 `json:"error"`
	Samples uint64  `json:"samples"`
}
