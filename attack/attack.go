// Package attack runs two standard attacks on any cipher and parameter set:
// differential-linear distinguishers, and key recovery with probabilistic neutral bits.
//
// What it finds is a floor on what an expert can do. Results depend on the
// settings alone, not on the CPU or the number of threads.
package attack

import (
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
)

// Pattern is a difference in a form's inputs, and a mask on its outputs after some rounds.
type Pattern struct {
	Round      int            `json:"round"`
	Difference diffusion.Bits `json:"difference"`
	Mask       diffusion.Bits `json:"mask"`
}

// Distinguisher is a pattern with its bias: 1 − 2·Pr(the parity of the mask differs), over random keys and inputs.
type Distinguisher struct {
	Form string `json:"form"`
	Pattern
	Bias  float64 `json:"bias"`
	Error float64 `json:"bias_error"`
	// Measured is set if Bias is from Samples fresh pairs. Otherwise it is an estimate from Parts.
	Measured bool   `json:"measured"`
	Samples  uint64 `json:"samples,omitempty"`
	Parts    *Parts `json:"parts,omitempty"`
	// Detected is unset only for a given pattern whose bias chance could explain. That has no Log2Data.
	Detected bool `json:"detected"`
	// Log2Data is the logarithm of 1/bias², which is about the pairs that it takes to see the bias.
	Log2Data float64 `json:"log2_data"`
}

// Parts make an estimate: Bias times the square of the correlation 2^−LinearWeight.
type Parts struct {
	// Bias is that of a parity within Round, from Samples fresh pairs.
	Round   int     `json:"round"`
	Bias    float64 `json:"bias"`
	Samples uint64  `json:"samples"`
	// LinearWeight is that of the approximations which lead from there to the mask.
	LinearWeight int `json:"linear_weight"`
}

// KeyRecovery is an attack on Round rounds. It guesses all but the neutral bits, runs
// backward from the keystream, and looks for the bias that ForwardRounds rounds leave.
type KeyRecovery struct {
	Pattern
	ForwardRounds int `json:"forward_rounds"`
	// NeutralBits count from the low bit of the first key word. Threshold is the least neutrality among them.
	NeutralBits []int   `json:"neutral_bits"`
	Threshold   float64 `json:"threshold"`
	KeyBits     int     `json:"key_bits"`
	// The biases are medians over fresh keys.
	ForwardBias  float64 `json:"forward_bias"`
	BackwardBias float64 `json:"backward_bias"`
	// Works is set if both biases are beyond chance, and the attack takes under half the time of trying every key.
	Works bool `json:"works"`
	Cost
}

// Report is the best that was found for each round, from the first to the last that an attack reaches.
type Report struct {
	Distinguishers []Distinguisher `json:"distinguishers"`
	// KeyRecovery is empty if the form has none: see Target.Recoverable.
	KeyRecovery []KeyRecovery `json:"key_recovery"`
}

// Settings say how hard to try. Start from DefaultSettings.
type Settings struct {
	Seed uint64 `json:"seed"`
	// Rounds, if positive, is the last round to attack.
	Rounds int `json:"rounds"`
	// Effort multiplies the samples with which patterns and neutral bits are chosen.
	Effort int `json:"effort"`
	// Samples is the most pairs on which a distinguisher is measured.
	Samples uint64 `json:"samples"`
	// Difference, if set, is the only one to try.
	Difference diffusion.Bits `json:"difference,omitempty"`
}

// MaxEffort bounds Settings.Effort.
const MaxEffort = 1 << 10

// DefaultSettings returns those of drtsearch attack.
func DefaultSettings() Settings { return Settings{Seed: 1, Effort: 4, Samples: 1 << 24} }

// Validate returns an error for the first setting that does not suit the target, with its range.
func (s Settings) Validate(t *Target) error {
	if s.Rounds < 0 || s.Rounds > t.form.MaxRounds {
		return t.roundsError(s.Rounds)
	}
	if s.Effort < 1 || s.Effort > MaxEffort {
		return fmt.Errorf("the effort must be from 1 to %d, not %d", MaxEffort, s.Effort)
	}
	_, err := s.Difference.In(t.form)
	return errors.Join(err, diffusion.CheckSamples(s.Samples))
}

// Options never change a result.
type Options struct {
	// Jobs is the number of threads; 0 means one a processor.
	Jobs int
	// Progress, if set, hears what is being done and roughly which fraction is finished.
	Progress func(activity string, fraction float64)
}

// run is the state of one Search.
type run struct {
	*Target
	Settings
	Options
	seed diffusion.Seed
}

func (t *Target) newRun(s Settings, o Options) (*run, error) {
	if o.Jobs < 1 {
		o.Jobs = runtime.GOMAXPROCS(0)
	}
	if o.Progress == nil {
		o.Progress = func(string, float64) {}
	}
	return &run{t, s, o, diffusion.NewSeed(s.Seed).Derive("attack on "+t.form.Name, 0)}, s.Validate(t)
}

func (r *run) lastRound() int {
	if r.Rounds > 0 {
		return r.Rounds
	}
	return r.form.MaxRounds
}

// scaled multiplies a count of samples by the effort.
func (r *run) scaled(samples uint64) uint64 { return samples * uint64(r.Effort) }

// Search attacks one round after another, until it finds nothing. After an error the report has the rounds that were finished.
func (t *Target) Search(ctx context.Context, s Settings, o Options) (Report, error) {
	r, err := t.newRun(s, o)
	if err != nil {
		return Report{}, err
	}
	var report Report
	var leads [][]lead
	if report.Distinguishers, leads, err = r.distinguishers(ctx); err == nil && t.Recoverable() {
		report.KeyRecovery, err = r.keyRecoveries(ctx, leads)
	}
	return report, err
}

// NewTarget returns one form of a cipher, with a parameter set, to be attacked.
func NewTarget(cipher *ciphers.Cipher, form *ciphers.Form, params ciphers.Params) (*Target, error) {
	for i, own := range cipher.Forms {
		if own == form {
			return &Target{cipher, form, cipher.Description().Forms[i], params}, cipher.Validate(params)
		}
	}
	return nil, fmt.Errorf("the form is not one of %s's: take it from the cipher's Forms", cipher.Name)
}
