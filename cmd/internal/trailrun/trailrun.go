// Package trailrun is the work of drtsearch trail.
package trailrun

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/internal/versioned"
	"github.com/drtsearch/drtsearch/trail"
)

// Config is everything that the proven weights depend on.
type Config struct {
	Cipher string `json:"cipher"`
	// Design, if set, is the text of a design file, and Cipher only its name.
	Design string `json:"design,omitempty"`
	Params string `json:"params"`
	Form   string `json:"form"`
	trail.Settings
}

// Target checks the settings, and returns what they name.
func (c Config) Target() (*ciphers.Cipher, *trail.Target, error) {
	cipher, err := design.Restore(c.Cipher, c.Design)
	if err != nil {
		return nil, nil, err
	}
	params, paramsErr := cipher.ParseParams(c.Params)
	form, formErr := cipher.Form(c.Form)
	if err := cmp.Or(paramsErr, formErr); err != nil {
		return nil, nil, err
	}
	t, err := trail.NewTarget(cipher, form, params)
	if err != nil {
		return nil, nil, err
	}
	return cipher, t, c.Validate(t)
}

const formatVersion = 1

// Result is what is known of the trails, round by round.
type Result struct {
	Version int    `json:"version"`
	Config  Config `json:"settings"`
	// Interrupted marks a run that Ctrl-C or a failing solver ended.
	Interrupted bool `json:"interrupted,omitempty"`
	trail.Report

	cipher *ciphers.Cipher
}

// Cipher returns the cipher whose trails these are.
func (r *Result) Cipher() *ciphers.Cipher { return r.cipher }

// Run searches. With an error it also returns what was proven, if it began at all, marked Interrupted.
func Run(ctx context.Context, c Config, options trail.Options) (*Result, error) {
	cipher, t, err := c.Target()
	if err != nil {
		return nil, err
	}
	report, err := t.Search(ctx, c.Settings, options)
	if report.Rounds == nil {
		return nil, err
	}
	return &Result{formatVersion, c, err != nil, report, cipher}, err
}

// Parse reads the JSON form of a Result, and refuses one that is incomplete or of a newer format.
func Parse(data []byte) (r *Result, err error) {
	r = new(Result)
	if err := versioned.Decode(data, formatVersion, r); err != nil {
		return nil, err
	}
	if r.cipher, _, err = r.Config.Target(); err != nil || len(r.Rounds) == 0 || !r.whole() {
		return nil, errors.New("parts of it are missing or out of range")
	}
	return r, nil
}

func (r *Result) whole() bool {
	for i, round := range r.Rounds {
		t := round.Trail
		if round.Round != i+1 || (t == nil) != (round.Weight == nil) || round.Optimal && t == nil {
			return false
		}
		if t != nil && (len(t.Input) != len(r.InputWords) || len(t.Steps) != round.Round ||
			slices.ContainsFunc(t.Steps, func(s trail.Step) bool { return len(s.State) != len(r.StateWords) })) {
			return false
		}
	}
	return len(r.StateWords) > 0
}
