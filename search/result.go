package search

import (
	"math"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
)

// FormatVersion is the version of the JSON form of Result and Evaluation.
const FormatVersion = 1

// Result is the table that a search recommends. Every figure in its rows comes
// from inputs that the search never saw.
type Result struct {
	Version int    `json:"version"`
	Config  Config `json:"settings"`
	// Interrupted marks the best so far of an unfinished run: few samples, and no checks.
	Interrupted bool         `json:"interrupted"`
	Forms       []ScoredForm `json:"forms"`
	// HeldSites, counted from 1, were kept as in the original, because no difference reaches them by the scored round.
	HeldSites []int `json:"held_sites,omitempty"`
	// Advice is the parameters of the Winner, or else of the original. An interrupted search has none.
	Advice string `json:"advice,omitempty"`
	// Recommended has the finalists, best first, whether or not they beat the original.
	Recommended []Row `json:"recommended"`
	// Baselines are the original, the paper's set if there is one, and the control.
	Baselines []Row `json:"baselines"`
	// TrailsSkipped says why the rows have no Trails although they were asked for.
	TrailsSkipped string `json:"trails_skipped,omitempty"`
	// Unpriced says why the rows have no Cost although it was asked for.
	Unpriced string     `json:"unpriced,omitempty"`
	Search   Selection  `json:"search"`
	Control  *Selection `json:"control,omitempty"`
	Retries  []Retry    `json:"retries,omitempty"`

	cipher *ciphers.Cipher
}

// Cipher returns the cipher that was searched. It is nil unless r is from Run or ParseResult.
func (r *Result) Cipher() *ciphers.Cipher { return r.cipher }

// Estimate is a measured value with its standard error.
type Estimate struct {
	Value float64 `json:"value"`
	Error float64 `json:"error"`
}

// tieErrors is how many standard errors apart two estimates must be to count as different.
const tieErrors = 3

// Below reports whether e is lower than other by more than noise explains.
func (e Estimate) Below(other Estimate) bool {
	return other.Value-e.Value > tieErrors*math.Hypot(e.Error, other.Error)
}

// ScoredForm says where a reduced form was scored.
type ScoredForm struct {
	Name  string `json:"name"`
	Unit  string `json:"unit"`
	Round int    `json:"scored_round"`
}

// Baseline names a row that the finalists are compared with.
type Baseline string

// The baselines.
const (
	Original Baseline = "original"
	Paper    Baseline = "paper"
	// Control is the best set of rotations alone that the same search finds.
	Control Baseline = "control"
)

// Row is one parameter set, measured.
type Row struct {
	Params ciphers.Params `json:"params"`
	Name   Baseline       `json:"name,omitempty"`
	// Rank counts from 1 among the finalists; sets that noise cannot separate share one.
	Rank int `json:"rank,omitempty"`
	// Score is the fitness, averaged over the forms. Lower is better.
	Score Estimate  `json:"score"`
	Forms []Profile `json:"forms"`
	// Checks compare the set with the original on what it was not selected for.
	Checks []Finding `json:"checks,omitempty"`
	// Attacks has one entry a form, if the set was attacked.
	Attacks []FormAttacks `json:"attacks,omitempty"`
	// Trails has an entry for each form and kind, if trails were compared.
	Trails []TrailWeights `json:"trails,omitempty"`
	// Cost is absent if the sets could not be timed, or their timings scattered: see Result.Unpriced.
	Cost *Cost `json:"cost,omitempty"`
}

// Profile is how one form of one set diffuses, round by round.
type Profile struct {
	Form string `json:"form"`
	// Rounds starts at round 1. A round that is neither scored nor clean has only the samples it took to show a bias.
	Rounds []Round `json:"rounds"`
	// FirstCleanRound is 0 if the form's last round is still biased.
	FirstCleanRound int      `json:"first_clean_round"`
	STS             Estimate `json:"sts_score"`
	Score           Estimate `json:"score"`
}

// Round is the measurement after some rounds.
type Round struct {
	Round int `json:"round"`
	diffusion.Summary
}

// Cost is the price of a set in specialised code. It never affects a rank.
type Cost struct {
	BytesPerSecond float64 `json:"bytes_per_second"`
	// RelativeSpeed is keystream speed over the original's.
	RelativeSpeed float64 `json:"relative_speed"`
	// RelativeSpeedError is its standard error. It is 0 for the original, and in results that were stored without one.
	RelativeSpeedError float64 `json:"relative_speed_error,omitempty"`
	// TimeToClean is the rounds up to the first clean one, divided by the speed,
	// over the same for the original. It is 0 if either has no clean round.
	TimeToClean float64 `json:"relative_time_to_clean"`
}

// Flaws lists the checks on which the set is worse than the original.
func (r Row) Flaws() []Finding {
	return slices.DeleteFunc(slices.Clone(r.Checks), func(f Finding) bool { return !f.Worse })
}

// Baseline returns the named row, if the result has it.
func (r *Result) Baseline(name Baseline) (Row, bool) {
	for _, row := range r.Baselines {
		if row.Name == name {
			return row, true
		}
	}
	return Row{}, false
}
