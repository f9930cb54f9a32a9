package search

import (
	"encoding/json"
	"errors"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/internal/versioned"
)

// The text of a parameter set does not say its width. So each of these holds
// the text in the place of the set, until the settings have given the cipher.
type (
	storedRow struct {
		Row
		Params string `json:"params"`
	}
	storedResult struct {
		Result
		Recommended []storedRow `json:"recommended"`
		Baselines   []storedRow `json:"baselines"`
	}
	storedEvalConfig struct {
		EvalConfig
		Params string `json:"params"`
	}
	storedEvaluation struct {
		Evaluation
		Config storedEvalConfig `json:"settings"`
	}
)

var errIncomplete = errors.New("parts of it are missing or out of range")

// ParseResult reads the JSON form of a Result, and refuses one that is incomplete or of a newer format.
func ParseResult(data []byte) (*Result, error) {
	var stored storedResult
	if err := versioned.Decode(data, FormatVersion, &stored); err != nil {
		return nil, err
	}
	r := &stored.Result
	var err error
	r.cipher, err = design.Restore(r.Config.Cipher, r.Config.Design)
	read := func(stored []storedRow) (rows []Row) {
		for i := 0; i < len(stored) && err == nil; i++ {
			rows = append(rows, stored[i].Row)
			rows[i].Params, err = r.cipher.ParseParams(stored[i].Params)
		}
		return rows
	}
	if r.Recommended, r.Baselines = read(stored.Recommended), read(stored.Baselines); err != nil || !r.whole() {
		return nil, errIncomplete
	}
	return r, nil
}

// ParseEvaluation is ParseResult for an Evaluation.
func ParseEvaluation(data []byte) (*Evaluation, error) {
	var stored storedEvaluation
	if err := versioned.Decode(data, FormatVersion, &stored); err != nil {
		return nil, err
	}
	e := &stored.Evaluation
	var err error
	if e.Config, e.cipher, err = stored.Config.read(); err != nil || !e.whole() {
		return nil, errIncomplete
	}
	return e, nil
}

// ParseEvalConfig reads the JSON form of an EvalConfig. Unlike json.Unmarshal, it also reads one for words that are not of 32 bits.
func ParseEvalConfig(data []byte) (EvalConfig, error) {
	var stored storedEvalConfig
	if err := json.Unmarshal(data, &stored); err != nil {
		return EvalConfig{}, err
	}
	config, _, err := stored.read()
	return config, err
}

func (s storedEvalConfig) read() (config EvalConfig, cipher *ciphers.Cipher, err error) {
	config = s.EvalConfig
	if cipher, err = design.Restore(s.Cipher, s.Design); err == nil {
		config.Params, err = cipher.ParseParams(s.Params)
	}
	return config, cipher, err
}

func all[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

func (r *Result) whole() bool {
	_, hasOriginal := r.Baseline(Original)
	if len(r.Recommended) == 0 || len(r.Forms) == 0 || !hasOriginal {
		return false
	}
	return all(slices.Concat(r.Recommended, r.Baselines), func(row Row) bool {
		if len(row.Attacks) != len(r.Recommended[0].Attacks) || row.Attacks != nil && len(row.Attacks) != len(r.Forms) {
			return false
		}
		if len(row.Trails) != len(r.Recommended[0].Trails) || !all(row.Trails, func(t TrailWeights) bool { return 0 <= t.LighterAt && t.LighterAt <= len(t.Weights) }) {
			return false
		}
		if len(row.Forms) != len(r.Forms) || (row.Cost == nil) != (r.Recommended[0].Cost == nil) || !all(row.Checks, Finding.whole) {
			return false
		}
		for i, form := range r.Forms {
			rounds := row.Forms[i].Rounds
			if form.Round < 1 || form.Round >= len(rounds) || !wholeRounds(rounds, 1) {
				return false
			}
		}
		return true
	})
}

func (e *Evaluation) whole() bool {
	return len(e.Forms) > 0 && e.Config.Validate() == nil && all(e.Checks, Finding.whole) && all(e.Forms, func(form FormEvaluation) bool {
		first, original := e.Config.FirstRound, form.Original
		return wholeRounds(form.Rounds, first) &&
			(original == nil || (e.Interrupted || len(original.Rounds) == len(form.Rounds)) && wholeRounds(original.Rounds, first))
	})
}

func wholeRounds(rounds []Round, first int) bool {
	for i, r := range rounds {
		if r.Round != first+i || r.Samples == 0 || r.WorstBias <= 0 || r.WorstBias > 1 || r.NoiseFloor <= 0 || r.MeanSquareNoise <= 0 {
			return false
		}
	}
	return len(rounds) > 0
}

func (f Finding) whole() bool {
	return all([]Outcome{f.Set, f.Original}, func(o Outcome) bool { return (o.Bias == nil) != (o.Suite == nil) })
}
