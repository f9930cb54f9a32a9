package search

import (
	"context"
	"fmt"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/parallel"
)

// Check names a measurement that plays no part in selection.
type Check string

// The checks.
const (
	TwoBitDifferences     Check = "two-bit differences"
	CompressedDifferences Check = "compressed differences" // those that an operator maps to a single bit
	KeyDifferences        Check = "key differences"        // in the key or state words that the score leaves alone
	Backward              Check = "backward"
	OutputPairs           Check = "output pairs" // XORs of two output bits
	SparseInputs          Check = "sparse inputs"
	DenseInputs           Check = "dense inputs"
	RepeatedInputs        Check = "repeated words"
	SuiteReduced          Check = "NIST suite, reduced"
	SuiteFull             Check = "NIST suite, full cipher"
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
	Check Check `json:"check"`
	// Form is empty, and Round 0, for the full cipher.
	Form     string  `json:"form,omitempty"`
	Round    int     `json:"round,omitempty"`
	Set      Outcome `json:"set"`
	Original Outcome `json:"original"`
	Worse    bool    `json:"worse"`
}

// probe is one check of one form.
type probe struct {
	check      Check
	form       string
	sites      []int // those that the outcome depends on
	first, end int   // the rounds it may run at
	measure    func(ctx context.Context, params ciphers.Params, rounds int) (Outcome, error)
	// original holds the original's outcomes, from the first round at which a
	// set could do worse to the first clean one.
	original []roundOutcome
	findings map[genes]Finding
}

type roundOutcome struct {
	Round   int     `json:"round"`
	Outcome Outcome `json:"outcome"`
}

// checker attacks parameter sets with every probe.
type checker struct {
	probes []*probe
	jobs   int
	store  Store
}

func newChecker(ctx context.Context, cipher *ciphers.Cipher, targets []target, seed diffusion.Seed, jobs int, store Store) (*checker, error) {
	c := &checker{jobs: jobs, store: store}
	for i, t := range targets {
		c.probes = append(c.probes, t.probes(seed.Derive("checks", uint64(i)))...)
	}
	c.probes = append(c.probes, fullSuiteProbe(cipher, seed.Derive("full cipher", 0)))
	return c, parallel.For(ctx, jobs, len(c.probes), func(i int) (err error) {
		p := c.probes[i]
		p.findings = map[genes]Finding{}
		p.original, err = memo(store, p.key(string(Original)), func() ([]roundOutcome, error) { return p.calibrate(ctx, original(cipher)) })
		return err
	})
}

func (p *probe) key(set string) string { return fmt.Sprintf("check/%s/%s/%s", p.form, p.check, set) }

func (p *probe) calibrate(ctx context.Context, original ciphers.Params) ([]roundOutcome, error) {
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

func (c *checker) check(ctx context.Context, params ciphers.Params) ([]Finding, error) {
	return parallel.Map(ctx, c.jobs, c.probes, func(p *probe) (Finding, error) {
		key := genesOf(params, p.sites)
		if finding, known := p.findings[key]; known {
			return finding, nil
		}
		finding, err := memo(c.store, p.key(params.String()), func() (Finding, error) { return p.compare(ctx, params) })
		if err == nil {
			p.findings[key] = finding
		}
		return finding, err
	})
}

func (p *probe) compare(ctx context.Context, params ciphers.Params) (Finding, error) {
	var shown Finding
	for i, original := range p.original {
		outcome, err := p.measure(ctx, params, original.Round)
		if err != nil {
			return Finding{}, err
		}
		finding := Finding{p.check, p.form, original.Round, outcome, original.Outcome, outcome.worseThan(original.Outcome)}
		if i == 0 || finding.Worse {
			shown = finding
		}
		if finding.Worse || outcome.clean() {
			break
		}
	}
	return shown, nil
}
