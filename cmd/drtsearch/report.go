package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/cmd/internal/journal"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/report/evalreport"
	"github.com/drtsearch/drtsearch/cmd/internal/report/searchreport"
	"github.com/drtsearch/drtsearch/search"
)

var _ = register(newReportCommand)

func newReportCommand() *cobra.Command {
	var opts runOptions
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Print a finished run again, and write its HTML report",
		Long: `Print the result kept in the folder of a finished search, eval or paper run, and write it
with its pictures as one self-contained HTML file: DIR/report.html, or the file named by --html.`,
		Example: `  drtsearch report salsa-run
  drtsearch report salsa-run --format markdown --html salsa.html`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return runReport(cmd, args[0], opts) },
	}
	opts.addFlags(cmd)
	cmd.Flags().StringVar(&opts.html, "html", "", "the HTML `file` to write (default DIR/report.html)")
	return cmd
}

func runReport(cmd *cobra.Command, dir string, opts runOptions) error {
	manifest, err := journal.Inspect(dir)
	if err != nil {
		return err
	}
	if !manifest.Shard.Whole() {
		return fmt.Errorf("%s holds shard %v alone: join the shards with drtsearch merge --out first", dir, manifest.Shard)
	}
	if !manifest.Finished {
		return fmt.Errorf("the run in %s is not finished: repeat its command, which goes on from there", dir)
	}
	if opts.html == "" {
		opts.html = filepath.Join(dir, reportFile)
	}
	switch manifest.Kind {
	case journal.Search:
		err = reportStored(cmd, dir, opts, search.ParseResult, searchreport.Write, searchreport.Page)
	case journal.Eval:
		err = reportStored(cmd, dir, opts, search.ParseEvaluation, evalreport.Write, evalreport.Page)
	default:
		err = reportPaper(cmd, dir, opts)
	}
	if err == nil {
		note(cmd, "wrote "+opts.html)
	}
	return err
}

// reportStored reads the result and not the journal, so that it does not depend on how the run was computed.
func reportStored[T any](cmd *cobra.Command, dir string, opts runOptions, parse func([]byte) (T, error),
	write func(io.Writer, render.Format, T) error, draw func(context.Context, T, int) ([]byte, error),
) error {
	const repair = "the run's own command writes it again"
	path := filepath.Join(dir, resultsFile)
	data, err := os.ReadFile(path)
	if err != nil {
		return fmt.Errorf("%w; %s", err, repair)
	}
	result, err := parse(data)
	if err != nil {
		return fmt.Errorf("cannot use %s: %w; %s", path, err, repair)
	}
	if err := write(cmd.OutOrStdout(), opts.format, result); err != nil {
		return err
	}
	return writePage(opts.html, func() ([]byte, error) { return draw(cmd.Context(), result, opts.jobs) })
}

func reportPaper(cmd *cobra.Command, dir string, opts runOptions) error {
	run, err := journal.Merge([]string{dir}, "")
	if err != nil {
		return err
	}
	return errors.Join(replayPaper(cmd, run, opts), run.Close())
}
