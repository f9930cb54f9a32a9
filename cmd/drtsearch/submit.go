package main

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/cmd/internal/journal"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/slurm"
	"github.com/drtsearch/drtsearch/internal/names"
)

var _ = register(newSubmitCommand)

type submitOptions struct {
	shards, cpus, maxRunning int
	out                      string
	sbatch                   []string
	dryRun                   bool
}

// sbatchFlags are passed on under the names that sbatch gives them.
var sbatchFlags = []struct{ name, shorthand, help string }{
	{"partition", "p", "Slurm partition"},
	{"time", "t", "time limit of each job, such as 90 (minutes) or 1-12:00:00"},
	{"mem", "", "memory of each job, such as 2G"},
	{"account", "A", "Slurm account to charge"},
}

func newSubmitCommand() *cobra.Command {
	var opts submitOptions
	cmd := &cobra.Command{
		Use:   "submit --shards N [flags] -- COMMAND...",
		Short: "Run a long command on a Slurm cluster",
		Long: `Submit COMMAND to Slurm as a job array of shards, and a merge that waits for them.

The tasks run this same binary, so it and the --out folder must be on a file system that the
nodes share. The result appears in DIR/merged and the logs in DIR/logs. A requeued task goes on
from its journal, and submitting again queues only the shards that are unfinished.`,
		Example: `  drtsearch submit --shards 64 --cpus-per-task 8 --time 2:00:00 --out sweep -- \
      search --cipher salsa20 --space mixed --strategy exhaustive
  drtsearch submit --shards 24 --partition short --out paper --dry-run -- paper`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 || cmd.ArgsLenAtDash() > 0 {
				return errors.New("put the command to run after --, as in: drtsearch submit --shards 8 -- paper")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return runSubmit(cmd, args, opts) },
	}
	flags := cmd.Flags()
	flags.Var(countIn(&opts.shards, 1, journal.MaxShards), "shards", "number of array tasks (required)")
	addPathFlag(cmd, &opts.out, "out", "`folder` for the shards, logs and result (default: COMMAND's --out, or one named after its settings)")
	opts.cpus = 1
	flags.VarP(countIn(&opts.cpus, 1, maxJobs), "cpus-per-task", "c", "CPUs, and so threads, of each job")
	flags.Var(count(&opts.maxRunning), "max-running", "most tasks to run at once (default: no limit)")
	for _, flag := range sbatchFlags {
		flags.StringP(flag.name, flag.shorthand, "", flag.help)
	}
	flags.StringArrayVar(&opts.sbatch, "sbatch", nil, "any other `option` for sbatch, as in --sbatch=--qos=long; may be repeated")
	flags.BoolVar(&opts.dryRun, "dry-run", false, "print the sbatch commands and change nothing")
	return cmd
}

func runSubmit(cmd *cobra.Command, args []string, opts submitOptions) error {
	submission, err := opts.submission(cmd, args)
	if err != nil {
		return err
	}
	plan, err := submission.Plan()
	if err != nil {
		return err
	}
	if plan.Merged {
		note(cmd, "nothing to submit: the result is in "+plan.MergedDir())
		return nil
	}
	out := cmd.OutOrStdout()
	if opts.dryRun {
		if slurm.IsTemporary(plan.Program) {
			plan.Program = "drtsearch"
			note(cmd, "go run deletes its program, so this script calls drtsearch from the PATH: install it with go install")
		}
		_, err := io.WriteString(out, plan.Script())
		return err
	}
	jobs, err := plan.Submit(cmd.Context())
	if err != nil {
		return err
	}
	if jobs.Array != "" {
		fmt.Fprintf(out, "job %s: shard %s of %d\n", jobs.Array, render.Ranges(plan.Unfinished), plan.Shards)
	}
	_, err = fmt.Fprintf(out, "job %s: merge into %s\nlogs: %s\n", jobs.Merge, plan.MergedDir(), plan.LogDir())
	return err
}

