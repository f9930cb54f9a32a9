package main

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/cmd/internal/journal"
	"github.com/drtsearch/drtsearch/cmd/internal/paper"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/report/paperreport"
	"github.com/drtsearch/drtsearch/internal/memo"
	"github.com/drtsearch/drtsearch/search"
)

var paperRuns = journalled[paperFlags, paper.Plan, paper.Result]{
	kind:    "paper",
	declare: declarePaper,
	methods: []method[paperFlags, paper.Plan, paper.Result]{{settings: paperSettings, run: runPaper, share: sharePaper}},
	parse: func(data []byte) (*paper.Result, error) {
		result, err := paper.ParseResult(data)
		return &result, err
	},
	write: func(w io.Writer, format render.Format, r *paper.Result) error {
		return paperreport.Write(w, format, *r)
	},
	page: func(_ context.Context, r *paper.Result, _ int) ([]byte, error) { return paperreport.Page(*r) },
}

type paperFlags struct {
	ciphers, sets  []string
	methods, cases countList
}

func declarePaper(f *paperFlags) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "paper",
		Short: "Rerun the paper's experiment and test its claims",
		Long: `Rerun the experiment of Kim, Yon and Kim: HC-128, Rabbit and Salsa20, with rotations and with
DRT, under 120 keys each. A run puts 1,000 sequences of 2^20 bits through the whole NIST suite
and takes a few seconds. The faults are printed beside the paper's, with what they show.

With no flags it makes all 720 runs, and 120 of AES-CTR as a control. Give --out to keep
finished runs, so that the same command goes on after an interruption.`,
		Example: `  drtsearch paper --cipher rabbit --method 2 --case 3
  drtsearch paper --out paper-run
  drtsearch paper --cipher salsa20 --params original --params 8:8,3:5,5:11,2:6`,
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&f.ciphers, "cipher", nil, "`names` among "+strings.Join(paper.CipherNames(), ", ")+" (default the paper's three and the control)")
	flags.StringArrayVar(&f.sets, "params", nil, "a parameter `set` to run; repeat to compare several (default original and paper)")
	flags.Var(&f.methods, "method", "methods of choosing keys, `numbers` from 1 to 5 (default all)")
	flags.Var(&f.cases, "case", "cases of each method, `numbers` from 1 to 24 (default all)")
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("cipher", cobra.FixedCompletions(paper.CipherNames(), cobra.ShellCompDirectiveNoFileComp)))
	cmd.AddCommand(newDistinguisherCommand())
	return cmd
}

func paperSettings(_ *cobra.Command, f paperFlags, _ int) (paper.Plan, error) {
	plan, err := paper.NewPlan(f.ciphers, f.sets, f.methods, f.cases)
	return plan, usage(err)
}

func paperOptions(options search.Options, share search.Share) paper.Options {
	return paper.Options{Store: memo.Store(options.Store), Owns: share, Jobs: options.Jobs, Progress: func(done float64, due int) {
		options.Progress(fmt.Sprintf("%d of %d runs", int(done), due), done/float64(max(due, 1)))
	}}
}

func runPaper(ctx context.Context, plan paper.Plan, options search.Options) (*paper.Result, error) {
	result, err := paper.Run(ctx, plan, paperOptions(options, journal.Shard{}.Owns))
	if len(result.All()) == 0 || err != nil && !result.Interrupted {
		return nil, err
	}
	return &result, err
}

func sharePaper(ctx context.Context, plan paper.Plan, options search.Options, share search.Share) (int, error) {
	result, err := paper.Run(ctx, plan, paperOptions(options, share))
	return len(result.All()), err
}
