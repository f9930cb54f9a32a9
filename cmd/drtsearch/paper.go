package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/internal/journal"
	"github.com/drtsearch/drtsearch/internal/paper"
	"github.com/drtsearch/drtsearch/internal/progress"
	"github.com/drtsearch/drtsearch/internal/report"
)

var _ = register(newPaperCommand)

type paperOptions struct {
	runOptions
	ciphers, sets  []string
	methods, cases []int
	out            string
	shard          journal.Shard
}

func newPaperCommand() *cobra.Command {
	var opts paperOptions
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
		RunE: func(cmd *cobra.Command, _ []string) error { return runPaper(cmd, opts) },
	}
	opts.addFlags(cmd)
	flags := cmd.Flags()
	flags.StringSliceVar(&opts.ciphers, "cipher", nil, "`names` among hc128, rabbit, salsa20, chacha and the control aes-ctr (default all but chacha)")
	flags.StringArrayVar(&opts.sets, "params", nil, "a parameter `set` to run; repeat to compare several (default original and paper)")
	flags.IntSliceVar(&opts.methods, "method", nil, "methods of choosing keys, `numbers` from 1 to 5 (default all)")
	flags.IntSliceVar(&opts.cases, "case", nil, "cases of each method, `numbers` from 1 to 24 (default all)")
	flags.StringVar(&opts.out, "out", "", "keep finished runs and results.json in this `folder`")
	flags.Var(&opts.shard, "shard", "make only part I of N of the runs, for merge; needs --out")
	cmd.AddCommand(newDistinguisherCommand())
	return cmd
}

func runPaper(cmd *cobra.Command, opts paperOptions) (err error) {
	plan, err := paper.NewPlan(opts.ciphers, opts.sets, opts.methods, opts.cases)
	if err != nil {
		return usage(err)
	}
	var run *journal.Run
	if opts.out != "" {
		if run, err = journal.Open(opts.out, journal.Paper, plan, opts.shard); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, run.Close()) }()
	} else if !opts.shard.Whole() {
		return usage(errors.New("--shard needs --out, the folder that merge reads"))
	}
	if run.Len() > 0 {
		note(cmd, fmt.Sprintf("runs already finished in %s: %d", run.Dir(), run.Len()))
	}
	err = executePaper(cmd, plan, run, opts.runOptions)
	if errors.Is(err, context.Canceled) && run.Len() > 0 {
		note(cmd, fmt.Sprintf("runs kept in %s: %d; the same command goes on from them", run.Dir(), run.Len()))
	}
	return err
}

// replayPaper prints the result of a journal, such as a merged one.
func replayPaper(cmd *cobra.Command, run *journal.Run, opts runOptions) error {
	plan, err := journal.Settings[paper.Plan](run)
	if err != nil {
		return err
	}
	return executePaper(cmd, plan, run, opts)
}

func executePaper(cmd *cobra.Command, plan paper.Plan, run *journal.Run, opts runOptions) error {
	meter := progress.New(cmd.ErrOrStderr())
	result, err := paper.Run(cmd.Context(), plan, run, opts.jobs, func(done float64, due int) {
		meter.Set(fmt.Sprintf("%d of %d runs", int(done), due), done/float64(max(due, 1)))
	})
	meter.Close()
	if err != nil {
		return err
	}
	if run.Shard().Whole() {
		var results bytes.Buffer
		if err := report.WritePaper(&results, report.JSON, result); err != nil {
			return err
		}
		if err := run.WriteFile("results.json", results.Bytes()); err != nil {
			return err
		}
	} else {
		note(cmd, fmt.Sprintf("this is shard %v alone; drtsearch merge joins the shards' folders", run.Shard()))
	}
	if err := run.Finish(); err != nil {
		return err
	}
	return report.WritePaper(cmd.OutOrStdout(), opts.format, result)
}