func (o submitOptions) submission(cmd *cobra.Command, args []string) (s slurm.Submission, err error) {
	if o.shards == 0 {
		return s, usage(fmt.Errorf("give --shards from 1 to %d", journal.MaxShards))
	}
	s = slurm.Submission{Shards: o.shards, CPUs: o.cpus, MaxRunning: o.maxRunning}
	for _, flag := range sbatchFlags {
		if given := cmd.Flag(flag.name); given.Changed {
			s.Options = append(s.Options, "--"+flag.name+"="+given.Value.String())
		}
	}
	s.Options = append(s.Options, o.sbatch...)
	if err := slurm.CheckOptions(s.Options); err != nil {
		return s, usage(err)
	}
	var named bool
	if s.Args, s.Dir, named, err = o.taskCommand(args); err != nil {
		return s, usage(err)
	}
	if s.Experiment, s.Dir, err = chooseExperiment(cmd.Context(), s.Args, s.Dir); err != nil {
		return s, err
	}
	// A task's own folder may be new, and so not know what was recommended when the run began.
	isRecommended := func(arg string) bool { return names.Same(strings.TrimPrefix(arg, "--params="), recommended) }
	if params := paramsIn(s.Experiment); params != "" && slices.ContainsFunc(s.Args, isRecommended) {
		s.Args = append(s.Args, "--params", params)
	}
	if !named {
		_, s.Design = designIn(s.Experiment)
	}
	if s.Dir, err = filepath.Abs(s.Dir); err != nil {
		return s, err
	}
	if s.WorkDir, err = os.Getwd(); err != nil {
		return s, err
	}
	s.Program, err = os.Executable()
	return s, err
}

// chooseExperiment returns what a task would run and its folder, under the method of any shards that were begun there.
func chooseExperiment(ctx context.Context, args []string, out string) (journal.Experiment, string, error) {
	folder := func(e journal.Experiment) string {
		sum := sha256.Sum256(e.Settings)
		return cmp.Or(out, fmt.Sprintf("drtsearch-%s-%x", e.Kind, sum[:4]))
	}
	if out != "" {
		args = slices.Concat(args, []string{"--out", out}) // It may hold the design.
	}
	newest, err := describeTask(ctx, args)
	if err != nil {
		return newest, "", err
	}
	for method := newest.Method - 1; method > 0; method-- {
		older, err := describeTask(ctx, slices.Concat(args, []string{"--method-version", strconv.Itoa(method)}))
		if err == nil && slurm.Begun(folder(older)).Method == method {
			return older, folder(older), nil
		}
	}
	return newest, folder(newest), nil
}

// describeTask reads a task's command line, so that a mistake in it shows now and not after hours in the queue.
func describeTask(ctx context.Context, args []string) (experiment journal.Experiment, err error) {
	task := newRootCommand(func(e journal.Experiment) { experiment = e })
	task.SetArgs(args)
	task.SetOut(io.Discard)
	task.SetErr(io.Discard)
	err = task.ExecuteContext(ctx)
	return experiment, err
}

// taskCommand returns the arguments of every task, the folder that was asked for, and whether they name their cipher with --cipher.
func (o submitOptions) taskCommand(args []string) (taskArgs []string, out string, named bool, err error) {
	if filepath.Base(args[0]) == "drtsearch" {
		args = args[1:]
	}
	target, rest, err := newRootCommand(nil).Find(args)
	if err != nil {
		return nil, "", false, err
	}
	if target.Flag("shard") == nil {
		return nil, "", false, fmt.Errorf("%s cannot be cut into shards; submit %s", target.Name(), kindNames())
	}
	if err := target.ParseFlags(rest); err != nil {
		return nil, "", false, explainFlagError(target, err)
	}
	given := target.Flags().Changed
	switch {
	case given("shard"):
		return nil, "", false, errors.New("leave --shard out of the command; each task gets its own")
	case given("html"):
		return nil, "", false, errors.New("leave --html out of the command; the merge writes merged/report.html")
	case given("out") && o.out != "":
		return nil, "", false, errors.New("give --out once, either before or after --")
	case given("out"):
		o.out = target.Flag("out").Value.String()
	}
	if !given("jobs") {
		args = slices.Concat(args, []string{"--jobs", strconv.Itoa(o.cpus)})
	}
	return args, o.out, given("cipher"), nil
}
