package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/drtsearch/drtsearch/cmd/internal/journal"
	"github.com/drtsearch/drtsearch/internal/cpu"
	"github.com/drtsearch/drtsearch/internal/version"
)

// subcommands is filled by each command's file: var _ = register(newOpCommand).
var subcommands []func() *cobra.Command

func register(build func() *cobra.Command) bool {
	subcommands = append(subcommands, build)
	return true
}

// newRootCommand returns the program. If describe is set, journalled commands only tell it what they would run.
func newRootCommand(describe func(journal.Experiment)) *cobra.Command {
	// With no command, drtsearch searches.
	root := searchRuns.newCommand(describe)
	root.Use, root.Short = "drtsearch", "Search, measure and emit stream ciphers with DRT in place of rotations"
	root.Long = `drtsearch studies Salsa20, ChaCha, Rabbit, HC-128 or your own design, with the rotations
replaced by DRT(x, a, b) = (x << a) ^ (x >> b). With no command it runs search, and prints a table
of recommended parameters. The variants are research objects: do not protect data with them.`
	root.Version = version.String()
	root.SetVersionTemplate("drtsearch {{.Version}}\n")
	root.SilenceErrors, root.SilenceUsage = true, true
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		// Cobra checks these later by itself, but not as usage errors.
		for _, err := range []error{cpu.EnvError(), missingFlag(cmd), cmd.ValidateFlagGroups()} {
			if err != nil {
				return usageWithHelp(cmd, err)
			}
		}
		return nil
	}
	root.SetFlagErrorFunc(explainFlagError)
	for _, kind := range runKinds {
		root.AddCommand(kind.newCommand(describe))
	}
	for _, build := range subcommands {
		root.AddCommand(build())
	}
	root.InitDefaultCompletionCmd()
	cobra.EnableCaseInsensitive = true
	root.SetGlobalNormalizationFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		return pflag.NormalizedName(strings.ReplaceAll(strings.ToLower(name), "_", "-"))
	})
	explainArguments(root)
	wrapHelp(root)
	return root
}
