package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput"
	"github.com/drtsearch/drtsearch/cmd/internal/report/stsreport"
	"github.com/drtsearch/drtsearch/cmd/internal/stsrun"
	"github.com/drtsearch/drtsearch/sts"
)

var _ = register(newSTSCommand)

const (
	exitRejected = 3
	inputChoices = "name a file, pipe data in, or give --cipher"
)

type stsOptions struct {
	stsrun.Request
	stream         streamFlags
	tests, profile string
	format         stsreport.Format
	html           string
	items, check   bool
}

func newSTSCommand() *cobra.Command {
	opts := stsOptions{Request: stsrun.Request{Config: sts.DefaultConfig()}}
	cmd := &cobra.Command{
		Use:   "sts [FILE...|FOLDER|-]",
		Short: "Run the NIST SP 800-22 test suite on a file, a pipe or a cipher",
		Long: `Run the 15 tests of NIST SP 800-22 and give one verdict on all their items.

The input is known by its content: raw bytes, bits, hex, lists and tables of numbers, dumps,
base64, NumPy arrays or images, compressed or not. The report says how it was read.

With no flags it is cut into as many sequences of 1000000 bits as it holds; a shorter input is
one sequence, and so is each of several files. A cipher or a device gives 1000 sequences. Ctrl-C
reports the sequences tested so far.

Profiles: nist gives the p-values and stars of NIST's program, STS 2.1.2; paper leaves the range
for passes unrounded; corrected uses exact probabilities and the published corrections.`,
		Example: `  drtsearch sts random.bin
  head -c 12500000 /dev/urandom | drtsearch sts --check
  drtsearch sts adc.csv.gz --column noise --bits 12
  drtsearch sts bits.txt --length 2^20 --sequences 100 --format nist
  drtsearch sts --cipher salsa20 --params paper --rounds 4 --tests Frequency,FFT`,
		Args: paths(0, math.MaxInt, "name files, a folder, or - for standard input"),
		RunE: opts.run,
	}
	flags, config := cmd.Flags(), &opts.Config
	flags.SortFlags = false
	flags.Var(countIn(&opts.Length, 1, sts.MaxLength), "length", "`bits` in a sequence, such as 1e6 or 2^20, up to 2^30 (default 1000000)")
	flags.Var(countIn(&opts.Sequences, 1, stsrun.MaxSequences), "sequences", "how many sequences to test (default: all)")
	flags.StringVar(&opts.tests, "tests", "all", "`names` of tests, joined by commas")
	flags.StringVar(&opts.profile, "profile", "nist", "`name` of the profile: nist, paper or corrected")
	flags.Var(&opts.Format, "input", "input format: auto, binary (the raw bytes, whatever they are), ascii, hex, decimal or base64")
	flags.Var(countIn(&opts.Bits, 1, bitinput.MaxBits), "bits", "`width` of a sample or number (default 1, 8, 16, 32 or 64, if the values show it)")
	flags.StringVar(&opts.Column, "column", "", "`names` or numbers of the table's columns to read, or all")
	flags.StringVar(&opts.Member, "member", "", "`name` of the file to read in an archive of several")
	flags.Var(&opts.Order, "bit-order", "bit of each byte that comes first: msb or lsb")
	flags.BoolVar(&opts.Contiguous, "contiguous", false, "skip no bits to start a sequence on a 32-bit boundary, as STS 2.1.2 does in binary input")
	opts.stream.addFlags(cmd, " (default 000102...)")
	flags.Var(&opts.format, "format", "output format: text, json, csv, markdown or nist")
	flags.BoolVar(&opts.items, "items", false, "list every item in text and markdown")
	flags.BoolVar(&opts.PValues, "pvalues", false, "list every p-value; memory then grows with the input")
	flags.BoolVar(&opts.check, "check", false, "exit with status 3 if the verdict is FAIL")
	addHTMLFlag(cmd, &opts.html)
	addJobsFlag(cmd, &opts.Jobs)
	flags.Float64Var(&config.Alpha, "alpha", config.Alpha, "p-value under which a sequence fails an item")
	for _, m := range []struct {
		value      *int
		name, what string
	}{
		{&config.BlockFrequencyM, "block-frequency-m", "block of BlockFrequency"},
		{&config.NonOverlappingM, "non-overlapping-m", "template of NonOverlappingTemplate"},
		{&config.OverlappingM, "overlapping-m", "template of OverlappingTemplate"},
		{&config.ApproximateEntropyM, "approximate-entropy-m", "pattern of ApproximateEntropy"},
		{&config.SerialM, "serial-m", "pattern of Serial"},
		{&config.LinearComplexityM, "linear-complexity-m", "block of LinearComplexity"},
	} {
		flags.Var(countIn(m.value, 1, sts.MaxLength), m.name, "`bits` in a "+m.what)
	}
	return cmd
}

