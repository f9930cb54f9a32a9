package search

import (
	"context"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
)

// EvalConfig is everything that an evaluation depends on. Start from DefaultEvalConfig.
type EvalConfig struct {
	Cipher  string         `json:"cipher"`
	Params  ciphers.Params `json:"params"`
	Seed    uint64         `json:"seed"`
	Samples uint64         `json:"samples"`
	// Form names the one reduced form to measure; empty means all.
	Form string `json:"form"`
	// FirstRound to Rounds are measured. Zero Rounds ends one round after a quick probe sees no bias.
	FirstRound int `json:"first_round"`
	Rounds     int `json:"rounds"`
	// Compare also measures the original cipher. Thorough also runs the checks.
	Compare  bool `json:"compare"`
	Thorough bool `json:"thorough"`
}

// DefaultEvalConfig returns the usual settings for one parameter set.
func DefaultEvalConfig(cipher *ciphers.Cipher, params ciphers.Params) EvalConfig {
	return EvalConfig{Cipher: cipher.Name, Params: params, Seed: 1, Samples: 1 << 18, FirstRound: 1, Compare: true}
}

// Validate returns an error for the first setting that is out of range, with the range.
func (c EvalConfig) Validate() error {
	cipher, err := ciphers.Lookup(c.Cipher)
	if err != nil {
		return err
	}
	if err := cipher.Validate(c.Params); err != nil {
		return err
	}
	var names []string
	for _, form := range cipher.Forms {
		names = append(names, form.Name)
		if !c.measures(form) {
			continue
		}
		last := form.MaxRounds
		if c.Rounds != 0 {
			if last, err = c.Rounds, within("rounds", c.Rounds, 1, form.MaxRounds); err != nil {
				return err
			}
		}
		if err := within("the first round", c.FirstRound, 1, last); err != nil {
			return err
		}
	}
	if c.Form != "" {
		if err := oneOf("form", c.Form, names...); err != nil {
			return err
		}
	}
	return diffusion.CheckSamples(c.Samples)
}

func (c EvalConfig) measures(form *ciphers.Form) bool { return c.Form == "" || c.Form == form.Name }

// Evaluation is how one parameter set diffuses, round by round.
type Evaluation struct {
	Version int        `json:"version"`
	Config  EvalConfig `json:"settings"`
	// Rounds repeats those of the first form, the only one that Salsa20 and ChaCha have.
	Rounds []Round          `json:"rounds"`
	Forms  []FormEvaluation `json:"forms"`
	Checks []Finding        `json:"checks,omitempty"`
}

// FormEvaluation is the part of an Evaluation that concerns one reduced form.
type FormEvaluation struct {
	Form string `json:"form"`
	Unit string `json:"unit"`
	Series
	// Original is absent if the set is the original, or no comparison was asked for.
	Original *Series `json:"original,omitempty"`
}

// Series is consecutive rounds of one set.
type Series struct {
	Rounds []Round `json:"rounds"`
	// FirstCleanRound is the first of those rounds without a detectable bias, or 0.
	FirstCleanRound int `json:"first_clean_round"`
}

// evaluation is the plan of an evaluation: what to measure, in order.
type evaluation struct {
	config EvalConfig
	cipher *ciphers.Cipher
	seed   diffusion.Seed
	tasks  []evalTask
	jobs   int
	store  Store
	meter  meter
}

func planEvaluation(ctx context.Context, config EvalConfig, options Options) (*evaluation, error) {
	if err := config.Validate(); err != nil {
		return nil, err
	}
	cipher, err := ciphers.Lookup(config.Cipher)
	if err != nil {
		return nil, err
	}
	v := &evaluation{config: config, cipher: cipher, seed: diffusion.NewSeed(config.Seed), jobs: options.jobs(), store: options.Store}
	v.meter.report = options.Progress
	sets := []ciphers.Params{config.Params}
	if config.Compare && !slices.Equal(config.Params, original(cipher)) {
		sets = append(sets, original(cipher))
	}
	for number, form := range cipher.Forms {
		if !config.measures(form) {
			continue
		}
		t, seed := newTarget(form), v.seed.Derive("eval", uint64(number))
		last, err := v.lastRound(ctx, t, sets, seed.Derive("probe", 0))
		if err != nil {
			return nil, err
		}
		for i, params := range sets {
			for round := config.FirstRound; round <= last; round++ {
				e, err := t.experiment(parametric(form, params), round, seed)
				if err != nil {
					return nil, err
				}
				v.tasks = append(v.tasks, evalTask{e, form, i > 0, round, config.Samples, rowsPerUnit(e, config.Samples)})
			}
		}
	}
	return v, nil
}

// lastRound is settled before the measurement proper, so that all shards agree on it.
func (v *evaluation) lastRound(ctx context.Context, t target, sets []ciphers.Params, seed diffusion.Seed) (int, error) {
	if v.config.Rounds != 0 {
		return v.config.Rounds, nil
	}
	round := v.config.FirstRound
	for _, params := range sets {
		for ; round < t.form.MaxRounds; round++ {
			e, err := t.experiment(parametric(t.form, params), round, seed)
			if err != nil {
				return 0, err
			}
			summary, err := e.Measure(ctx, probeSamples[0], v.jobs)
			if err != nil {
				return 0, err
			}
			if summary.Clean() {
				break
			}
		}
	}
	return min(round+1, t.form.MaxRounds), nil
}

// Evaluate measures one parameter set.
func Evaluate(ctx context.Context, config EvalConfig, options Options) (*Evaluation, error) {
	v, err := planEvaluation(ctx, config, options)
	if err != nil {
		return nil, err
	}
	for _, task := range v.tasks {
		v.meter.total += task.cost()
	}
	if config.Thorough {
		v.meter.total += 8 * checksCost * float64(len(v.cipher.Forms))
	}
	result := &Evaluation{Version: FormatVersion, Config: config}
	for _, task := range v.tasks {
		summary, err := v.measure(ctx, task)
		if err != nil {
			return nil, err
		}
		result.add(task, summary)
	}
	result.Rounds = result.Forms[0].Rounds
	if config.Thorough {
		if result.Checks, err = v.check(ctx); err != nil {
			return nil, err
		}
	}
	return result, nil
}

func (e *Evaluation) add(task evalTask, summary diffusion.Summary) {
	if len(e.Forms) == 0 || e.Forms[len(e.Forms)-1].Form != task.form.Name {
		e.Forms = append(e.Forms, FormEvaluation{Form: task.form.Name, Unit: task.form.Unit})
	}
	form := &e.Forms[len(e.Forms)-1]
	series := &form.Series
	if task.original {
		if form.Original == nil {
			form.Original = new(Series)
		}
		series = form.Original
	}
	series.Rounds = append(series.Rounds, Round{task.round, summary})
	if series.FirstCleanRound == 0 && summary.Clean() {
		series.FirstCleanRound = task.round
	}
}

// check uses the seed as a search does, so that it repeats the checks of a search's table.
func (v *evaluation) check(ctx context.Context) ([]Finding, error) {
	defer v.meter.step("checks", v.meter.total-v.meter.done)()
	targets, err := findTargets(ctx, v.cipher, SpaceDRT, v.jobs)
	if err != nil {
		return nil, err
	}
	c, err := newChecker(ctx, v.cipher, targets, v.seed, v.jobs, v.store)
	if err != nil {
		return nil, err
	}
	v.meter.within(0.6)
	return c.check(ctx, v.config.Params)
}
