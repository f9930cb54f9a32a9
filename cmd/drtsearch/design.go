package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/report/designreport"
	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/names"
)

var _ = register(newDesignCommand)

// starter is the example that drtsearch design prints when it is given none.
const starter = "chacha"

type designOptions struct {
	format          render.Format
	params, example string
	rounds          int
	inputs          map[spec.ArrayName]*string
}

func newDesignCommand() *cobra.Command {
	opts := designOptions{inputs: map[spec.ArrayName]*string{}}
	cmd := &cobra.Command{
		Use:   "design [FILE]",
		Short: "Check your own design, or print one to start from",
		Long: `Show what drtsearch understands of a design, and run it on one input.

A design is a short Go file with a function Round(x *[N]uintW, r int). Each rotation in it is a
site, where a search tries other operators. The file is read, and never compiled or run.

With no FILE it prints an example to start from. FILE may also be an example's name:
` + strings.Join(design.Examples(), ", ") + `.

An input is hexadecimal words, as a paper prints them, or one run of little-endian bytes, as
keystream takes them. An input that is not given is zero.`,
		Example: `  drtsearch design > mine.go
  drtsearch design mine.go
  drtsearch design --example speck64 > speck.go
  drtsearch design speck32 --key '1918 1110 0908 0100' --block '6574 694c'`,
		Args: paths(0, 1, "name one design file"),
		RunE: opts.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&opts.example, "example", starter, "`name` of the example to print")
	addParamsFlag(cmd, &opts.params)
	flags.Var(countIn(&opts.rounds, 1, ciphers.MaxStreamRounds), "rounds", "rounds to run (default the design's Rounds)")
	for _, name := range []spec.ArrayName{spec.ArrayKey, spec.ArrayNonce, spec.ArrayCounter, spec.ArrayBlock} {
		opts.inputs[name] = flags.String(string(name), "", "the `words` of Init's "+string(name))
	}
	opts.inputs[spec.ArrayState] = flags.String(string(spec.ArrayState), "", "the `words` of the first state, in a design without Init")
	addFormatFlag(cmd, &opts.format)
	return cmd
}

func (o *designOptions) run(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return o.printExample(cmd)
	}
	if cmd.Flags().Changed("example") {
		return usage(errors.New("give either a design to check or --example, not both"))
	}
	c, err := loadDesign(args[0])
	if err != nil {
		return err
	}
	params, err := c.ParseParams(o.params)
	if err != nil {
		return usage(err)
	}
	inputs, err := o.inputWords(c)
	if err != nil {
		return usage(err)
	}
	run, err := designreport.NewRun(c, params, inputs, o.rounds)
	if err != nil {
		return usage(err)
	}
	return designreport.Write(cmd.OutOrStdout(), o.format, c, run)
}

func (o *designOptions) printExample(cmd *cobra.Command) error {
	others := cmd.Flags().NFlag()
	if cmd.Flags().Changed("example") {
		others--
	}
	if others > 0 {
		return usageWithHelp(cmd, errors.New("name the design to run, as in: drtsearch design mine.go"))
	}
	c, err := design.Example(o.example)
	if err != nil {
		return usage(err)
	}
	note(cmd, "save this as mine.go, change it, and run drtsearch design mine.go; --example prints "+names.Either(design.Examples()))
	_, err = io.WriteString(cmd.OutOrStdout(), c.Design().Source)
	return err
}

func (o *designOptions) inputWords(c *ciphers.Cipher) ([]uint64, error) {
	d := c.Design()
	var known []string
	for _, a := range d.Arrays {
		known = append(known, "--"+string(a.Name))
	}
	all := make([]uint64, d.Inputs())
	for _, name := range slices.Sorted(maps.Keys(o.inputs)) {
		text := *o.inputs[name]
		first, count := d.Array(name)
		if text == "" {
			continue
		}
		if count == 0 {
			return nil, fmt.Errorf("%s has no input %s: give %s", c.Name, name, names.Either(known))
		}
		if !parseWords(all[first:][:count], text, d.Width) {
			return nil, fmt.Errorf("--%s takes %d hexadecimal words of %d bits with spaces or commas between them, or %d bytes in one run",
				name, count, d.Width, count*int(d.Width)/8)
		}
	}
	return all, nil
}

// parseWords fills words from as many hexadecimal numbers, or else from one run of little-endian bytes.
func parseWords(words []uint64, text string, width drt.Width) (ok bool) {
	fields, size := strings.Fields(strings.ReplaceAll(strings.ToLower(text), ",", " ")), int(width)/8
	if len(fields) == len(words) {
		for i, field := range fields {
			var err error
			if words[i], err = strconv.ParseUint(strings.TrimPrefix(field, "0x"), 16, int(width)); err != nil {
				return false
			}
		}
		return true
	}
	var bytes hexValue
	if len(fields) != 1 || bytes.Set(text) != nil || len(bytes) != len(words)*size {
		return false
	}
	for i, b := range bytes {
		words[i/size] |= uint64(b) << (i % size * 8)
	}
	return true
}
