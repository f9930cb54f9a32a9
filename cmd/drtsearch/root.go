package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/internal/cpu"
)

// subcommands is filled by each command's file: var _ = register(newOpCommand).
var subcommands []func() *cobra.Command

func register(build func() *cobra.Command) bool {
	subcommands = append(subcommands, build)
	return true
}

func newRootCommand() *cobra.Command {
	// With no command, drtsearch searches.
	root := newSearchCommand()
	root.Use, root.Short = "drtsearch", "Search, measure and emit stream ciphers with DRT in place of rotations"
	root.Long = `drtsearch studies Salsa20, ChaCha, Rabbit and HC-128 with their rotations replaced by
DRT(x, a, b) = (x << a) ^ (x >> b). With no command it runs search, and prints a table of
recommended parameters. The variants are research objects: do not protect data with them.`
	root.SilenceErrors, root.SilenceUsage = true, true
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		// Cobra checks these later by itself, but not as usage errors.
		for _, err := range []error{cpu.EnvError(), cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups()} {
			if err != nil {
				return usageWithHelp(cmd, err)
			}
		}
		return nil
	}
	root.SetFlagErrorFunc(usageWithHelp)
	for _, build := range subcommands {
		root.AddCommand(build())
	}
	root.InitDefaultCompletionCmd()
	markArgumentErrors(root)
	return root
}

// markArgumentErrors makes wrong positional arguments usage errors throughout.
func markArgumentErrors(cmd *cobra.Command) {
	check := cmd.Args
	if check == nil {
		check = cobra.NoArgs
	}
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if err := check(cmd, args); err != nil {
			return usageWithHelp(cmd, err)
		}
		return nil
	}
	for _, sub := range cmd.Commands() {
		markArgumentErrors(sub)
	}
}

func usageWithHelp(cmd *cobra.Command, err error) error {
	return usage(fmt.Errorf("%w\nSee '%s --help'", err, cmd.CommandPath()))
}
