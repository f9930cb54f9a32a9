//go:build unix

package sat

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/drtsearch/drtsearch/internal/must"
	"github.com/drtsearch/drtsearch/internal/needs"
)

func scripted(t *testing.T, script string) Solver {
	path := filepath.Join(t.TempDir(), "fake")
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+script+"\n"), 0o755); err != nil {
		t.Fatal(err)
	}
	return must.Get(Find(path))
}

func TestOnlyAWholeAnswerCounts(t *testing.T) {
	var f Formula
	f.Add(f.Variable())
	for script, want := range map[string]string{
		"exit 0":                                            "exit status 0",
		"exit 20":                                           "exit status 20",
		"echo s UNSATISFIABLE":                              "exit status 0",
		"echo s UNSATISFIABLE; kill -9 $$":                  "killed",
		"echo s UNSATISFIABLE; exit 10":                     "exit status 10",
		"echo c s UNSATISFIABLE; exit 20":                   "exit status 20",
		"echo s UNKNOWN":                                    "exit status 0",
		"echo s INDETERMINATE; exit 15":                     "exit status 15",
		"echo std::bad_alloc >&2; exit 134":                 "bad_alloc",
		"echo s SATISFIABLE; exit 10":                       "does not fit",
		"echo s SATISFIABLE; echo v -1 7 0; exit 10":        "does not fit",
		"echo s SATISFIABLE; echo s UNSATISFIABLE; exit 20": "exit status 20",
	} {
		if _, err := scripted(t, script).Solve(t.Context(), &f); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", script, err, want)
		}
	}
	if solution, err := scripted(t, `printf 's SATISFIABLE\r\nv 1\r\nv 0'; exit 10`).Solve(t.Context(), &f); solution == nil {
		t.Error(err)
	}
	if err := scripted(t, "echo s UNSATISFIABLE; exit 20").Try(t.Context()); err == nil {
		t.Error("a solver that always says no is taken")
	}
}

func TestCounterAllowsExactlyItsLimit(t *testing.T) {
	for _, name := range []string{Builtin, "cadical", "cryptominisat5"} {
		t.Run(name, func(t *testing.T) {
			if name != Builtin {
				needs.Program(t, name)
			}
			solver, random := must.Get(Find(name)), rand.New(rand.NewPCG(1, 1))
			for range 30 {
				var f Formula
				var count Count
				set, most := 0, random.IntN(8)
				for range 3 {
					var literals []Literal
					for range random.IntN(6) {
						l := []Literal{f.Variable(), -f.Variable(), True}[random.IntN(3)]
						if f.Add(l); random.IntN(2) == 0 {
							l, set = -l, set-1
						}
						literals, set = append(literals, l), set+1
					}
					count = f.Sum(count, f.Count(literals, most), 0, most)
				}
				if solution, err := solver.Solve(t.Context(), &f); err != nil || (solution != nil) != (set <= most) {
					t.Errorf("%d are set, and at most %d may be: got %v and %v", set, most, solution, err)
				}
			}
		})
	}
}
