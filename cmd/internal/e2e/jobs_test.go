//go:build linux

package e2e

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// A job is a small run of several units.
type job struct {
	name string
	args []string

	unbroken *result
}

type result struct {
	stdout, dir string
	took        time.Duration
}

// small also leaves out the timings of compiled code, the one result that varies from run to run.
const small = " --checks=false --specialize none --samples 4096 --finalists 2"

var (
	sweep   = &job{name: "sweep", args: strings.Fields("search --cipher salsa20 --strategy exhaustive --fix 1=4:4,2=6:2,3=10:6 --control=false --attacks=false --trail-effort 0" + small)}
	islands = &job{name: "islands", args: strings.Fields("search --cipher chacha --islands 3 --population 8 --generations 3" + small)}
	eval    = &job{name: "eval", args: strings.Fields("eval --cipher salsa20 --params paper --first-round 4 --rounds 4 --compare=false --samples 2^19")}
	paper   = &job{name: "paper", args: strings.Fields("paper --cipher rabbit --method 5 --case 1")}
)

// A unit of the paper takes seconds, so the tests that look only at the journal leave it out.
var (
	quickJobs = []*job{sweep, islands, eval}
	allJobs   = []*job{sweep, islands, eval, paper}
)

func each(t *testing.T, jobs []*job, test func(*testing.T, *job)) {
	for _, j := range jobs {
		t.Run(j.name, func(t *testing.T) { test(t, j) })
	}
}

func (j *job) command(t *testing.T, dir string, more ...string) *exec.Cmd {
	t.Helper()
	return drtsearch(t, slices.Concat(j.args, []string{"--format", "json", "--out", dir}, more)...)
}

// reference is the job run once, on one machine, undisturbed.
func (j *job) reference(t *testing.T) result {
	t.Helper()
	if j.unbroken == nil {
		dir := filepath.Join(scratch, j.name)
		cmd := j.command(t, dir)
		started := time.Now()
		j.unbroken = &result{output(t, cmd), dir, time.Since(started)}
	}
	return *j.unbroken
}

// checkFiles requires the results and the report of the unbroken run.
func (j *job) checkFiles(t *testing.T, dir string) {
	t.Helper()
	for _, name := range []string{"results.json", "report.html"} {
		sameText(t, name, readFile(t, dir, name), readFile(t, j.reference(t).dir, name))
	}
}

// checkCompletes runs the job to its end in dir, and requires an unbroken run's outcome.
func (j *job) checkCompletes(t *testing.T, dir string) {
	t.Helper()
	kept := records(dir)
	sameText(t, "the output", output(t, j.command(t, dir)), j.reference(t).stdout)
	j.checkFiles(t, dir)
	checkWentOn(t, dir, kept)
	if got, want := recordCount(dir), recordCount(j.reference(t).dir); got != want {
		t.Errorf("the journal has %d records, and an unbroken run's has %d", got, want)
	}
}

// checkWentOn requires that the records that were kept still open the journal.
func checkWentOn(t *testing.T, dir string, kept []byte) {
	t.Helper()
	if !bytes.HasPrefix(records(dir), kept) {
		t.Error("the run started over instead of going on from its journal")
	}
}

// records returns the journal's complete lines so far.
func records(dir string) []byte {
	data, _ := os.ReadFile(filepath.Join(dir, "journal.log")) // It may not exist yet.
	return data[:bytes.LastIndexByte(data, '\n')+1]
}

// recordCount leaves out the first line, which has the settings.
func recordCount(dir string) int { return max(0, bytes.Count(records(dir), []byte("\n"))-1) }

// startAndProgress returns once the job has finished one more unit, or has ended.
func (j *job) startAndProgress(t *testing.T, dir string) *process {
	t.Helper()
	before := recordCount(dir)
	p := start(t, j.command(t, dir, "--jobs", "1"))
	await(t, "a record", time.Millisecond, func() bool { return p.done() || recordCount(dir) > before })
	return p
}
