package main

import (
	"errors"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"drtsearch": main})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Setup:               shareBuildCache,
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"status": expectStatus, "output": expectOutput, "says": expectProse},
	})
}

// shareBuildCache spares scripts that compile from building the standard library again.
func shareBuildCache(env *testscript.Env) error {
	cache, err := exec.Command("go", "env", "GOCACHE").Output()
	env.Setenv("GOCACHE", strings.TrimSpace(string(cache)))
	return err
}

// expectStatus is the script command "status N PROGRAM ARGS...": exec, with an exact exit status.
func expectStatus(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N program [args...]")
	}
	want, err := strconv.Atoi(args[0])
	ts.Check(err)
	got := 0
	err = ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if got != want {
		ts.Fatalf("exit status %d, want %d", got, want)
	}
}

// expectOutput is the script command "output PATTERN": stdout, but for standard error too.
func expectOutput(ts *testscript.TestScript, negated bool, args []string) {
	if regexp.MustCompile("(?m)"+args[0]).MatchString(ts.ReadFile("stdout")+ts.ReadFile("stderr")) == negated {
		ts.Fatalf("the output does not meet %q", args[0])
	}
}

// expectProse is the script command "says PATTERN": stdout, wherever its lines are broken. No line may be over 80 columns.
func expectProse(ts *testscript.TestScript, negated bool, args []string) {
	text := ts.ReadFile("stdout")
	if regexp.MustCompile(args[0]).MatchString(strings.Join(strings.Fields(text), " ")) == negated || regexp.MustCompile(`.{81}`).MatchString(text) {
		ts.Fatalf("the output does not meet %q, or is too wide", args[0])
	}
}
