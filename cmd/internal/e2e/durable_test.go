//go:build linux

package e2e

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/drtsearch/drtsearch/internal/needs"
)

func TestInterrupt(t *testing.T) {
	each(t, allJobs, func(t *testing.T, j *job) {
		dir := t.TempDir()
		p := j.startAndProgress(t, dir)
		p.signal(t, syscall.SIGINT)
		p.fails(t, "interrupted")
		start(t, drtsearch(t, "merge", dir)).fails(t, "unfinished")
		j.checkCompletes(t, dir)
	})
}

func TestKillAtRandomMoments(t *testing.T) {
	each(t, quickJobs, func(t *testing.T, j *job) {
		dir, took := filepath.Join(t.TempDir(), "run"), j.reference(t).took
		random := rand.New(rand.NewPCG(1, 2))
		killWithin := func(p *process, limit time.Duration) (killed bool) {
			time.Sleep(time.Duration(random.Int64N(int64(limit))))
			p.signal(t, syscall.SIGKILL)
			if p.wait() > 0 {
				t.Fatalf("cannot go on after a kill: %s", &p.stderr)
			}
			return p.wait() < 0
		}

		// The first kills fall around the folder's creation, the next among the
		// units, and the last around the writing of results.
		for range 10 {
			killWithin(start(t, j.command(t, dir)), 20*time.Millisecond)
		}
		if !killWithin(j.startAndProgress(t, dir), took/50) {
			t.Fatal("the job ended before it could be killed")
		}
		for range 5 {
			killWithin(j.startAndProgress(t, dir), took/10)
		}
		for range 3 {
			killWithin(start(t, j.command(t, dir)), took/3)
		}
		j.checkCompletes(t, dir)
	})
}

// copyOfUnbroken returns a finished run that the test may damage.
func (j *job) copyOfUnbroken(t *testing.T) (dir string) {
	t.Helper()
	dir = t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS(j.reference(t).dir)))
	return dir
}

func TestTornRecord(t *testing.T) {
	each(t, quickJobs, func(t *testing.T, j *job) {
		dir := j.copyOfUnbroken(t)
		check(t, os.Truncate(filepath.Join(dir, "journal.log"), int64(len(records(dir))-10)))
		check(t, os.Remove(filepath.Join(dir, "results.json")))
		j.checkCompletes(t, dir)
	})
}

func TestFileSizeLimit(t *testing.T) {
	each(t, quickJobs, func(t *testing.T, j *job) {
		dir := t.TempDir()
		const blockBytes = 512
		limit := fmt.Sprintf(`ulimit -f %d && exec "$@"`, len(records(j.reference(t).dir))/2/blockBytes+1)
		start(t, inShell(t, limit, j.command(t, dir).Args[1:]...)).
			fails(t, "file too large", "run the same command again")
		j.checkCompletes(t, dir)
	})
}

// inNamespace runs a shell script whose mounts exist for it alone.
func inNamespace(t *testing.T, script string, args ...string) *exec.Cmd {
	unshare := []string{"--map-root-user", "--mount"}
	if exec.Command("unshare", append(unshare, "true")...).Run() != nil {
		needs.Missing(t, "user namespaces, to mount a disk")
	}
	return exec.Command("unshare", slices.Concat(unshare, []string{"sh", "-c", script, "sh"}, args)...)
}

func TestFullDisk(t *testing.T) {
	const script = `disk=$1 copy=$2 size=$3; shift 3
		mount -t tmpfs -o size="$size" tmpfs "$disk" || exit 99
		"$@"; status=$?
		cp -R "$disk/." "$copy" && exit $status`
	disk, dir := t.TempDir(), t.TempDir()
	size := fmt.Sprint(len(records(eval.reference(t).dir)) * 3 / 4)
	cmd := inNamespace(t, script, append([]string{disk, dir, size}, eval.command(t, disk).Args...)...)
	start(t, cmd).fails(t, "journal.log: no space left on device")
	if recordCount(dir) == 0 {
		t.Error("no record was kept")
	}
	eval.checkCompletes(t, dir)
}

func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	check(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		files[entry.Name()] = readFile(t, dir, entry.Name())
	}
	return files
}

func checkRefused(t *testing.T, cmd *exec.Cmd, dir, reason string) {
	t.Helper()
	before := contents(t, dir)
	start(t, cmd).fails(t, reason)
	if !maps.Equal(contents(t, dir), before) {
		t.Errorf("refusing with %q changed the folder", reason)
	}
}

func TestSecondProcess(t *testing.T) {
	dir := t.TempDir()
	first := islands.startAndProgress(t, dir)
	first.signal(t, syscall.SIGSTOP)
	await(t, "the stop", time.Millisecond, func() bool { return stopped(first.Process.Pid) })
	checkRefused(t, islands.command(t, dir), dir, "in use by another drtsearch process")
	first.signal(t, syscall.SIGCONT)
	sameText(t, "the output", first.succeeds(t), islands.reference(t).stdout)
}

// stopped reports whether every thread of the process has obeyed SIGSTOP.
func stopped(pid int) bool {
	threads, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/stat", pid))
	return !slices.ContainsFunc(threads, func(path string) bool {
		stat, err := os.ReadFile(path)
		return err == nil && !strings.Contains(string(stat), ") T ")
	})
}

func TestForeignFolders(t *testing.T) {
	each(t, allJobs, func(t *testing.T, j *job) {
		dir := j.copyOfUnbroken(t)
		otherSetting := "--seed=2"
		if j == paper {
			otherSetting = "--case=2"
		}
		checkRefused(t, j.command(t, dir, otherSetting), dir, "different settings")

		manifest := strings.Replace(readFile(t, dir, "manifest.json"), `"version": 2`, `"version": 99`, 1)
		check(t, os.WriteFile(filepath.Join(dir, "manifest.json"), []byte(manifest), 0o666))
		checkRefused(t, j.command(t, dir), dir, "format 99 is newer")

		check(t, os.Remove(filepath.Join(dir, "manifest.json")))
		checkRefused(t, j.command(t, dir), dir, "is not empty")
	})
}
