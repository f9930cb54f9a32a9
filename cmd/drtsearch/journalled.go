package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/cmd/internal/journal"
	"github.com/drtsearch/drtsearch/cmd/internal/progress"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/search"
)

// journalled describes a command that keeps a journal: F holds its flags, S its
// settings, which are all that its results depend on, and R its result.
type journalled[F, S, R any] struct {
	kind journal.Kind
	// declare returns the command with its help and its own flags, which it binds to flags.
	declare func(flags *F) *cobra.Command
	// methods are oldest first; a method's version is its place, from 1. Any change to
	// a figure or to a default needs a new one, as a run goes on under the method that began it.
	methods []method[F, S, R]
	// instead, if set, may serve the flags with no run at all, and then reports so.
	instead func(cmd *cobra.Command, flags F) (done bool, err error)
	// withFlags, if set, returns the methods as they obey flags that are no settings. merge, which has no such flags, uses methods.
	withFlags func(cmd *cobra.Command, flags F, sharded bool) ([]method[F, S, R], error)
	// decode reads stored settings. It is nil if json.Unmarshal will do.
	decode func(settings []byte) (S, error)
	parse  func(results []byte) (*R, error)
	write  func(io.Writer, render.Format, *R) error
	// details is write for --details. It is nil if write prints all there is.
	details func(io.Writer, render.Format, *R) error
	page    func(ctx context.Context, result *R, jobs int) ([]byte, error)
}

// method is one way in which a command has computed its results.
type method[F, S, R any] struct {
	// defaults has the flags whose default in this method is not the one that they are declared with.
	defaults map[string]string
	settings func(cmd *cobra.Command, flags F, jobs int) (S, error)
	// run may return a partial result beside the error of an interruption.
	run func(context.Context, S, search.Options) (*R, error)
	// share does one shard's units, and returns their number.
	share func(context.Context, S, search.Options, search.Share) (int, error)
}

// runFlags are the flags that every journalled command has.
type runFlags struct {
	outputFlags
	shard  journal.Shard
	method int
}

func (j journalled[F, S, R]) name() journal.Kind { return j.kind }

func (j journalled[F, S, R]) newCommand(describe func(journal.Experiment)) *cobra.Command {
	var own F
	var common runFlags
	cmd := j.declare(&own)
	common.addFlags(cmd)
	if j.details != nil {
		common.addDetailsFlag(cmd)
	}
	addPathFlag(cmd, &common.dir, "out", "keep the journal and the results in this `folder`; the same command goes on from it")
	cmd.Flags().Var(&common.shard, "shard", "do only part I of N of the work, for merge; needs --out")
	cmd.Flags().Var(countIn(&common.method, 1, len(j.methods)), "method-version",
		"compute as this `version` of the method did (default that of the run in --out, or else the newest)")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		experiment, err := j.experiment(cmd, &own, common)
		if err != nil {
			return err
		}
		if j.withFlags != nil {
			if j.methods, err = j.withFlags(cmd, own, describe != nil || !common.shard.Whole()); err != nil {
				return err
			}
		}
		if describe != nil {
			describe(experiment)
			return nil
		}
		if j.instead != nil {
			if done, err := j.instead(cmd, own); done || err != nil {
				return err
			}
		}
		return j.start(cmd, experiment, common)
	}
	return cmd
}

func (j journalled[F, S, R]) method(version int) (method[F, S, R], error) {
	if version > len(j.methods) {
		return method[F, S, R]{}, fmt.Errorf("the run was begun with method %d of %s, and this drtsearch has up to %d; upgrade drtsearch", version, j.kind, len(j.methods))
	}
	return j.methods[version-1], nil
}

// experiment reads the flags under the defaults of the method that applies.
func (j journalled[F, S, R]) experiment(cmd *cobra.Command, own *F, common runFlags) (journal.Experiment, error) {
	version := cmp.Or(common.method, len(j.methods))
	if common.dir != "" && common.method == 0 {
		// Whatever is wrong with the folder is left for the journal to name.
		if begun, err := journal.Inspect(common.dir); err == nil && begun.Kind == j.kind {
			version = begun.Method
		}
	}
	m, err := j.method(version)
	if err != nil {
		return journal.Experiment{}, err
	}
	for name, value := range m.defaults {
		if !cmd.Flags().Changed(name) {
			cobra.CheckErr(cmd.Flags().Set(name, value))
		}
	}
	settings, err := m.settings(cmd, *own, common.jobs)
	if err != nil {
		return journal.Experiment{}, err
	}
	return journal.NewExperiment(j.kind, version, settings)
}

