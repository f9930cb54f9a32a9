// Package checks compares a parameter set with the original cipher on what the
// search did not select it for. Its types are the form in which journals store that.
package checks

import (
	"context"
	"fmt"
	"sync/atomic"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/memo"
	"github.com/drtsearch/drtsearch/internal/parallel"
	"github.com/drtsearch/drtsearch/search/internal/scoring"
	"github.com/drtsearch/drtsearch/search/internal/space"
)

// The names of the checks. Results hold them, and seeds derive from them, so they never change.
const (
	TwoBitDifferences     = "two-bit differences"
	CompressedDifferences = "compressed differences"
	KeyDifferences        = "key differences"
	Backward              = "backward"
	OutputPairs           = "output pairs"
	SparseInputs          = "sparse inputs"
	DenseInputs           = "dense inputs"
	RepeatedInputs        = "repeated words"
	SuiteReduced          = "NIST suite, reduced"
	SuiteFull             = "NIST suite, full cipher"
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

func (o Outcome) clean() bool {
	if o.Suite != nil {
		return !o.Suite.Rejected
	}
	return o.Bias.Clean()
}

// saturatedBias is so near 1 that no set could be measurably worse.
const saturatedBias = 0.9

func (o Outcome) saturated() bool {
	if o.Suite != nil {
		return o.Suite.Rejected
	}
	return o.Bias.WorstBias > saturatedBias
}

func (o Outcome) worseThan(original Outcome) bool {
	if o.Suite != nil {
		return o.Suite.Rejected && !original.Suite.Rejected
	}
	return o.Bias.WorstBias > original.Bias.WorstBias+o.Bias.NoiseFloor
}

// Finding compares a set with the original cipher on one check. It shows the
// first round at which the set is worse, or else the first round compared.
type Finding struct {
	Check string `json:"check"`
	// Form is empty, and Round 0, for the full cipher.
	Form     string  `json:"form,omitempty"`
	Round    int     `json:"round,omitempty"`
	Set      Outcome `json:"set"`
	Original Outcome `json:"original"`
	Worse    bool    `json:"worse"`
}

// probe is one check of one form.
type probe struct {
	name, id   string // id stands for the check in a journal
	form       string
	sites      []int // those that the outcome depends on
	first, end int   // the rounds it may run at
	measure    func(ctx context.Context, params ciphers.Params, rounds int) (Outcome, error)
	bias       *biasCheck // nil for the NIST suite
	// original holds the original's outcomes, from the first round at which a
	// set could do worse to the first clean one.
	original []roundOutcome
	findings map[space.Key]Finding
}

type roundOutcome struct {
	Round   int     `json:"round"`
	Outcome Outcome `json:"outcome"`
}

// Checker puts parameter sets through every check.
type Checker struct {
	probes []*probe
	jobs   int
	store  memo.Store
	scope  string
}

// laterRounds is how far past the scored round a design is checked. In some check it may never come clean.
const laterRounds = 8

// New measures the original cipher, on the scorer's forms and from its seed. Keys in the store start with scope.
func New(ctx context.Context, s *scoring.Scorer, store memo.Store, scope string, progress func(fraction float64)) (*Checker, error) {
	c := &Checker{jobs: s.Jobs, store: store, scope: scope}
	for i, t := range s.Targets {
		last := t.Form.MaxRounds
		if s.Cipher.Design() != nil {
			last = min(last, t.Round+laterRounds)
		}
		c.probes = append(c.probes, formProbes(t, last+1, s.Seed.Derive("checks", uint64(i)))...)
	}
	if d := s.Cipher.Design(); d == nil || d.Generates() || d.Counts() && s.Cipher.Rounds > 0 {
		c.probes = append(c.probes, fullSuiteProbe(s.Cipher, s.Seed.Derive("full cipher", 0)))
	}
	return c, c.each(ctx, progress, func(_ int, p *probe) (err error) {
		p.findings = map[space.Key]Finding{}
		p.original, err = memo.Get(store, c.key(p, "original"), func() ([]roundOutcome, error) { return p.measureOriginal(ctx, space.Original(s.Cipher)) })
		return err
	})
}

func (c *Checker) each(ctx context.Context, progress func(float64), do func(int, *probe) error) error {
	var done atomic.Int64
	return parallel.For(ctx, c.jobs, len(c.probes), func(i int) error {
		defer func() { progress(float64(done.Add(1)) / float64(len(c.probes))) }()
		return do(i, c.probes[i])
	})
}

func (c *Checker) key(p *probe, set string) memo.Key {
	return memo.Key{
		Name:   fmt.Sprintf("%s/check=%s/form=%s/from=%d/%s", c.scope, p.id, p.form, p.first, set),
		Former: fmt.Sprintf("check/%s/%s/%s", p.form, p.name, set),
	}
}

func (p *probe) measureOriginal(ctx context.Context, original ciphers.Params) ([]roundOutcome, error) {
	var outcomes []roundOutcome
	for round := p.first; round < p.end; round++ {
		outcome, err := p.measure(ctx, original, round)
		if err != nil {
			return nil, err
		}
		if !outcome.saturated() || round == p.end-1 {
			outcomes = append(outcomes, roundOutcome{round, outcome})
		}
		if outcome.clean() {
			break
		}
	}
	return outcomes, nil
}

// Check returns one finding for each check of each form. It is not safe for concurrent use.
func (c *Checker) Check(ctx context.Context, params ciphers.Params, progress func(fraction float64)) ([]Finding, error) {
	findings := make([]Finding, len(c.probes))
	return findings, c.each(ctx, progress, func(i int, p *probe) error {
		key := space.KeyOf(params, p.sites)
		if _, known := p.findings[key]; !known {
			finding, err := memo.Get(c.store, c.key(p, params.String()), func() (Finding, error) { return p.compare(ctx, params) })
			if err != nil {
				return err
			}
			p.findings[key] = finding
		}
		findings[i] = p.findings[key]
		return nil
	})
}

func (p *probe) compare(ctx context.Context, params ciphers.Params) (Finding, error) {
	var shown Finding
	for i, original := range p.original {
		outcome, err := p.measure(ctx, params, original.Round)
		if err != nil {
			return Finding{}, err
		}
		finding := Finding{p.name, p.form, original.Round, outcome, original.Outcome, outcome.worseThan(original.Outcome)}
		if i == 0 || finding.Worse {
			shown = finding
		}
		if finding.Worse || outcome.clean() {
			break
		}
	}
	return shown, nil
}
