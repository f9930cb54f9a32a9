package main

import (
	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/report/evalreport"
	"github.com/drtsearch/drtsearch/search"
)

var evalRuns = journalled[evalFlags, search.EvalConfig, search.Evaluation]{
	kind:    "eval",
	declare: declareEval,
	methods: []method[evalFlags, search.EvalConfig, search.Evaluation]{{settings: evalSettings, run: search.Evaluate, share: search.EvaluateShare}},
	decode:  search.ParseEvalConfig,
	parse:   search.ParseEvaluation, write: evalreport.Write, page: evalreport.Page,
}

type evalFlags struct {
	set    cipherFlags
	config search.EvalConfig
}

func declareEval(f *evalFlags) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "eval",
		Short: "Measure how one parameter set diffuses, round by round",
		Long: `Measure the bias of every output bit for every flipped input bit, round by round, beside the
original cipher's. --thorough adds the checks that a search puts its finalists through.`,
		Example: `  drtsearch eval --cipher salsa20 --params paper
  drtsearch eval --cipher chacha --params 6:2,5:11,2:2,6:10 --thorough
  drtsearch eval --cipher salsa20 --first-round 4 --rounds 4 --samples 2^22`,
	}
	f.config = search.DefaultEvalConfig(ciphers.All()[0], nil)
	c, flags := &f.config, cmd.Flags()
	f.set.addFlags(cmd)
	addSamplingFlags(cmd, &c.Seed, &c.Samples, "random inputs for each flipped bit, fewer by default for a large design")
	flags.StringVar(&c.Form, "form", "", "`name` of the one reduced form to measure (default all)")
	flags.Var(count(&c.FirstRound), "first-round", "first round to measure")
	flags.Var(count(&c.Rounds), "rounds", "last round to measure (default one past the last with a plain bias)")
	flags.BoolVar(&c.Compare, "compare", c.Compare, "also measure the original cipher; --compare=false does not")
	flags.BoolVar(&c.Thorough, "thorough", false, "also run the checks: other differences, other inputs, backward, the NIST suite")
	return cmd
}

func evalSettings(cmd *cobra.Command, f evalFlags, _ int) (search.EvalConfig, error) {
	config := f.config
	cipher, params, err := f.set.resolve(cmd)
	if err != nil {
		return config, err
	}
	defaults := search.DefaultEvalConfig(cipher, params)
	config.Cipher, config.Design, config.Params = defaults.Cipher, defaults.Design, params
	if !cmd.Flags().Changed("samples") {
		config.Samples = defaults.Samples
	}
	if form, err := cipher.Form(config.Form); err == nil {
		config.Form = form.Name
	}
	return config, usage(config.Validate())
}
