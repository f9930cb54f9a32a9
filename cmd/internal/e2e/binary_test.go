//go:build linux

package e2e

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

const repository = "../../.."

// scratch holds what tests share: the binary and the unbroken runs.
var scratch string

func TestMain(m *testing.M) {
	flag.Parse()
	if testing.Short() {
		fmt.Println("skipped with -short")
		return
	}
	var err error
	if scratch, err = os.MkdirTemp("", "drtsearch-e2e-"); err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	m.Run()
}

var build = sync.OnceValues(func() (string, error) {
	// Listing the sources tells go test's cache that the result depends on them.
	err := filepath.WalkDir(repository, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Name() == ".git" && entry.IsDir() {
			return fs.SkipDir
		}
		return err
	})
	if err != nil {
		return "", err
	}
	path := filepath.Join(scratch, "drtsearch")
	if out, err := exec.Command("go", "build", "-o", path, repository+"/cmd/drtsearch").CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w: %s", err, out)
	}
	return path, nil
})

func binary(t *testing.T) string {
	t.Helper()
	path, err := build()
	check(t, err)
	return path
}

func drtsearch(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	return exec.Command(binary(t), args...)
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type process struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
	exited         chan struct{}
}

// start runs cmd in the background, at most until the test ends.
func start(t *testing.T, cmd *exec.Cmd) *process {
	t.Helper()
	p := &process{Cmd: cmd, exited: make(chan struct{})}
	cmd.Stdout, cmd.Stderr = &p.stdout, &p.stderr
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	cmd.WaitDelay = time.Second
	check(t, cmd.Start())
	go func() {
		_ = cmd.Wait() // The status is read from ProcessState.
		close(p.exited)
	}()
	t.Cleanup(func() {
		p.signal(t, syscall.SIGKILL)
		p.wait()
	})
	return p
}

func (p *process) signal(t *testing.T, signal syscall.Signal) {
	t.Helper()
	if err := p.Process.Signal(signal); !errors.Is(err, os.ErrProcessDone) {
		check(t, err)
	}
}

func (p *process) done() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

// wait returns the exit status, or -1 after a fatal signal.
func (p *process) wait() int {
	<-p.exited
	return p.ProcessState.ExitCode()
}

// succeeds waits for a clean exit and returns the standard output.
func (p *process) succeeds(t *testing.T) string {
	t.Helper()
	if p.wait() != 0 {
		t.Fatalf("%s: %s\n%s%s", p.Cmd, p.ProcessState, &p.stdout, &p.stderr)
	}
	return p.stdout.String()
}

// fails waits for exit status 1 and a message with each of the phrases.
func (p *process) fails(t *testing.T, phrases ...string) {
	t.Helper()
	if p.wait() != 1 {
		t.Fatalf("%s: %s, want exit status 1\n%s", p.Cmd, p.ProcessState, &p.stderr)
	}
	contains(t, p.stderr.String(), phrases...)
}

func output(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	return start(t, cmd).succeeds(t)
}

func contains(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Fatalf("%q is missing from:\n%s", phrase, text)
		}
	}
}

// sameText names the first line that differs, since results are long.
func sameText(t *testing.T, what, got, want string) {
	t.Helper()
	gotLines, wantLines := strings.Split(got+"\n(end)", "\n"), strings.Split(want+"\n(end)", "\n")
	for i := range min(len(gotLines), len(wantLines)) {
		if gotLines[i] != wantLines[i] {
			t.Fatalf("%s differs at line %d:\n got %.300s\nwant %.300s", what, i+1, gotLines[i], wantLines[i])
		}
	}
}

func readFile(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	check(t, err)
	return string(data)
}

// await polls until ready. The limit only ends a test that would hang.
func await(t *testing.T, what string, every time.Duration, ready func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !ready(); time.Sleep(every) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}
