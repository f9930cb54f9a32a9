package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/cmd/internal/journal"
	"github.com/drtsearch/drtsearch/cmd/internal/paper"
	"github.com/drtsearch/drtsearch/cmd/internal/progress"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/report/paperreport"
)

var _ = register(newPaperCommand)

type paperOptions struct {
	runOptions
	folderFlags
	ciphers, sets  []string
	methods, cases []int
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
	opts.addFolderFlags(cmd)
	flags := cmd.Flags()
	flags.StringSliceVar(&opts.ciphers, "cipher", nil, "`names` among "+strings.Join(paper.CipherNames(), ", ")+" (default the paper's three and the control)")
	flags.StringArrayVar(&opts.sets, "params", nil, "a parameter `set` to run; repeat to compare several (default original and paper)")
	flags.IntSliceVar(&opts.methods, "method", nil, "methods of choosing keys, `numbers` from 1 to 5 (default all)")
	flags.IntSliceVar(&opts.cases, "case", nil, "cases of each method, `numbers` from 1 to 24 (default all)")
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("cipher", cobra.FixedCompletions(paper.CipherNames(), cobra.ShellCompDirectiveNoFileComp)))
	cmd.AddCommand(newDistinguisherCommand())
	return cmd
}

func runPaper(cmd *cobra.Command, opts paperOptions) error {
	plan, err := paper.NewPlan(opts.ciphers, opts.sets, opts.methods, opts.cases)
	if err != nil {
		return usage(err)
	}
	return inFolder(cmd, opts.folderFlags, journal.Paper, plan, func(run *journal.Run) error {
		return executePaper(cmd, plan, run, opts.runOptions)
	})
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
	if !run.Shard().Whole() {
		note(cmd, fmt.Sprintf("shard %v is finished (runs: %d); drtsearch merge joins the shards' folders", run.Shard(), len(result.All())))
		return run.Finish()
	}
	var results bytes.Buffer
	if err := paperreport.Write(&results, render.JSON, result); err != nil {
		return err
	}
	if err := paperreport.Write(cmd.OutOrStdout(), opts.format, result); err != nil {
		return err
	}
	return saveResult(run, json.RawMessage(results.Bytes()), opts.html, func() ([]byte, error) {
		return paperreport.Page(result)
	})
}
