package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/report/searchreport"
	"github.com/drtsearch/drtsearch/search"
)

var searchRuns = journalled[search.Config, search.Config, search.Result]{
	kind:    "search",
	declare: declareSearch,
	methods: []method[search.Config, search.Config, search.Result]{{settings: searchSettings, run: runSearch, share: search.RunShare}},
	parse:   search.ParseResult, write: searchreport.Write, page: searchreport.Page,
}

func declareSearch(c *search.Config) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "search",
		Short: "Search for a cipher's best operators (the default command)",
		Long: `Search for the operators that make a cipher diffuse fastest, and print them beside the
original's and the paper's. Candidates are scored on reduced rounds, by diffusion and by NIST
tests. The finalists are measured again on fresh inputs, and checked on what they were not
selected for. Ctrl-C prints the best so far.`,
		Example: `  drtsearch --cipher salsa20
  drtsearch search --cipher chacha --space mixed --seed 7 --out chacha-run
  drtsearch search --cipher salsa20 --strategy exhaustive --fix 1=4:4,4=r18`,
	}
	*c = search.DefaultConfig(ciphers.All()[0])
	c.Generations, c.Finalists, c.Specialize = 0, 0, search.SpecializeFinalists
	flags := cmd.Flags()
	addCipherFlag(cmd, &c.Cipher)
	addSamplingFlags(cmd, &c.Seed, &c.Samples, "fresh samples for each finalist")
	flags.Var(oneOf(&c.Space, search.SpaceDRT, search.SpaceRotations, search.SpaceMixed), "space", "`operators` to try: drt (the paper's 25 pairs), rot or mixed")
	flags.Var(oneOf(&c.Strategy, search.Genetic, search.Random, search.Exhaustive), "strategy", "genetic, random or exhaustive")
	flags.StringVar(&c.Fix, "fix", "", "hold `sites` still, as in 1=4:4,3=r13 or '4:4,*,r13,*'")
	flags.Var(count(&c.Islands), "islands", "independent populations; shards share them out")
	flags.Var(count(&c.Population), "population", "new candidates in each generation of an island")
	flags.Var(count(&c.Generations), "generations", "generations of each island (default 32, or 56 for hc128)")
	flags.DurationVar(&c.Budget, "budget", 0, "stop evolving after this time, as in 30s; measuring the finalists comes on top")
	flags.Var(count(&c.Finalists), "finalists", "sets to measure again and print (default 8, or 5 for rabbit and hc128)")
	flags.BoolVar(&c.Control, "control", c.Control, "also search rotations alone; --control=false does not")
	flags.BoolVar(&c.Checks, "checks", c.Checks, "test finalists on what they were not selected for; --checks=false does not")
	flags.Var(oneOf(&c.Specialize, search.SpecializeFinalists, search.SpecializeAll, search.SpecializeNone), "specialize",
		"`what` to compile with the Go toolchain: finalists, all or none")
	return cmd
}

func searchSettings(cmd *cobra.Command, config search.Config, jobs int) (search.Config, error) {
	if config.Cipher == "" {
		return config, usageWithHelp(cmd, errors.New("name a cipher, as in --cipher salsa20"))
	}
	cipher, err := ciphers.Lookup(config.Cipher)
	if err != nil {
		return config, usage(err)
	}
	defaults := search.DefaultConfig(cipher)
	config.Cipher = defaults.Cipher
	if !cmd.Flags().Changed("generations") {
		config.Generations = defaults.Generations
	}
	if !cmd.Flags().Changed("finalists") {
		config.Finalists = defaults.Finalists
	}
	if err := config.Validate(); err != nil {
		return config, usage(err)
	}
	err = search.Feasible(cmd.Context(), config, search.Options{Jobs: jobs})
	if _, tooLong := errors.AsType[*search.SweepTooLongError](err); tooLong {
		err = usage(err)
	}
	return config, err
}

func runSearch(ctx context.Context, config search.Config, options search.Options) (*search.Result, error) {
	result, err := search.Run(ctx, config, options)
	if result != nil && result.Unpriced != "" {
		options.Note("the speed columns are left out: " + result.Unpriced)
	}
	return result, err
}
