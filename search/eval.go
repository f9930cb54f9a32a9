package search

import (
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/search/internal/eval"
	"github.com/drtsearch/drtsearch/search/internal/space"
)

// EvalConfig is everything that an evaluation depends on. Start from DefaultEvalConfig.
type EvalConfig struct {
	Cipher string `json:"cipher"`
	// Design, if set, is the text of a design file, and Cipher only its name.
	Design  string         `json:"design,omitempty"`
	Params  ciphers.Params `json:"params"`
	Seed    uint64         `json:"seed"`
	Samples uint64         `json:"samples"`
	// Form names the one reduced form to measure; empty means all.
	Form string `json:"form"`
	// FirstRound to Rounds are measured. Zero Rounds ends one round after a quick probe sees no bias.
	FirstRound int `json:"first_round"`
	Rounds     int `json:"rounds"`
	// Compare also measures the original cipher. Thorough also runs the checks.
	Compare  bool `json:"compare"`
	Thorough bool `json:"thorough"`
}

// DefaultEvalConfig returns the usual settings for one parameter set.
func DefaultEvalConfig(cipher *ciphers.Cipher, params ciphers.Params) EvalConfig {
	return EvalConfig{Cipher: cipher.Name, Design: design.Source(cipher), Params: params, Seed: 1, Samples: scaledSamples(cipher, 1<<18), FirstRound: 1, Compare: true}
}

// Validate returns an error for the first setting that is out of range, with the range.
func (c EvalConfig) Validate() error {
	_, err := c.request()
	return err
}

// request looks the names up, and checks the settings.
func (c EvalConfig) request() (eval.Request, error) {
	cipher, err := design.Restore(c.Cipher, c.Design)
	if err != nil {
		return eval.Request{}, err
	}
	r := eval.Request{
		Cipher: cipher, Forms: cipher.Forms, Sets: []ciphers.Params{c.Params},
		FirstRound: c.FirstRound, LastRound: c.Rounds, Samples: c.Samples, Seed: diffusion.NewSeed(c.Seed),
	}
	if err := cipher.Validate(c.Params); err != nil {
		return r, err
	}
	if original := space.Original(cipher); c.Compare && !slices.Equal(c.Params, original) {
		r.Sets = append(r.Sets, original)
	}
	if c.Form != "" {
		form, err := cipher.Form(c.Form)
		if err != nil {
			return r, err
		}
		r.Forms = []*ciphers.Form{form}
	}
	for _, form := range r.Forms {
		last := form.MaxRounds
		if c.Rounds != 0 {
			if last, err = c.Rounds, within("rounds", c.Rounds, 1, form.MaxRounds); err != nil {
				return r, err
			}
		}
		if err := within("the first round", c.FirstRound, 1, last); err != nil {
			return r, err
		}
	}
	return r, diffusion.CheckSamples(c.Samples)
}

// Evaluation is how one parameter set diffuses, round by round.
type Evaluation struct {
	Version int        `json:"version"`
	Config  EvalConfig `json:"settings"`
	// Interrupted marks the rounds that an unfinished run had finished.
	Interrupted bool `json:"interrupted,omitempty"`
	// Rounds repeats those of the first form, the only one that Salsa20 and ChaCha have.
	Rounds []Round          `json:"rounds"`
	Forms  []FormEvaluation `json:"forms"`
	Checks []Finding        `json:"checks,omitempty"`

	cipher *ciphers.Cipher
}

// Cipher returns the cipher that was measured. It is nil unless e is from Evaluate or ParseEvaluation.
func (e *Evaluation) Cipher() *ciphers.Cipher { return e.cipher }

// FormEvaluation is the part of an Evaluation that concerns one reduced form.
type FormEvaluation struct {
	Form string `json:"form"`
	Unit string `json:"unit"`
	Series
	// Original is absent if the set is the original, or no comparison was asked for.
	Original *Series `json:"original,omitempty"`
}

// Series is consecutive rounds of one set.
type Series struct {
	Rounds []Round `json:"rounds"`
	// FirstCleanRound is the first of those rounds without a detectable bias, or 0.
	FirstCleanRound int `json:"first_clean_round"`
}
