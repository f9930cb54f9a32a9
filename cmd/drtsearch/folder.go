package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"sync"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/cmd/internal/journal"
	"github.com/drtsearch/drtsearch/cmd/internal/progress"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/search"
)

// folderFlags are --out and --shard, which make a run durable and divisible.
type folderFlags struct {
	out   string
	shard journal.Shard
}

func (f *folderFlags) addFolderFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.out, "out", "", "keep the journal and the results in this `folder`; the same command goes on from it")
	cmd.Flags().Var(&f.shard, "shard", "do only part I of N of the work, for merge; needs --out")
}

// inFolder calls execute with the journal of the run, or with nil if there is no --out.
func inFolder[S any](cmd *cobra.Command, f folderFlags, kind journal.Kind, settings S, execute func(*journal.Run) error) (err error) {
	if f.out == "" {
		if !f.shard.Whole() {
			return usage(errors.New("--shard needs --out, the folder that merge reads"))
		}
		return execute(nil)
	}
	run, err := journal.Open(f.out, kind, settings, f.shard)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, run.Close()) }()
	if run.Len() > 0 {
		note(cmd, fmt.Sprintf("going on from the work finished in %s", run.Dir()))
	}
	if err = execute(run); errors.Is(err, context.Canceled) && run.Len() > 0 {
		note(cmd, fmt.Sprintf("finished work is kept in %s; the same command goes on from it", run.Dir()))
	}
	return err
}

// withProgress calls work with the options of a run, and shows its progress meanwhile.
func withProgress[T any](cmd *cobra.Command, run *journal.Run, jobs int, work func(search.Options) (T, error)) (T, error) {
	meter := progress.New(cmd.ErrOrStderr())
	defer meter.Close()
	options := search.Options{Jobs: jobs, Progress: meter.Set}
	if run != nil {
		options.Store = run.Store
	}
	return work(options)
}

// executeShard does one shard's units. It has no result to print.
func executeShard(cmd *cobra.Command, run *journal.Run, jobs int, work func(search.Options, search.Share) (int, error)) error {
	units, err := withProgress(cmd, run, jobs, func(options search.Options) (int, error) { return work(options, run.Shard().Owns) })
	if err != nil {
		return err
	}
	note(cmd, fmt.Sprintf("shard %v is finished (units of work: %d); drtsearch merge joins the shards' folders", run.Shard(), units))
	return run.Finish()
}

// The files of a finished run.
const (
	resultsFile = "results.json"
	reportFile  = "report.html"
)

// pageSource draws a result as HTML. It is called only if a page is wanted.
type pageSource func() ([]byte, error)

// saveResult finishes a run: its result and page go to its folder if it has one, and the page to htmlPath if given.
func saveResult[T any](run *journal.Run, result T, htmlPath string, draw pageSource) error {
	draw = sync.OnceValues(draw)
	if run.Dir() != "" {
		var data bytes.Buffer
		if err := render.WriteJSON(&data, result); err != nil {
			return err
		}
		if err := run.WriteFile(resultsFile, data.Bytes()); err != nil {
			return err
		}
		page, err := draw()
		if err != nil {
			return err
		}
		if err := run.WriteFile(reportFile, page); err != nil {
			return err
		}
	}
	if err := run.Finish(); err != nil {
		return err
	}
	return writePage(htmlPath, draw)
}

func addHTMLFlag(cmd *cobra.Command, path *string) {
	cmd.Flags().StringVar(path, "html", "", "also write the result, with pictures, as one HTML `file`")
}

// writePage does nothing without a path.
func writePage(path string, draw pageSource) error {
	if path == "" {
		return nil
	}
	page, err := draw()
	if err != nil {
		return err
	}
	return os.WriteFile(path, page, 0o666)
}
