//go:build linux

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// awkward is a folder name that a shell, or Slurm's file name patterns, would act on.
const awkward = "it's 100%j \"$(touch ran)\" `touch ran`;\n#SBATCH --hold *"

func TestSlurm(t *testing.T) {
	startSlurm(t)
	work := t.TempDir()
	submit := func(j *job, dir string, options ...string) *exec.Cmd {
		cmd := drtsearch(t, slices.Concat([]string{"submit", "--shards", "3", "--partition", "short", "--time", "10", "--out", dir},
			options, []string{"--"}, j.args)...)
		cmd.Dir = work
		return cmd
	}

	t.Run("requeue and resubmit", func(t *testing.T) {
		dir := filepath.Join(work, awkward)
		shard := func(i int) string { return filepath.Join(dir, fmt.Sprint("shard-", i)) }
		log := func(name string) string { return readFile(t, dir, "logs", name+".log") }

		// The tasks are held and let go one by one, so that each is caught at work.
		array := match(t, `job (\d+): shard 1-3 of 3`, output(t, submit(eval, dir, "--sbatch=--hold")))
		start(t, submit(eval, dir)).fails(t, "still queued or running")
		task := func(i int) string { return fmt.Sprint(array, "_", i) }
		release := func(job string) { output(t, exec.Command("scontrol", "release", job)) }
		contains(t, output(t, exec.Command("scontrol", "show", "job", task(1))), "Partition=short", "TimeLimit=00:10:00", "Requeue=1")

		release(task(1))
		freezeMidway(t, shard(1))
		kept := records(shard(1))
		output(t, exec.Command("scontrol", "requeue", task(1)))

		release(task(2))
		check(t, syscall.Kill(freezeMidway(t, shard(2)), syscall.SIGKILL))

		release(task(3))
		release(match(t, `(\d+)`, output(t, exec.Command("squeue", "--noheader", "--format=%i %E", "--sort=-i"))))
		awaitEmptyQueue(t)
		contains(t, output(t, exec.Command("scontrol", "show", "job", task(1))), "Restarts=1", "JobState=COMPLETED")
		checkWentOn(t, shard(1), kept)
		contains(t, log("merge"), "unfinished: shard 2/3")

		firstLog := log("shard-1")
		contains(t, output(t, submit(eval, dir)), ": shard 2 of 3\n")
		awaitEmptyQueue(t)
		sameText(t, "the log of a finished shard", log("shard-1"), firstLog)
		eval.checkFiles(t, filepath.Join(dir, "merged"))

		again := start(t, submit(eval, dir))
		again.succeeds(t)
		contains(t, again.stderr.String(), "nothing to submit")
	})

	t.Run("dry run is a working script", func(t *testing.T) {
		dir := filepath.Join(work, awkward+" too")
		script := exec.Command("sh", "-c", output(t, submit(islands, dir, "--dry-run", "--cpus-per-task", "2", "--max-running", "2")))
		script.Dir = work
		output(t, script)
		awaitEmptyQueue(t)
		islands.checkFiles(t, filepath.Join(dir, "merged"))
	})

	t.Run("jobs are found wherever they are", func(t *testing.T) {
		dir := t.TempDir()
		output(t, submit(eval, dir, "--partition", "hidden", "--sbatch=--hold"))
		again := submit(eval, dir)
		again.Env = append(os.Environ(), "SQUEUE_PARTITION=short", "SQUEUE_STATES=RUNNING", "SQUEUE_USERS=nobody", "SQUEUE_FORMAT2=jobid")
		refused := start(t, again)
		refused.fails(t, "still queued or running")
		output(t, exec.Command("sh", "-c", match(t, `(scancel .*)`, refused.stderr.String())))
		awaitEmptyQueue(t)
	})

	t.Run("go run, after an upgrade", func(t *testing.T) {
		const stored = repository + "/cmd/drtsearch/testdata/released/c0216d0/eval/"
		dir := t.TempDir()
		check(t, os.CopyFS(filepath.Join(dir, "shard-1"), os.DirFS(stored+"shard-1")))
		args := slices.Concat([]string{"run", repository + "/cmd/drtsearch", "submit", "--shards", "2", "-p", "short", "--sbatch=--begin=now+2", "--out", dir, "--"},
			strings.Fields(readFile(t, stored, "command")))
		array := match(t, `job (\d+): shard 2 of 2`, output(t, exec.Command("go", args...)))
		contains(t, output(t, exec.Command("scontrol", "write", "batch_script", array, "-")), "exec "+filepath.Join(dir, "drtsearch"))
		awaitEmptyQueue(t)
		sameText(t, "the result", output(t, drtsearch(t, "report", filepath.Join(dir, "merged"), "--format", "csv")), readFile(t, stored, "results.csv"))
	})

	t.Run("refusals", func(t *testing.T) {
		start(t, submit(eval, t.TempDir(), "--shards", "11")).fails(t, "MaxArraySize")
		start(t, submit(eval, t.TempDir(), "--partition", awkward)).fails(t, "nvalid partition")
	})

	if _, err := os.Stat(filepath.Join(work, "ran")); err == nil {
		t.Error("an argument was run as a command")
	}
}

func match(t *testing.T, pattern, text string) string {
	t.Helper()
	groups := regexp.MustCompile(pattern).FindStringSubmatch(text)
	if groups == nil {
		t.Fatalf("%q is missing from:\n%s", pattern, text)
	}
	return groups[1]
}

// freezeMidway stops the process that holds dir once it has finished a unit,
// and returns its ID.
func freezeMidway(t *testing.T, dir string) (pid int) {
	t.Helper()
	await(t, "a record in "+dir, time.Millisecond, func() bool { return recordCount(dir) > 0 })
	var lock syscall.Stat_t
	check(t, syscall.Stat(filepath.Join(dir, ".drtsearch.lock"), &lock))
	pid, err := strconv.Atoi(match(t, fmt.Sprintf(`FLOCK +ADVISORY +WRITE +(\d+) \w+:\w+:%d `, lock.Ino), readFile(t, "/proc/locks")))
	check(t, err)
	if program, err := os.Readlink(fmt.Sprintf("/proc/%d/exe", pid)); program != binary(t) {
		t.Fatalf("process %d is %q (%v), not the task", pid, program, err)
	}
	check(t, syscall.Kill(pid, syscall.SIGSTOP))
	contains(t, readFile(t, dir, "manifest.json"), `"finished": false`)
	return pid
}
