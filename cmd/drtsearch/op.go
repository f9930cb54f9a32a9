package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/cmd/internal/outfile"
	"github.com/drtsearch/drtsearch/cmd/internal/paper"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/report/opreport"
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/internal/names"
)

var _ = register(newOpCommand)

type opOptions struct {
	format render.Format
	width  uint8
	kind   string
	plot   string
}

func newOpCommand() *cobra.Command {
	var opts opOptions
	cmd := &cobra.Command{
		Use:   "op [OPERATOR...]",
		Short: "List, describe and plot operators",
		Long: `List the bijections (x << a) ^ (x >> b) with their dispersion, or describe those named.
An operator is r7 (rotate left), 4:4 (left shift:right shift) or the paper's "(4, 4)".

--plot draws each named operator's graph, up to 16; a word of more than 8 bits is sampled.
With no operator it redraws the four 8-bit panels of the paper's Figure 1.`,
		Example: `  drtsearch op --kind paper
  drtsearch op r7 4:4
  drtsearch op --width 8 r3 3:1 --plot graphs.png
  drtsearch op --plot figure1.svg`,
		Args: cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, args []string) error { return runOp(cmd, args, opts) },
	}
	addFormatFlag(cmd, &opts.format)
	opts.width = 32
	cmd.Flags().Var(countIn(&opts.width, 8, 64), "width", "bits in a word: 8, 16, 32 or 64")
	cmd.Flags().StringVar(&opts.kind, "kind", "all", "operators to list: all, paper or rotation")
	addPathFlag(cmd, &opts.plot, "plot", "draw the graphs into this .svg or .png `file`")
	return cmd
}

func runOp(cmd *cobra.Command, args []string, opts opOptions) error {
	ops, err := opts.operators(cmd, args)
	if err != nil {
		return usage(err)
	}
	if cmd.Flags().Changed("plot") {
		image, err := opreport.Plot(ops, opts.plot)
		if err != nil {
			return usage(err)
		}
		file, err := outfile.Try(opts.plot, map[string]outfile.Type{"png": outfile.PNG, "svg": outfile.SVG}[opreport.ImageType(opts.plot)])
		if err == nil {
			err = file.Write(func() ([]byte, error) { return image, nil })
		}
		if err != nil {
			return err
		}
		note(cmd, "wrote "+opts.plot)
	}
	if len(args) == 0 {
		return opreport.WriteList(cmd.OutOrStdout(), opts.format, ops)
	}
	return opreport.WriteDescriptions(cmd.OutOrStdout(), opts.format, ops)
}

func (o opOptions) operators(cmd *cobra.Command, args []string) ([]drt.Op, error) {
	width, given := drt.Width(o.width), cmd.Flags().Changed
	if err := width.Validate(); err != nil {
		return nil, err
	}
	if len(args) > 0 {
		if given("kind") {
			return nil, errors.New("give either operators or --kind, not both")
		}
		// The shell splits "r7, r9" into words that already carry their commas.
		for i, arg := range args {
			args[i] = strings.TrimSuffix(arg, ",")
		}
		return drt.ParseList(width, strings.Join(args, ","))
	}
	if given("plot") && !given("kind") && (!given("width") || width == 8) {
		return paper.Figure1(), nil
	}
	switch strings.ToLower(o.kind) {
	case "all":
		return drt.All(width), nil
	case "paper":
		return drt.PaperPairs(width), nil
	case "rotation":
		return drt.Rotations(width), nil
	}
	return nil, fmt.Errorf("%q is not a kind of operator%s: use all, paper or rotation", o.kind, names.Hint(o.kind, []string{"all", "paper", "rotation"}))
}
