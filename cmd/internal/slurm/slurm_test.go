//go:build unix

package slurm

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/drtsearch/drtsearch/cmd/internal/journal"
	"github.com/drtsearch/drtsearch/internal/must"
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
		Experiment: journal.Experiment{Kind: "paper", Method: 1, Settings: []byte("1")},
	}
}

func makeRun(t *testing.T, dir string, settings int, shard journal.Shard, finished bool) {
	t.Helper()
	run, err := journal.Open(t.Context(), dir, must.Get(journal.NewExperiment("paper", 1, settings)), shard)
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
		fakeSlurm(t, c.sbatch, "")
		plan, err := submission(t).Plan()
		check(t, err)
		got, err := plan.Submit(t.Context())
		if got != c.want || (err == nil) != (c.problem == "") || err != nil && !strings.Contains(err.Error(), c.problem) {
			t.Errorf("got %v, %v; want %v, %q", got, err, c.want, c.problem)
		}
	}
}

// fakeSlurm logs each call, with the variables that must not reach it, and answers as the scripts say.
func fakeSlurm(t *testing.T, sbatch, squeue string) (log func() string) {
	bin := t.TempDir()
	path := filepath.Join(bin, "log")
	for name, script := range map[string]string{"sbatch": sbatch, "squeue": squeue} {
		header := "#!/bin/sh\necho " + name + ` "$SQUEUE_STATES$SBATCH_WAIT" "$@" >> ` + path + "\n"
		check(t, os.WriteFile(filepath.Join(bin, name), []byte(header+script), 0o777))
	}
	t.Setenv("PATH", bin)
	return func() string { return string(must.Get(os.ReadFile(path))) }
}

// One node cannot be a second cluster, so these replies follow the manual of squeue.
func TestJobsOnAnotherClusterAreFound(t *testing.T) {
	log := fakeSlurm(t, "echo '41;west'", `case "$1" in --clusters=west) echo 'CLUSTER: west'; echo "job $STATE drtsearch-1";; esac`)
	t.Setenv("STATE", "COMPLETED")
	t.Setenv("SBATCH_WAIT", "1")
	s := submission(t)
	s.Options = []string{"--cluster=east,west", "--dependency=afterok:7", "--wait"}
	must.Get(must.Get(s.Plan()).Submit(t.Context()))
	const calls = `(?s)sbatch  --cluster=east,west --dependency=afterok:7 --parsable.*\nsbatch  --wait --parsable.* --dependency=afterany:41 --clusters=west\n$`
	if !regexp.MustCompile(calls).MatchString(log()) {
		t.Errorf("the calls were:\n%s", log())
	}

	t.Setenv("STATE", "SUSPENDED")
	s.Options = nil
	if _, err := must.Get(s.Plan()).Submit(t.Context()); err == nil || !strings.Contains(err.Error(), "scancel --clusters=west --name=drtsearch-1") {
		t.Errorf("got %v", err)
	}
}

func TestAFolderInUseIsNotQueued(t *testing.T) {
	log := fakeSlurm(t, "echo 41", "")
	s := submission(t)
	makeShard(t, s, 2, false)
	lock := must.Get(journal.Lock(t.Context(), s.shardDir(2)))
	defer func() { check(t, lock.Unlock()) }()
	if _, err := must.Get(s.Plan()).Submit(t.Context()); err == nil || !strings.Contains(err.Error(), "in use") || strings.Contains(log(), "sbatch") {
		t.Errorf("got %v, after:\n%s", err, log())
	}
}

func TestALinkToTheFolderHasItsJobName(t *testing.T) {
	direct, linked := submission(t), Submission{Dir: filepath.Join(t.TempDir(), "link")}
	check(t, os.Symlink(direct.Dir, linked.Dir))
	direct.Dir, linked.Dir = direct.Dir+"/new", linked.Dir+"/new"
	if direct.jobNames()[0] != linked.jobNames()[0] {
		t.Errorf("%v and %v", direct.jobNames(), linked.jobNames())
	}
}
