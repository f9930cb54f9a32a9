//go:build linux

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// markedProcesses counts the live processes that have a mark in their environment.
func markedProcesses(mark string) (n int) {
	paths, _ := filepath.Glob("/proc/[0-9]*/environ")
	for _, path := range paths {
		if environment, _ := os.ReadFile(path); strings.Contains(string(environment), mark) {
			n++
		}
	}
	return n
}

func TestNoSolverOutlivesTheCommand(t *testing.T) {
	// A wrapper whose own child never answers.
	wrapper := filepath.Join(t.TempDir(), "wrapper")
	check(t, os.WriteFile(wrapper, []byte("#!/bin/sh\nsleep 1000\nexit 1\n"), 0o755))
	for _, solver := range []string{"builtin", wrapper} {
		for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGKILL} {
			mark := "TEST_MARK=" + t.TempDir()
			cmd := drtsearch(t, "trail", "--cipher", "speck32", "--rounds", "15", "--solver", solver)
			cmd.Env = append(os.Environ(), mark)
			p := start(t, cmd)
			await(t, "a solver", time.Millisecond, func() bool { return markedProcesses(mark) > 2 })
			p.signal(t, signal)
			if p.wait(); signal == syscall.SIGINT {
				p.fails(t, "interrupted")
				contains(t, p.stdout.String(), "INTERRUPTED", "best found; at least")
			}
			await(t, "the solvers to end", 10*time.Millisecond, func() bool { return markedProcesses(mark) == 0 })
		}
	}
}