func (j journalled[F, S, R]) start(cmd *cobra.Command, experiment journal.Experiment, flags runFlags) (err error) {
	if !flags.shard.Whole() && flags.dir == "" {
		return usage(errors.New("--shard needs --out, the folder that merge reads"))
	}
	out, err := flags.try()
	if err != nil {
		return err
	}
	if flags.dir == "" {
		return j.execute(cmd, experiment, nil, out)
	}
	run, err := journal.Open(cmd.Context(), flags.dir, experiment, flags.shard)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, run.Close()) }()
	if run.Len() > 0 {
		note(cmd, "going on from the work finished in "+run.Dir())
	}
	return j.replay(cmd, run, out)
}

func (j journalled[F, S, R]) replay(cmd *cobra.Command, run *journal.Run, out outputs) error {
	err := j.execute(cmd, run.Manifest().Experiment, run, out)
	if errors.Is(err, context.Canceled) && run.Dir() != "" && run.Len() > 0 {
		note(cmd, fmt.Sprintf("finished work is kept in %s; the same command goes on from it", run.Dir()))
	}
	return err
}

// execute computes a run or a shard. run is nil if nothing is to be kept.
func (j journalled[F, S, R]) execute(cmd *cobra.Command, experiment journal.Experiment, run *journal.Run, out outputs) error {
	m, err := j.method(experiment.Method)
	if err != nil {
		return err
	}
	var settings S
	if j.decode != nil {
		settings, err = j.decode(experiment.Settings)
	} else {
		err = json.Unmarshal(experiment.Settings, &settings)
	}
	if err != nil {
		return fmt.Errorf("the run's settings cannot be read: %w", err)
	}
	meter := progress.New(os.Stderr)
	options := search.Options{Jobs: out.jobs, Progress: meter.Set, Note: func(text string) { note(cmd, text) }, Store: search.Store(run.Store())}
	if shard := run.Shard(); !shard.Whole() {
		units, err := m.share(cmd.Context(), settings, options, shard.Owns)
		if meter.Close(); err != nil {
			return err
		}
		if out.html != nil {
			note(cmd, "a shard has no report, so --html is not written; give it to merge")
		}
		note(cmd, fmt.Sprintf("shard %v is finished (units of work: %d); drtsearch merge joins the shards' folders", shard, units))
		return run.Finish()
	}
	result, err := m.run(cmd.Context(), settings, options)
	switch meter.Close(); {
	case result == nil:
		return err
	case err != nil:
		return errors.Join(err, j.print(cmd, result, out))
	}
	return j.deliver(cmd, result, run, out)
}

func (j journalled[F, S, R]) print(cmd *cobra.Command, result *R, out outputs) error {
	if out.details && j.details != nil {
		return j.details(cmd.OutOrStdout(), out.format, result)
	}
	return j.write(cmd.OutOrStdout(), out.format, result)
}

// deliver stores, prints and draws a result. Each is tried whatever became of the
// others, so that neither a full disk, a closed pipe nor a picture can lose it.
func (j journalled[F, S, R]) deliver(cmd *cobra.Command, result *R, run *journal.Run, out outputs) error {
	var data bytes.Buffer
	stored := j.write(&data, render.JSON, result)
	if stored == nil {
		stored = run.WriteFile(journal.ResultsName, data.Bytes())
	}
	if stored == nil {
		stored = run.Finish()
	}
	printed := j.print(cmd, result, out)
	draw := sync.OnceValues(func() ([]byte, error) { return j.page(cmd.Context(), result, out.jobs) })
	var drawn error
	if run.Dir() != "" {
		var page []byte
		if page, drawn = draw(); drawn == nil {
			drawn = run.WriteFile(journal.ReportName, page)
		}
	}
	return errors.Join(stored, printed, drawn, out.html.Write(draw))
}

// errUnreadable is wrapped by report's error for a result that cannot be parsed.
var errUnreadable = errors.New("cannot use the stored result")

func (j journalled[F, S, R]) report(cmd *cobra.Command, results []byte, out outputs) error {
	result, err := j.parse(results)
	if err != nil {
		return fmt.Errorf("%w: %w", errUnreadable, err)
	}
	return j.deliver(cmd, result, nil, out)
}
