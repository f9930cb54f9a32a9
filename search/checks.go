package search

import (
	"context"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/search/internal/checks"
)

// Check names a measurement that plays no part in selection.
type Check string

// The checks.
const (
	TwoBitDifferences     Check = checks.TwoBitDifferences
	CompressedDifferences Check = checks.CompressedDifferences // those that an operator maps to a single bit
	KeyDifferences        Check = checks.KeyDifferences        // in the key or state words that the score leaves alone
	Backward              Check = checks.Backward
	OutputPairs           Check = checks.OutputPairs // XORs of two output bits
	SparseInputs          Check = checks.SparseInputs
	DenseInputs           Check = checks.DenseInputs
	RepeatedInputs        Check = checks.RepeatedInputs
	SuiteReduced          Check = checks.SuiteReduced
	SuiteFull             Check = checks.SuiteFull
)

// Outcome is what a check found. It has either a Bias or a Suite.
type Outcome struct {
	Bias  *diffusion.Peak `json:"bias,omitempty"`
	Suite *SuiteOutcome   `json:"suite,omitempty"`
}

// SuiteOutcome is the verdict of the whole NIST suite.
type SuiteOutcome struct {
	Rejected    bool `json:"rejected"`
	FailedItems int  `json:"failed_items"`
	Sequences   int  `json:"sequences"`
}

// Finding compares a set with the original cipher on one check. It shows the
// first round at which the set is worse, or else the first round compared.
type Finding struct {
	Check Check `json:"check"`
	// Form is empty, and Round 0, for the full cipher.
	Form     string  `json:"form,omitempty"`
	Round    int     `json:"round,omitempty"`
	Set      Outcome `json:"set"`
	Original Outcome `json:"original"`
	Worse    bool    `json:"worse"`
}

func check(ctx context.Context, checker *checks.Checker, params ciphers.Params, progress func(float64)) ([]Finding, error) {
	found, err := checker.Check(ctx, params, progress)
	if err != nil {
		return nil, err
	}
	outcome := func(o checks.Outcome) Outcome { return Outcome{o.Bias, (*SuiteOutcome)(o.Suite)} }
	findings := make([]Finding, len(found))
	for i, f := range found {
		findings[i] = Finding{Check(f.Check), f.Form, f.Round, outcome(f.Set), outcome(f.Original), f.Worse}
	}
	return findings, nil
}
