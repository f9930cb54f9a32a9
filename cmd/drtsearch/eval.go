package main

import (
	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/journal"
	"github.com/drtsearch/drtsearch/cmd/internal/report/evalreport"
	"github.com/drtsearch/drtsearch/search"
)

var _ = register(newEvalCommand)

type evalOptions struct {
	runOptions
	folderFlags
	set    cipherFlags
	config search.EvalConfig
}

func newEvalCommand() *cobra.Command {
	opts := evalOptions{config: search.DefaultEvalConfig(ciphers.All()[0], nil)}
	cmd := &cobra.Command{
		Use:   "eval",
		Short: "Measure how one parameter set diffuses, round by round",
		Long: `Measure the bias of every output bit for every flipped input bit, round by round, beside the
original cipher's. --thorough adds the checks that a search puts its finalists through.`,
		Example: `  drtsearch eval --cipher salsa20 --params paper
  drtsearch eval --cipher chacha --params 6:2,5:11,2:2,6:10 --thorough
  drtsearch eval --cipher salsa20 --params recommended --first-round 4 --rounds 4 --samples 2^22`,
		RunE: func(cmd *cobra.Command, _ []string) error { return runEval(cmd, opts) },
	}
	c, flags := &opts.config, cmd.Flags()
	opts.set.addFlags(cmd)
	flags.Uint64Var(&c.Seed, "seed", c.Seed, "the same seed gives the same results")
	flags.Var((*samplesValue)(&c.Samples), "samples", "random inputs for each flipped bit, as in 65536 or 2^20")
	flags.StringVar(&c.Form, "form", "", "`name` of the one reduced form to measure (default all)")
	flags.IntVar(&c.FirstRound, "first-round", c.FirstRound, "first round to measure")
	flags.IntVar(&c.Rounds, "rounds", 0, "last round to measure (default one past the last with a plain bias)")
	flags.BoolVar(&c.Compare, "compare", c.Compare, "also measure the original cipher; --compare=false does not")
	flags.BoolVar(&c.Thorough, "thorough", false, "also run the checks: other differences, other inputs, backward, the NIST suite")
	opts.addFlags(cmd)
	opts.addFolderFlags(cmd)
	addHTMLFlag(cmd, &opts.html)
	return cmd
}

func runEval(cmd *cobra.Command, opts evalOptions) error {
	cipher, params, err := opts.set.resolve()
	if err != nil {
		return err
	}
	config := opts.config
	config.Cipher, config.Params = cipher.Name, params
	if err := config.Validate(); err != nil {
		return usage(err)
	}
	return inFolder(cmd, opts.folderFlags, journal.Eval, config, func(run *journal.Run) error {
		return executeEval(cmd, config, run, opts.runOptions)
	})
}

// replayEval prints the result of a journal, such as a merged one.
func replayEval(cmd *cobra.Command, run *journal.Run, opts runOptions) error {
	config, err := journal.Settings[search.EvalConfig](run)
	if err != nil {
		return err
	}
	return executeEval(cmd, config, run, opts)
}

func executeEval(cmd *cobra.Command, config search.EvalConfig, run *journal.Run, opts runOptions) error {
	if !run.Shard().Whole() {
		return executeShard(cmd, run, opts.jobs, func(options search.Options, share search.Share) (int, error) {
			return search.EvaluateShare(cmd.Context(), config, options, share)
		})
	}
	result, err := withProgress(cmd, run, opts.jobs, func(options search.Options) (*search.Evaluation, error) {
		return search.Evaluate(cmd.Context(), config, options)
	})
	if err != nil {
		return err
	}
	if err := evalreport.Write(cmd.OutOrStdout(), opts.format, result); err != nil {
		return err
	}
	return saveResult(run, result, opts.html, func() ([]byte, error) { return evalreport.Page(cmd.Context(), result, opts.jobs) })
}
