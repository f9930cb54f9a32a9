package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/journal"
	"github.com/drtsearch/drtsearch/cmd/internal/report/searchreport"
	"github.com/drtsearch/drtsearch/search"
)

var _ = register(newSearchCommand)

type searchOptions struct {
	runOptions
	folderFlags
	config search.Config
}

func newSearchCommand() *cobra.Command {
	opts := searchOptions{config: search.DefaultConfig(ciphers.All()[0])}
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
		RunE: func(cmd *cobra.Command, _ []string) error { return runSearch(cmd, opts) },
	}
	c, flags := &opts.config, cmd.Flags()
	addCipherFlag(cmd, &c.Cipher)
	flags.Uint64Var(&c.Seed, "seed", c.Seed, "the same seed gives the same results")
	flags.StringVar((*string)(&c.Space), "space", string(c.Space), "`operators` to try: drt (the paper's 25 pairs), rot or mixed")
	flags.StringVar((*string)(&c.Strategy), "strategy", string(c.Strategy), "`name`: genetic, random or exhaustive")
	flags.StringVar(&c.Fix, "fix", "", "hold `sites` still, as in 1=4:4,3=r13 or '4:4,*,r13,*'")
	flags.IntVar(&c.Islands, "islands", c.Islands, "independent populations; shards share them out")
	flags.IntVar(&c.Population, "population", c.Population, "new candidates in each generation of an island")
	flags.IntVar(&c.Generations, "generations", 0, "generations of each island (default 32, or 56 for hc128)")
	flags.DurationVar(&c.Budget, "budget", 0, "stop evolving after this time, as in 30s; measuring the finalists comes on top")
	flags.IntVar(&c.Finalists, "finalists", 0, "sets to measure again and print (default 8, or 5 for rabbit and hc128)")
	flags.Var((*samplesValue)(&c.Samples), "samples", "fresh samples for each finalist, as in 65536 or 2^20")
	flags.BoolVar(&c.Control, "control", c.Control, "also search rotations alone; --control=false does not")
	flags.BoolVar(&c.Checks, "checks", c.Checks, "test finalists on what they were not selected for; --checks=false does not")
	flags.StringVar((*string)(&c.Specialize), "specialize", string(search.SpecializeFinalists), "`what` to compile with the Go toolchain: finalists, all or none")
	opts.addFlags(cmd)
	opts.addFolderFlags(cmd)
	addHTMLFlag(cmd, &opts.html)
	return cmd
}

func runSearch(cmd *cobra.Command, opts searchOptions) error {
	config := opts.config
	if config.Cipher == "" {
		return usageWithHelp(cmd, errors.New("name a cipher, as in --cipher salsa20"))
	}
	cipher, err := ciphers.Lookup(config.Cipher)
	if err != nil {
		return usage(err)
	}
	config.Cipher = cipher.Name
	defaults := search.DefaultConfig(cipher)
	if !cmd.Flags().Changed("generations") {
		config.Generations = defaults.Generations
	}
	if !cmd.Flags().Changed("finalists") {
		config.Finalists = defaults.Finalists
	}
	if err := config.Validate(); err != nil {
		return usage(err)
	}
	if err := search.Feasible(cmd.Context(), config, search.Options{Jobs: opts.jobs}); err != nil {
		if _, tooLong := errors.AsType[*search.SweepTooLongError](err); tooLong {
			return usage(err)
		}
		if cmd.Context().Err() == nil {
			return err
		}
	}
	return inFolder(cmd, opts.folderFlags, journal.Search, config, func(run *journal.Run) error {
		return executeSearch(cmd, config, run, opts.runOptions)
	})
}

// replaySearch prints the result of a journal, such as a merged one.
func replaySearch(cmd *cobra.Command, run *journal.Run, opts runOptions) error {
	config, err := journal.Settings[search.Config](run)
	if err != nil {
		return err
	}
	return executeSearch(cmd, config, run, opts)
}

func executeSearch(cmd *cobra.Command, config search.Config, run *journal.Run, opts runOptions) error {
	if !run.Shard().Whole() {
		return executeShard(cmd, run, opts.jobs, func(options search.Options, share search.Share) (int, error) {
			return search.RunShare(cmd.Context(), config, options, share)
		})
	}
	result, err := withProgress(cmd, run, opts.jobs, func(options search.Options) (*search.Result, error) {
		return search.Run(cmd.Context(), config, options)
	})
	if result == nil {
		return err
	}
	if result.Unpriced != "" {
		note(cmd, "the speed columns are left out: "+result.Unpriced)
	}
	// The result is printed first, so that a full disk cannot lose it.
	if err := errors.Join(err, searchreport.Write(cmd.OutOrStdout(), opts.format, result)); err != nil {
		return err
	}
	return saveResult(run, result, opts.html, func() ([]byte, error) { return searchreport.Page(cmd.Context(), result, opts.jobs) })
}
