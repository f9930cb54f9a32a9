package main

import (
	"fmt"
	"runtime"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
)

// runOptions are the flags that never change a result.
type runOptions struct {
	format render.Format
	jobs   int
	html   string // set by the commands that have --html
}

func (o *runOptions) addFlags(cmd *cobra.Command) {
	addFormatFlag(cmd, &o.format)
	addJobsFlag(cmd, &o.jobs)
}

func addFormatFlag(cmd *cobra.Command, format *render.Format) {
	cmd.Flags().Var(format, "format", "output format: text, json, csv or markdown")
}

const maxJobs = 4096

type jobsValue int

func (j *jobsValue) String() string { return strconv.Itoa(int(*j)) }

func (j *jobsValue) Type() string { return "int" }

func (j *jobsValue) Set(text string) error {
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 || n > maxJobs {
		return fmt.Errorf("give a number of threads from 1 to %d", maxJobs)
	}
	*j = jobsValue(n)
	return nil
}

func addJobsFlag(cmd *cobra.Command, jobs *int) {
	*jobs = runtime.GOMAXPROCS(0)
	cmd.Flags().Var((*jobsValue)(jobs), "jobs", "threads to use; results do not depend on it")
}

// note tells the user something that is no part of the result.
func note(cmd *cobra.Command, text string) {
	cmd.PrintErrln("note:", text)
}
