package main

import (
	"context"
	"errors"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/report/searchreport"
	"github.com/drtsearch/drtsearch/search"
)

var searchRuns = journalled[searchFlags, search.Config, search.Result]{
	kind:    "search",
	declare: declareSearch,
	methods: []method[searchFlags, search.Config, search.Result]{
		{settings: searchSettings(firstDefaults), run: runSearch, share: search.RunShare},
		{settings: searchSettings(search.DefaultConfig), run: runSearch, share: search.RunShare},
	},
	parse: search.ParseResult, write: searchreport.Write, details: searchreport.WriteDetails, page: searchreport.Page,
}

// firstDefaults are those of method 1, which neither swept small spaces, attacked, bounded trails nor retried.
func firstDefaults(cipher *ciphers.Cipher) search.Config {
	c := search.DefaultConfig(cipher)
	if c.Samples, c.SweepSmall, c.Attacks, c.TrailEffort, c.Retries = 1<<20, false, false, 0, 0; len(cipher.Forms) == 1 {
		c.Finalists = 8
	}
	return c
}

type searchFlags struct {
	cipher cipherChoice
	config search.Config
}

func declareSearch(f *searchFlags) *cobra.Command {
	c := &f.config
	cmd := &cobra.Command{
		Use:   "search",
		Short: "Search for a cipher's best operators (the default command)",
		Long: `Search for the operators that make a cipher diffuse fastest, and say whether any
beat the original's. Candidates are scored on reduced rounds, by diffusion and by NIST
tests. The finalists are measured again on fresh inputs, checked on what they were not
selected for, and attacked. Ctrl-C prints the best so far.`,
		Example: `  drtsearch --cipher salsa20
  drtsearch --design mine.go
  drtsearch search --cipher chacha --space mixed --seed 7 --out chacha-run
  drtsearch search --cipher salsa20 --strategy exhaustive --fix 1=4:4,4=r18`,
	}
	*c = search.DefaultConfig(ciphers.All()[0])
	c.Generations, c.Specialize = 0, search.SpecializeFinalists
	flags := cmd.Flags()
	f.cipher.addFlags(cmd)
	addSamplingFlags(cmd, &c.Seed, &c.Samples, "fresh samples for each finalist, fewer by default for a large design")
	flags.Var(oneOf(&c.Space, search.SpaceDRT, search.SpaceRotations, search.SpaceMixed), "space", "`operators` to try: drt (the paper's pairs), rot or mixed")
	flags.Var(oneOf(&c.Strategy, search.Genetic, search.Random, search.Exhaustive), "strategy", "genetic, random or exhaustive")
	flags.StringVar(&c.Fix, "fix", "", "hold `sites` still, as in 1=4:4,3=r13 or '4:4,*,r13,*'")
	flags.Var(count(&c.Islands), "islands", "independent populations; shards share them out")
	flags.Var(count(&c.Population), "population", "new candidates in each generation of an island")
	flags.Var(count(&c.Generations), "generations", "generations of each island (default 16, and 4 for each site up to 10)")
	flags.DurationVar(&c.Budget, "budget", 0, "stop evolving after this time, as in 30s; measuring the finalists comes on top")
	flags.Var(count(&c.Finalists), "finalists", "sets to measure again, check and attack")
	flags.BoolVar(&c.Control, "control", c.Control, "also search rotations alone; --control=false does not")
	flags.BoolVar(&c.Checks, "checks", c.Checks, "test finalists on what they were not selected for; --checks=false does not")
	flags.BoolVar(&c.Attacks, "attacks", c.Attacks, "rank by the rounds that attacks reach; off with --checks=false unless given")
	flags.Var(count(&c.TrailEffort), "trail-effort", "multiplies the size of the trails that are compared; 0, as with --checks=false, compares none")
	flags.Var(count(&c.Retries), "retries", "how often to go on against the inputs that refuted finalists")
	flags.Var(oneOf(&c.Specialize, search.SpecializeFinalists, search.SpecializeAll, search.SpecializeNone), "specialize",
		"`what` to compile with the Go toolchain: finalists, all or none")
	return cmd
}

// searchSettings reads the flags under the defaults of one method.
func searchSettings(defaultsOf func(*ciphers.Cipher) search.Config) func(*cobra.Command, searchFlags, int) (search.Config, error) {
	return func(cmd *cobra.Command, f searchFlags, jobs int) (search.Config, error) {
		return f.settings(cmd, defaultsOf, jobs)
	}
}

func (f searchFlags) settings(cmd *cobra.Command, defaultsOf func(*ciphers.Cipher) search.Config, jobs int) (search.Config, error) {
	config := f.config
	cipher, err := f.cipher.resolve(cmd)
	if err != nil {
		return config, err
	}
	defaults := defaultsOf(cipher)
	config.Cipher, config.Design, config.SweepSmall = defaults.Cipher, defaults.Design, defaults.SweepSmall
	if !cmd.Flags().Changed("attacks") {
		config.Attacks = defaults.Attacks && config.Checks
	}
	if !cmd.Flags().Changed("trail-effort") {
		if config.TrailEffort = 0; config.Checks {
			config.TrailEffort = defaults.TrailEffort
		}
	}
	if !cmd.Flags().Changed("retries") {
		config.Retries = defaults.Retries
	}
	if !cmd.Flags().Changed("samples") {
		config.Samples = defaults.Samples
	}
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
	// With the search's small heap, Go would collect 25 times a second. These untouched bytes let the heap grow by as many.
	defer runtime.KeepAlive(make([]byte, 32<<20))
	result, err := search.Run(ctx, config, options)
	if result != nil && result.Unpriced != "" {
		options.Note("the speed columns are left out: " + result.Unpriced)
	}
	return result, err
}
