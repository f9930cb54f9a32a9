// Package attackrun is the work of drtsearch attack, in units that a journal keeps and shards share.
package attackrun

import (
	"errors"
	"fmt"

	"github.com/drtsearch/drtsearch/attack"
	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/names"
	"github.com/drtsearch/drtsearch/internal/versioned"
)

// Config is everything that the result depends on.
type Config struct {
	Cipher string `json:"cipher"`
	// Design, if set, is the text of a design file, and Cipher only its name.
	Design string `json:"design,omitempty"`
	Params string `json:"params"`
	// Form is empty for all.
	Form string `json:"form"`
	attack.Settings
	// With a Mask that one pattern is measured. With ForwardRounds too, it is the forward part of a key recovery.
	Mask          diffusion.Bits `json:"mask,omitempty"`
	ForwardRounds int            `json:"forward_rounds,omitempty"`
	Threshold     float64        `json:"threshold,omitempty"`
}

func (c Config) pattern(round int) attack.Pattern {
	return attack.Pattern{Round: round, Difference: c.Difference, Mask: c.Mask}
}

func (c Config) choice() attack.Choice {
	return attack.Choice{Forward: c.pattern(c.ForwardRounds), Threshold: c.Threshold}
}

// Validate returns an error for the first setting that does not fit the others.
func (c Config) Validate() error {
	_, _, err := c.resolve()
	return err
}

// resolve checks the settings, and returns a result that has only them, and a target for each of its forms.
func (c Config) resolve() (*Result, []*attack.Target, error) {
	switch {
	case c.Mask != nil && (c.Difference == nil || c.Rounds == 0):
		return nil, nil, errors.New("a mask needs its difference and its round: give --difference and --rounds too")
	case c.Mask == nil && c.ForwardRounds > 0:
		return nil, nil, errors.New("--forward-rounds says where a given mask lies: give --difference and --mask too")
	case c.ForwardRounds == 0 && c.Threshold != 0:
		return nil, nil, errors.New("--threshold is for a given key recovery: give --forward-rounds too")
	}
	cipher, err := design.Restore(c.Cipher, c.Design)
	if err != nil {
		return nil, nil, err
	}
	params, err := cipher.ParseParams(c.Params)
	if err != nil {
		return nil, nil, err
	}
	forms, err := c.forms(cipher)
	if err != nil {
		return nil, nil, err
	}
	result := &Result{Version: formatVersion, Config: c, cipher: cipher, Report: attack.Report{Distinguishers: []attack.Distinguisher{}, KeyRecovery: []attack.KeyRecovery{}}}
	var targets []*attack.Target
	for _, form := range forms {
		t, err := attack.NewTarget(cipher, form, params)
		if err == nil {
			err = c.suits(t)
		}
		if err != nil {
			return nil, nil, err
		}
		targets, result.Forms = append(targets, t), append(result.Forms, Form{form.Name, form.Unit, t.ChosenBits(), t.Recoverable()})
	}
	return result, targets, nil
}

func (c Config) forms(cipher *ciphers.Cipher) ([]*ciphers.Form, error) {
	if c.Form != "" {
		form, err := cipher.Form(c.Form)
		return []*ciphers.Form{form}, err
	}
	if c.Difference != nil && len(cipher.Forms) > 1 {
		var all []string
		for _, form := range cipher.Forms {
			all = append(all, form.Name)
		}
		return nil, fmt.Errorf("the forms of %s number their words differently: give --form %s", cipher.Name, names.Either(all))
	}
	return cipher.Forms, nil
}

func (c Config) suits(t *attack.Target) error {
	switch err := c.Settings.Validate(t); {
	case err != nil || c.Mask == nil:
		return err
	case c.ForwardRounds > 0:
		return c.choice().Validate(t, c.Rounds)
	}
	return t.Validate(c.pattern(c.Rounds))
}

const formatVersion = 1

// Result is what the attacks found, form by form and round by round.
type Result struct {
	Version int    `json:"version"`
	Config  Config `json:"settings"`
	// Interrupted marks what an unfinished run had finished.
	Interrupted bool   `json:"interrupted,omitempty"`
	Forms       []Form `json:"forms"`
	attack.Report

	cipher *ciphers.Cipher
}

// Form is one that was attacked.
type Form struct {
	Name        string `json:"name"`
	Unit        string `json:"unit"`
	ChosenBits  int    `json:"chosen_bits"`
	Recoverable bool   `json:"key_recovery_applies"`
}

// Cipher returns the cipher that was attacked.
func (r *Result) Cipher() *ciphers.Cipher { return r.cipher }

// Parse reads the JSON form of a Result, and refuses one that is incomplete or of a newer format.
func Parse(data []byte) (*Result, error) {
	r := new(Result)
	if err := versioned.Decode(data, formatVersion, r); err != nil {
		return nil, err
	}
	empty, _, err := r.Config.resolve()
	if err != nil || len(r.Forms) != len(empty.Forms) || r.Config.Mask != nil && len(r.Distinguishers)+len(r.KeyRecovery) != 1 {
		return nil, errors.New("parts of it are missing or out of range")
	}
	r.cipher = empty.cipher
	return r, nil
}
