package main

import (
	"errors"
	"math"
	"os"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/paper"
	"github.com/drtsearch/drtsearch/cmd/internal/progress"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/report/paperreport"
)

type distinguisherOptions struct {
	format render.Format
	sets   []string
	steps  int64
}

func newDistinguisherCommand() *cobra.Command {
	var opts distinguisherOptions
	cmd := &cobra.Command{
		Use:   "distinguisher",
		Short: "Test the claim that DRT stops the distinguisher on HC-128",
		Long: `Test the paper's section 3.4 on the running cipher: how often each bit of HC-128's table update
equals its XOR approximation, and whether the distinguisher's equation holds on real keystream.
The original and the paper's set are always measured; --params adds others.`,
		Example: `  drtsearch paper distinguisher
  drtsearch paper distinguisher --params 8:8,1:7,7:9,3:1,1:15,9:7,1:1,2:2,3:5,9:7 --format csv`,
		RunE: func(cmd *cobra.Command, _ []string) error { return runDistinguisher(cmd, opts) },
	}
	addFormatFlag(cmd, &opts.format)
	cmd.Flags().StringArrayVar(&opts.sets, "params", nil, "another parameter `set` of HC-128; may be repeated")
	opts.steps = paper.DefaultSteps
	cmd.Flags().Var(countIn(&opts.steps, 0, math.MaxInt64), "steps", "keystream words for each set, from 2^16 to 2^36")
	return cmd
}

func runDistinguisher(cmd *cobra.Command, opts distinguisherOptions) error {
	if err := paper.CheckSteps(opts.steps); err != nil {
		return usage(err)
	}
	var others []ciphers.Params
	for _, text := range opts.sets {
		params, err := paper.HC128().ParseParams(text)
		if err != nil {
			return usage(err)
		}
		others = append(others, params)
	}
	meter := progress.New(os.Stderr)
	sets, err := paper.MeasureDistinguishers(cmd.Context(), others, opts.steps, func(done float64) { meter.Set("running HC-128", done) })
	meter.Close()
	if len(sets) == 0 {
		return err
	}
	return errors.Join(err, paperreport.WriteDistinguishers(cmd.OutOrStdout(), opts.format, sets))
}
