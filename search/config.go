package search

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/internal/names"
	"github.com/drtsearch/drtsearch/search/internal/space"
)

// Space says which operators a site may take.
type Space string

// The spaces.
const (
	SpaceDRT       Space = "drt"   // the paper's pairs: 25 on 32 bits
	SpaceRotations Space = "rot"   // the rotations
	SpaceMixed     Space = "mixed" // all bijections: 57 on 32 bits
)

func (s Space) operators(width drt.Width) []drt.Op {
	switch s {
	case SpaceRotations:
		return drt.Rotations(width)
	case SpaceMixed:
		return drt.All(width)
	default:
		return drt.PaperPairs(width)
	}
}

// Strategy says how candidates are chosen.
type Strategy string

// The strategies.
const (
	Genetic    Strategy = "genetic"
	Random     Strategy = "random" // as many candidates as Genetic, drawn blindly
	Exhaustive Strategy = "exhaustive"
)

// Specialize says which candidates are compiled into code of their own.
type Specialize string

// The choices of what to compile. Without a Go toolchain nothing is, and Result.Unpriced says so.
const (
	SpecializeNone      Specialize = "none"
	SpecializeFinalists Specialize = "finalists" // check and time the sets in the table
	SpecializeAll       Specialize = "all"       // also score every candidate through its own kernel
)

// Config is everything that a search's result depends on. Start from DefaultConfig.
type Config struct {
	Cipher string `json:"cipher"`
	// Design, if set, is the text of a design file, and Cipher only its name.
	Design   string   `json:"design,omitempty"`
	Seed     uint64   `json:"seed"`
	Space    Space    `json:"space"`
	Strategy Strategy `json:"strategy"`
	// Fix holds sites still: "1=4:4,3=r13", counting from 1, or "4:4,*,r13,*".
	Fix string `json:"fix"`
	// Each of the independent Islands scores Population new candidates in each of its Generations.
	Islands     int `json:"islands"`
	Population  int `json:"population"`
	Generations int `json:"generations"`
	// Budget, if positive, ends the evolution early, if need be within a generation or before an island starts; the result then depends on the machine's speed.
	Budget time.Duration `json:"budget_ns"`
	// Finalists are measured again on fresh inputs, at Samples samples.
	Finalists int    `json:"finalists"`
	Samples   uint64 `json:"samples"`
	// Control also searches rotations alone. Checks attacks the finalists with what they were not selected for.
	Control    bool       `json:"control"`
	Checks     bool       `json:"checks"`
	Specialize Specialize `json:"specialize"`
	// SweepSmall sweeps a space that has no more sets than the islands would try, unless there is a Budget.
	SweepSmall bool `json:"sweep_small_spaces,omitempty"`
	// Attacks runs package attack on every row, and ranks by the rounds that it reaches.
	Attacks bool `json:"attacks,omitempty"`
	// TrailEffort, if positive, compares every row's lightest trails with the original's. It multiplies the size of the formulas that are solved.
	TrailEffort int `json:"trail_effort,omitempty"`
	// Retries is how often the search may go on against the inputs that refuted its finalists.
	Retries int `json:"retries,omitempty"`
}

// Limits of a Config.
const (
	MaxFinalists = 100
	// MaxCandidates bounds Islands × Population × Generations, and the size of a sweep.
	MaxCandidates = 1 << 28
	// MaxIslandCandidates bounds Population × Generations: an island remembers every candidate.
	MaxIslandCandidates = 1 << 18
	MaxIslands          = 1 << 12
)

// DefaultConfig returns the usual settings for a cipher.
func DefaultConfig(cipher *ciphers.Cipher) Config {
	return Config{
		Cipher: cipher.Name, Design: design.Source(cipher), Seed: 1, Space: SpaceDRT, Strategy: Genetic,
		Islands: 4, Population: 48, Generations: 16 + 4*min(len(cipher.Sites), 10),
		Finalists: 5, Samples: scaledSamples(cipher, 1<<18), SweepSmall: true, Control: true, Checks: true, Attacks: true, TrailEffort: 1, Retries: 2, Specialize: SpecializeNone,
	}
}

// Validate returns an error for the first setting that is out of range, with the range.
func (c Config) Validate() error {
	_, _, err := c.resolve()
	return err
}

// resolve looks the cipher up, checks the settings, and returns the sets that they allow.
func (c Config) resolve() (*ciphers.Cipher, space.Space, error) {
	cipher, err := design.Restore(c.Cipher, c.Design)
	if err == nil {
		err = c.checkRanges()
	}
	if err != nil {
		return nil, space.Space{}, err
	}
	sets, err := space.New(cipher, c.Space.operators(cipher.Width), c.Fix)
	return cipher, sets, err
}

func (c Config) candidates() int { return c.Islands * c.Population * c.Generations }

func (c Config) checkRanges() error {
	for _, err := range []error{
		oneOf("space", c.Space, SpaceDRT, SpaceRotations, SpaceMixed),
		oneOf("strategy", c.Strategy, Genetic, Random, Exhaustive),
		oneOf("specialize", c.Specialize, SpecializeFinalists, SpecializeAll, SpecializeNone),
		within("islands", c.Islands, 1, MaxIslands),
		within("population", c.Population, 2, MaxIslandCandidates),
		within("generations", c.Generations, 1, MaxIslandCandidates),
		within("population × generations", c.Population*c.Generations, 2, MaxIslandCandidates),
		within("islands × population × generations", c.candidates(), 2, MaxCandidates),
		within("finalists", c.Finalists, 1, MaxFinalists),
		within("the trail effort", c.TrailEffort, 0, MaxTrailEffort),
		within("retries", c.Retries, 0, MaxRetries),
		diffusion.CheckSamples(c.Samples),
	} {
		if err != nil {
			return err
		}
	}
	if c.Budget < 0 {
		return errors.New("the time budget must not be negative")
	}
	return nil
}

func oneOf[T ~string](setting string, value T, valid ...T) error {
	if slices.Contains(valid, value) {
		return nil
	}
	known := make([]string, len(valid))
	for i, name := range valid {
		known[i] = string(name)
	}
	return fmt.Errorf("%s must be one of %s, not %.40q%s", setting, strings.Join(known, ", "), value, names.Hint(string(value), known))
}

func within(setting string, value, low, high int) error {
	if value < low || value > high {
		return fmt.Errorf("%s must be from %d to %d, not %d", setting, low, high, value)
	}
	return nil
}
