package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/drtsearch/drtsearch/cmd/internal/shell"
	"github.com/drtsearch/drtsearch/internal/names"
)

func usageWithHelp(cmd *cobra.Command, err error) error {
	return usage(fmt.Errorf("%w\nSee '%s --help'", err, cmd.CommandPath()))
}

// required marks a flag that must be given, with an example of its value.
func required(cmd *cobra.Command, name, example string) {
	cobra.CheckErr(errors.Join(cmd.MarkFlagRequired(name), cmd.Flags().SetAnnotation(name, "example", []string{example})))
}

func missingFlag(cmd *cobra.Command) (err error) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if example := flag.Annotations["example"]; err == nil && example != nil && !flag.Changed {
			err = fmt.Errorf("%s needs --%s, as in --%[2]s %s", cmd.Name(), flag.Name, example[0])
		}
	})
	return err
}

func explainFlagError(cmd *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		var known []string
		cmd.Flags().VisitAll(func(flag *pflag.Flag) { known = append(known, "--"+flag.Name) })
		// Other Go programs take long flags after one hyphen.
		typed, _, _ := strings.Cut(cmp.Or(unknown.GetSpecifiedShortnames(), unknown.GetSpecifiedName()), "=")
		err = fmt.Errorf("%w%s", err, names.Hint(typed, known))
	}
	if missing, ok := errors.AsType[*pflag.ValueRequiredError](err); ok {
		_, help := pflag.UnquoteUsage(missing.GetFlag())
		err = fmt.Errorf("--%s needs a value after it: %s", missing.GetFlag().Name, help)
	}
	return usageWithHelp(cmd, err)
}

// paths accepts from least to most arguments, none of them empty, and otherwise says what is wanted.
func paths(least, most int, wanted string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most || slices.Contains(args, "") {
			return errors.New(wanted)
		}
		return nil
	}
}

// explainArguments makes wrong positional arguments usage errors throughout, in plain words.
func explainArguments(cmd *cobra.Command) {
	check := cmd.Args
	if check == nil {
		check = noArguments
	}
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if err := cmp.Or(detachedSwitch(cmd, args), check(cmd, args)); err != nil {
			return usageWithHelp(cmd, err)
		}
		return nil
	}
	for _, sub := range cmd.Commands() {
		explainArguments(sub)
	}
}

func noArguments(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if cipher, err := cipherNamed(args[0]); err == nil && cmd.Flag("cipher") != nil {
		return fmt.Errorf("a cipher is named with a flag: write --cipher %s", cipher.Name)
	}
	if strings.HasSuffix(args[0], ".go") && cmd.Flag("design") != nil {
		return fmt.Errorf("a design is named with a flag: write --design %s", shell.Quote(args[0]))
	}
	if !cmd.HasSubCommands() {
		return fmt.Errorf("%s takes only flags, and %.40q is none; quote a value that has spaces", cmd.Name(), args[0])
	}
	var known []string
	for _, sub := range cmd.Commands() {
		known = append(known, sub.Name())
	}
	return fmt.Errorf("unknown command %.40q%s", args[0], names.Hint(args[0], known))
}

var switchWords = map[string]bool{"true": true, "yes": true, "on": true, "1": true, "false": false, "no": false, "off": false, "0": false}

// detachedSwitch catches "--checks false", which sets the switch and leaves the word as an argument.
func detachedSwitch(cmd *cobra.Command, args []string) error {
	for i, word := range os.Args[1:] {
		on, isSwitchWord := switchWords[strings.ToLower(word)]
		name, isFlag := strings.CutPrefix(os.Args[i], "--")
		if flag := cmd.Flag(name); isSwitchWord && isFlag && flag != nil && flag.Value.Type() == "bool" && slices.Contains(args, word) {
			if _, err := os.Stat(word); err != nil {
				return fmt.Errorf("a switch takes its value after =: write --%s=%t", flag.Name, on)
			}
		}
	}
	return nil
}