func (o *stsOptions) run(cmd *cobra.Command, args []string) error {
	if err := o.validate(); err != nil {
		return usage(err)
	}
	source, err := o.open(cmd, args)
	if err != nil {
		return err
	}
	defer source.Close()
	html, err := tryPage(o.html, "", source.Files()...)
	if err != nil {
		return err
	}
	tested, err := stsrun.Run(cmd.Context(), source, o.Request, os.Stderr, func(text string) { note(cmd, text) })
	if errors.Is(err, bitinput.ErrEmpty) && len(args) == 0 {
		err = fmt.Errorf("%w; %s", err, inputChoices)
	}
	if err != nil {
		return err
	}
	result := stsreport.Report{Result: tested, ListItems: o.items, ListPValues: o.PValues}
	if !o.format.HasProse() {
		for _, text := range slices.Concat([]string{result.VerdictText(), result.InputText()}, result.Notes) {
			note(cmd, text)
		}
	}
	if err := errors.Join(result.Write(cmd.OutOrStdout(), o.format), html.Write(result.Page)); err != nil {
		return err
	}
	switch {
	case result.Interrupted:
		return cmd.Context().Err()
	case o.check && result.Verdict.Checks == 0:
		return errors.New("--check has no verdict to go by: none of the tests applies")
	case o.check && result.Verdict.Rejected:
		return exitError{exitRejected, errors.New("the input is not random")}
	}
	return nil
}

func (o *stsOptions) validate() (err error) {
	if o.Config.Tests, err = sts.ParseTests(o.tests); err != nil {
		return err
	}
	if o.Config.Profile, err = sts.ParseProfile(o.profile); err != nil {
		return err
	}
	if o.PValues && o.format.NIST {
		return errors.New("NIST's layout has no place for --pvalues: use --format json or csv")
	}
	return o.Config.Validate()
}

func (o *stsOptions) open(cmd *cobra.Command, args []string) (*stsrun.Source, error) {
	given := cmd.Flags().Changed
	if o.stream.given() {
		if len(args) > 0 || slices.ContainsFunc([]string{"input", "bits", "column", "member"}, given) {
			return nil, usage(errors.New("the cipher is the input: give no file and no --input, --bits, --column or --member with it"))
		}
		source, err := o.stream.source(cmd)
		return source, usage(err)
	}
	for _, name := range []string{"params", "key", "iv", "rounds", "counter"} {
		if given(name) {
			return nil, usage(fmt.Errorf("--%s needs --cipher or --design", name))
		}
	}
	if len(args) > 1 && slices.Contains(args, "-") {
		return nil, usage(errors.New("standard input can only be tested alone: leave out the -, or the files"))
	}
	if len(args) > 0 && args[0] != "-" {
		return stsrun.Open(cmd.Context(), args)
	}
	source, err := stsrun.StandardInput()
	if err == nil && len(args) == 0 && source.IsDevice() {
		return nil, usageWithHelp(cmd, errors.New("no input: "+inputChoices))
	}
	return source, err
}
