package search

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
)

// ParseResult reads the JSON form of a Result, and refuses one that is incomplete or of a newer format.
func ParseResult(data []byte) (*Result, error) { return parseStored(data, (*Result).whole) }

// ParseEvaluation is ParseResult for an Evaluation.
func ParseEvaluation(data []byte) (*Evaluation, error) { return parseStored(data, (*Evaluation).whole) }

func parseStored[T any](data []byte, whole func(*T) bool) (*T, error) {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	var header struct {
		Version int `json:"version"`
	}
	if err := json.Unmarshal(data, &header); err != nil {
		return nil, fmt.Errorf("it is not JSON in UTF-8: %w", err)
	}
	if header.Version > FormatVersion {
		return nil, fmt.Errorf("it has format %d, and this drtsearch reads up to %d: upgrade drtsearch", header.Version, FormatVersion)
	}
	value := new(T)
	if err := json.Unmarshal(data, value); err != nil {
		return nil, err
	}
	if header.Version < 1 || !whole(value) {
		return nil, errors.New("parts of it are missing or out of range")
	}
	return value, nil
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
		first := e.Config.FirstRound
		return wholeRounds(form.Rounds, first) &&
			(form.Original == nil || len(form.Original.Rounds) == len(form.Rounds) && wholeRounds(form.Original.Rounds, first))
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
