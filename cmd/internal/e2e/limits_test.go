//go:build linux

package e2e

import (
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/drtsearch/drtsearch/internal/must"
)

// inShell runs the binary as "$@" of a script.
func inShell(t *testing.T, script string, args ...string) *exec.Cmd {
	t.Helper()
	return exec.Command("sh", slices.Concat([]string{"-c", script, "sh", binary(t)}, args)...)
}

func TestOneInterruptStopsSTSOnAnIdlePipe(t *testing.T) {
	pipe := filepath.Join(t.TempDir(), "pipe")
	check(t, syscall.Mkfifo(pipe, 0o600))
	p := start(t, drtsearch(t, "sts", pipe, "--tests", "Frequency"))
	writer := must.Get(os.OpenFile(pipe, os.O_WRONLY, 0))
	defer writer.Close()
	// A pipe holds less than a sequence, so three have been read when this returns.
	must.Get(io.CopyN(writer, rand.NewChaCha8([32]byte{}), 4*125_000))
	p.signal(t, syscall.SIGINT)
	await(t, "the end", time.Millisecond, p.done)
	p.fails(t, "interrupted")
	contains(t, p.stdout.String(), "Interrupted; so far: PASS")
}

func TestAnInterruptPrintsTheFinishedParts(t *testing.T) {
	for command, c := range map[string]struct {
		records int
		says    string
	}{
		"eval --cipher salsa20 --compare=false --rounds 20 --samples 2^17": {17, "1  given"},
		"paper --cipher rabbit --method 5":                                 {1, "on all 15 tests: 1 of 1"},
	} {
		dir := t.TempDir()
		p := start(t, drtsearch(t, append(strings.Fields(command), "--jobs", "1", "--out", dir)...))
		await(t, "a part", time.Millisecond, func() bool { return p.done() || recordCount(dir) >= c.records })
		p.signal(t, syscall.SIGINT)
		p.fails(t, "interrupted")
		contains(t, p.stdout.String(), "INTERRUPTED", c.says)
		contains(t, readFile(t, dir, "manifest.json"), `"finished": false`)
	}
}

func TestWhatCannotFitInMemoryIsRefused(t *testing.T) {
	for _, limit := range []string{"-v", "-d"} {
		script := "ulimit " + limit + ` 2500000 && exec "$@"`
		start(t, inShell(t, script, "sts", "--cipher", "chacha", "--length", "2^30", "--sequences", "1")).
			fails(t, "needs about 5.", "ulimit "+limit, "lower --length")
		fits := start(t, inShell(t, script, "sts", "--cipher", "chacha", "--length", "2^30", "--sequences", "1", "--tests", "Frequency"))
		contains(t, fits.succeeds(t), "PASS")
		contains(t, fits.stderr.String(), "note: this test needs about 5")
	}
}

func TestAFolderThatRunsNoProgramsCostsOnlyTheSpeeds(t *testing.T) {
	cmd := inNamespace(t, `mount -t tmpfs -o noexec tmpfs "$TMPDIR" || exit 99; exec "$@"`, binary(t), "--cipher", "chacha", "--islands", "1",
		"--population", "2", "--generations", "1", "--samples", "256", "--checks=false", "--control=false", "--specialize", "all")
	cmd.Env = append(os.Environ(), "TMPDIR="+t.TempDir())
	p := start(t, cmd)
	contains(t, p.succeeds(t), "r16,r12,r8,r7")
	contains(t, p.stderr.String(), "scored with the parametric kernels", "the speed columns are left out", "TMPDIR must be")
}

func TestAFullOutputDoesNotLoseTheStoredResult(t *testing.T) {
	dir := t.TempDir()
	start(t, inShell(t, `"$@" > /dev/full`, eval.command(t, dir).Args[1:]...)).fails(t, "no space left")
	eval.checkFiles(t, dir)
}
