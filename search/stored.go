package search

import (
	"errors"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/versioned"
)

// ParseResult reads the JSON form of a Result, and refuses one that is incomplete or of a newer format.
func ParseResult(data []byte) (*Result, error) { return parseStored(data, (*Result).whole) }

// ParseEvaluation is ParseResult for an Evaluation.
func ParseEvaluation(data []byte) (*Evaluation, error) { return parseStored(data, (*Evaluation).whole) }

func parseStored[T any](data []byte, whole func(*T) bool) (*T, error) {
	value := new(T)
	if err := versioned.Decode(data, FormatVersion, value); err != nil {
		return nil, err
	}
	if !whole(value) {
		return nil, errors.New("parts of it are missing or out of range")
	}
	return value, nil
}

func all[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

// whole also looks up the cipher, of which a file has only the name.
func (r *Result) whole() bool {
	r.cipher, _ = ciphers.Lookup(r.Config.Cipher)
	_, hasOriginal := r.Baseline(Original)
	if r.cipher == nil || len(r.Recommended) == 0 || len(r.Forms) == 0 || !hasOriginal {
		return false
	}
	return all(slices.Concat(r.Recommended, r.Baselines), func(row Row) bool {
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
	request, err := e.Config.request()
	e.cipher = request.Cipher
	return len(e.Forms) > 0 && err == nil && all(e.Checks, Finding.whole) && all(e.Forms, func(form FormEvaluation) bool {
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
