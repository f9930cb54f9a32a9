package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/cmd/internal/journal"
	"github.com/drtsearch/drtsearch/cmd/internal/outfile"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
)

// outputFlags say where a result goes. They never change it.
type outputFlags struct {
	format    render.Format
	jobs      int
	html, dir string
	details   bool
}

// outputs are outputFlags whose paths have been tried.
type outputs struct {
	format  render.Format
	jobs    int
	html    *outfile.File
	details bool
}

// addFlags adds all but --out, which each command words for itself.
func (f *outputFlags) addFlags(cmd *cobra.Command) {
	addFormatFlag(cmd, &f.format)
	addJobsFlag(cmd, &f.jobs)
	addHTMLFlag(cmd, &f.html)
}

func (f *outputFlags) addDetailsFlag(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.details, "details", false, "print every figure, as the HTML report has them")
}

func (f outputFlags) try() (outputs, error) {
	if f.html != "" && f.dir != "" {
		// The page may be meant for the run's folder, or for one above it.
		if err := os.MkdirAll(f.dir, 0o777); err != nil {
			return outputs{}, err
		}
	}
	html, err := tryPage(f.html, f.dir)
	return outputs{f.format, f.jobs, html, f.details}, err
}

// tryPage tries the path of --html. A run's own files are refused by name, as they may be empty or yet to come.
func tryPage(path, runDir string, inputs ...fs.FileInfo) (*outfile.File, error) {
	if folder := filepath.Dir(path); journal.IsOwnFile(filepath.Base(path)) {
		if _, err := journal.Inspect(folder); err == nil || sameFile(folder, runDir) {
			return nil, fmt.Errorf("%s is a file of the run itself: give --html another name", path)
		}
	}
	return outfile.Try(path, outfile.Page, inputs...)
}

func sameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

func addFormatFlag(cmd *cobra.Command, format *render.Format) {
	cmd.Flags().Var(format, "format", "output format: text, json, csv or markdown")
}

const maxJobs = 4096

func addJobsFlag(cmd *cobra.Command, jobs *int) {
	*jobs = runtime.GOMAXPROCS(0)
	cmd.Flags().Var(countIn(jobs, 1, maxJobs), "jobs", "threads to use; results do not depend on it")
}

func addHTMLFlag(cmd *cobra.Command, path *string) {
	addPathFlag(cmd, path, "html", "also write the result, with pictures, as one HTML `file`")
}

// note tells the user something that is no part of the result.
func note(cmd *cobra.Command, text string) {
	cmd.PrintErrln("note:", text)
}
