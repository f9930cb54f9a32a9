//go:build unix

package slurm

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/drtsearch/drtsearch/cmd/internal/journal"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func submission(t *testing.T) Submission {
	return Submission{
		Program: "/opt/drtsearch", Args: []string{"paper"}, WorkDir: "/", Dir: t.TempDir(), Shards: 5, CPUs: 1,
		Experiment: journal.Manifest{Kind: journal.Paper, Settings: []byte("1")},
	}
}

func makeRun(t *testing.T, dir string, settings int, shard journal.Shard, finished bool) {
	t.Helper()
	run, err := journal.Open(dir, journal.Paper, settings, shard)
	check(t, err)
	if finished {
		err = run.Finish()
	}
	check(t, errors.Join(err, run.Close()))
}

func makeShard(t *testing.T, s Submission, index int, finished bool) {
	t.Helper()
	makeRun(t, filepath.Join(s.Dir, "shard-"+strconv.Itoa(index)), 1, journal.Shard{Index: index, Count: 5}, finished)
}

func TestPlanLeavesOutFinishedWork(t *testing.T) {
	s := submission(t)
	s.MaxRunning = 2
	makeShard(t, s, 2, true)
	makeShard(t, s, 4, false)
	plan, err := s.Plan()
	check(t, err)
	if !slices.Contains(plan.arrayArgs(), "--array=1,3-5%2") {
		t.Errorf("array arguments are %q", plan.arrayArgs())
	}

	for _, index := range plan.Unfinished {
		makeShard(t, s, index, true)
	}
	plan, err = s.Plan()
	check(t, err)
	if script := plan.Script(); plan.Merged || strings.Count(script, "sbatch") != 1 || strings.Contains(script, "--dependency") {
		t.Errorf("with only the merge left, the script is:\n%s", script)
	}

	makeRun(t, s.MergedDir(), 1, journal.Shard{}, true)
	if plan, err = s.Plan(); err != nil || !plan.Merged {
		t.Errorf("merged = %v, %v", plan.Merged, err)
	}
}

func TestPlanRefusals(t *testing.T) {
	for reason, change := range map[string]func(*Submission){
		"different settings":             func(s *Submission) { s.Experiment.Settings = []byte("2") },
		"holds shard 2/5, not shard 2/6": func(s *Submission) { s.Shards = 6 },
		"a run of one machine":           func(s *Submission) { s.Dir = filepath.Join(s.Dir, "shard-2") },
		"has a backslash":                func(s *Submission) { s.Dir += `/a\b` },
	} {
		s := submission(t)
		makeShard(t, s, 2, true)
		change(&s)
		if _, err := s.Plan(); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("got error %v, want one with %q", err, reason)
		}
	}
}

// The end-to-end tests use a real Slurm. These are replies that it cannot be made to give.
func TestSubmitReadsReplies(t *testing.T) {
	for _, c := range []struct {
		sbatch  string
		want    Jobs
		problem string
	}{
		{`case "$*" in *afterany:41) echo '42;west';; *) printf 'Quota: 80%%\n41;west\n';; esac`, Jobs{"41", "42"}, ""},
		{`case "$*" in *afterany*) echo 'job limit' >&2; exit 1;; *) echo 41;; esac`, Jobs{Array: "41"}, "queued as job 41, but their merge is not"},
		{`echo welcome`, Jobs{}, "no job number"},
	} {
		bin := t.TempDir()
		check(t, os.WriteFile(filepath.Join(bin, "sbatch"), []byte("#!/bin/sh\n"+c.sbatch), 0o777))
		check(t, os.WriteFile(filepath.Join(bin, "squeue"), []byte("#!/bin/sh\n"), 0o777))
		t.Setenv("PATH", bin)
		plan, err := submission(t).Plan()
		check(t, err)
		got, err := plan.Submit(t.Context())
		if got != c.want || (err == nil) != (c.problem == "") || err != nil && !strings.Contains(err.Error(), c.problem) {
			t.Errorf("got %v, %v; want %v, %q", got, err, c.want, c.problem)
		}
	}
}
