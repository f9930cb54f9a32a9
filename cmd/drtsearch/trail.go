package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/cmd/internal/outfile"
	"github.com/drtsearch/drtsearch/cmd/internal/report/trailreport"
	"github.com/drtsearch/drtsearch/cmd/internal/trailrun"
	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/search"
	"github.com/drtsearch/drtsearch/trail"
)

type trailMethod = method[trailFlags, trailrun.Config, trailrun.Result]

var trailRuns = journalled[trailFlags, trailrun.Config, trailrun.Result]{
	kind:    "trail",
	declare: declareTrail,
	// A merge reports what its shards proved. To solve what their budgets left could take for ever.
	methods: trailMethods(trail.Options{StoredOnly: true}, nil),
	instead: writeGivenFormula, withFlags: trailMethodsWith,
	parse: trailrun.Parse, write: trailreport.Write, details: trailreport.WriteDetails, page: trailreport.Page,
}

type trailFlags struct {
	set     cipherFlags
	config  trailrun.Config
	options trail.Options
	dimacs  string
	weight  int
}

// openEndedBudget is the budget of a search that names no last round.
const openEndedBudget = time.Minute

func declareTrail(f *trailFlags) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "trail",
		Short: "Find the best differential or linear trails, and prove it",
		Long: `Find the lightest trail through each number of rounds, and prove with a SAT solver that none is
lighter. A trail of weight w has probability, or correlation, 2^-w; heavier is better for the cipher.

When the budget ends, or on Ctrl-C, it prints the proven bound and the best trail found. With --out
the same command goes on from there. Bits are written word:bit,bit+word:bit.`,
		Example: `  drtsearch trail --cipher speck32 --rounds 6
  drtsearch trail --design mine.go --params 5:3,1:3 --kind linear --budget 5m
  drtsearch trail --cipher salsa20 --rounds 2 --input 7:31
  drtsearch trail --cipher speck32 --rounds 5 --dimacs bound.cnf`,
	}
	f.config.Settings = trail.DefaultSettings()
	c, flags := &f.config, cmd.Flags()
	f.set.addFlags(cmd)
	addSamplingFlags(cmd, &c.Seed, &c.Samples, "the most samples on which to measure a light trail")
	flags.Var(oneOf(&c.Kind, trail.Differential, trail.Linear), "kind", "differential or linear")
	flags.StringVar(&c.Form, "form", "", "`name` of the reduced form, for a cipher that has several (default the first)")
	flags.Var(countIn(&c.Rounds, 1, math.MaxInt32), "rounds", "last round (default as many as the budget allows)")
	flags.BoolVar(&c.AnyInput, "any-input", false, "let differences start in any word of the state, not only where the attacker chooses")
	flags.Var((*bitsValue)(&c.Input), "input", "fix the input difference or mask, as in 7:31")
	flags.Var((*bitsValue)(&c.Output), "output", "fix the difference or mask after the last round")
	flags.StringVar(&f.options.Solver, "solver", "", "a solver's name or `path`, or builtin (default cadical, kissat or cryptominisat5 if installed)")
	flags.DurationVar(&f.options.Budget, "budget", 0, "stop solving after this time, as in 30s (default 1m without --rounds, and else none)")
	addPathFlag(cmd, &f.dimacs, "dimacs", "write the formula for the last round's bound to this `file`, for any solver to check")
	flags.Var(count(&f.weight), "weight", "only write the --dimacs formula, for a trail of at most this weight")
	return cmd
}

func trailSettings(cmd *cobra.Command, f trailFlags, _ int) (trailrun.Config, error) {
	config := f.config
	cipher, params, err := f.set.resolve(cmd)
	if err != nil {
		return config, err
	}
	form, err := cipher.Form(cmp.Or(config.Form, cipher.Forms[0].Name))
	if err != nil {
		return config, usage(err)
	}
	config.Cipher, config.Design, config.Params, config.Form = cipher.Name, design.Source(cipher), params.String(), form.Name
	if _, _, err = config.Target(); errors.Is(err, trail.ErrMultiplication) {
		err = fmt.Errorf("%w; drtsearch attack and eval do take such a design", err)
	}
	return config, usage(err)
}

func trailMethodsWith(cmd *cobra.Command, f trailFlags, sharded bool) ([]trailMethod, error) {
	switch {
	case sharded && f.config.Rounds == 0:
		return nil, usage(errors.New("shards share the last round: give --rounds"))
	case sharded && f.dimacs != "":
		return nil, usage(errors.New("a shard proves no bound by itself: leave --dimacs out, and write the formula with --weight"))
	case cmd.Flags().Changed("weight") && (f.dimacs == "" || f.config.Rounds == 0):
		return nil, usage(errors.New("--weight is that of a formula: give --dimacs and --rounds too"))
	case f.config.Rounds == 0 && !cmd.Flags().Changed("budget"):
		f.options.Budget = openEndedBudget
	}
	if err := f.options.Validate(); err != nil {
		return nil, usage(err)
	}
	file, err := outfile.Try(f.dimacs, outfile.DIMACS)
	return trailMethods(f.options, file), err
}

func trailMethods(own trail.Options, dimacs *outfile.File) []trailMethod {
	with := func(o search.Options) trail.Options {
		own.Jobs, own.Store, own.Progress = o.Jobs, o.Store, func(activity string) { o.Progress(activity, 0) }
		return own
	}
	return []trailMethod{{
		settings: trailSettings,
		run: func(ctx context.Context, config trailrun.Config, o search.Options) (*trailrun.Result, error) {
			result, err := trailrun.Run(ctx, config, with(o))
			if result == nil || dimacs == nil {
				return result, err
			}
			last := result.Rounds[len(result.Rounds)-1]
			config.Rounds = last.Round
			if err := writeFormula(dimacs, config, max(last.LowerBound-1, 0)); err != nil {
				o.Note("the formula is left out: " + err.Error())
			} else if last.LowerBound > 0 {
				o.Note(fmt.Sprintf("the formula asks for a weight of at most %d through round %d, so a solver must find it unsatisfiable", last.LowerBound-1, last.Round))
			} else {
				o.Note("a bound of 0 needs no proof, so the formula asks for a trail of weight 0")
			}
			return result, err
		},
		share: func(ctx context.Context, config trailrun.Config, o search.Options, share search.Share) (int, error) {
			var units atomic.Int64
			options := with(o)
			options.Share, options.Store = share, func(key string, compute func() (json.RawMessage, error)) (json.RawMessage, error) {
				units.Add(1)
				return o.Store(key, compute)
			}
			_, err := trailrun.Run(ctx, config, options)
			return int(units.Load()), err
		},
	}}
}

func writeFormula(file *outfile.File, config trailrun.Config, weight int) error {
	_, target, err := config.Target()
	if err != nil {
		return err
	}
	return file.Write(func() ([]byte, error) { return target.DIMACS(config.Settings, weight) })
}

func writeGivenFormula(cmd *cobra.Command, f trailFlags) (done bool, _ error) {
	if !cmd.Flags().Changed("weight") {
		return false, nil
	}
	config, err := trailSettings(cmd, f, 0)
	if err != nil {
		return true, err
	}
	file, err := outfile.Try(f.dimacs, outfile.DIMACS)
	if err != nil {
		return true, err
	}
	return true, writeFormula(file, config, f.weight)
}
