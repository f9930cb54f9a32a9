package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/rogpeppe/go-internal/robustio"
	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/cmd/internal/journal"
)

var _ = register(newReportCommand)

func newReportCommand() *cobra.Command {
	var flags outputFlags
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Print a finished run again, and write its HTML report",
		Long: `Print the result kept in the folder of a finished ` + kindNames() + ` run, and write it
with its pictures as one self-contained HTML file: DIR/report.html, or the file named by --html.`,
		Example: `  drtsearch report salsa-run
  drtsearch report salsa-run --format markdown --html salsa.html`,
		Args: paths(1, 1, "name the folder of one run, as in: drtsearch report salsa-run"),
		RunE: func(cmd *cobra.Command, args []string) error { return runReport(cmd, args[0], flags) },
	}
	flags.addFlags(cmd)
	flags.addDetailsFlag(cmd)
	cmd.Flag("html").Usage = "the HTML `file` to write (default DIR/report.html)"
	return cmd
}

func runReport(cmd *cobra.Command, dir string, flags outputFlags) error {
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
	kind, err := kindOf(manifest.Experiment)
	if err != nil {
		return err
	}
	asked := flags.html != ""
	flags.html = cmp.Or(flags.html, filepath.Join(dir, journal.ReportName))
	out, err := flags.try()
	if err != nil && asked {
		return err
	} else if err != nil {
		note(cmd, "the HTML report is left out: "+err.Error()) // The folder may be someone else's.
	}

	// The stored result is preferred to the journal, as it does not depend on how the run was computed.
	path := filepath.Join(dir, journal.ResultsName)
	results, err := robustio.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		err = merge(cmd, []string{dir}, "", out)
	} else if err == nil {
		err = kind.report(cmd, results, out)
	}
	if errors.Is(err, errUnreadable) {
		return fmt.Errorf("%s: %w; the run's own command writes it again", path, err)
	}
	if err == nil && out.html != nil {
		note(cmd, "wrote "+flags.html)
	}
	return err
}
