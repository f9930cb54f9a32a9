package sat

import (
	"bufio"
	"fmt"
	"os"
	"runtime"

	"github.com/crillab/gophersat/solver"
)

// builtinVariable turns any program that imports this package into a solver. gophersat
// cannot be cancelled, so it runs in a second copy of the program, which can be killed.
const builtinVariable = "DRTSEARCH_RUN_AS_SOLVER"

func init() {
	if os.Getenv(builtinVariable) != "" {
		os.Exit(solveStandardInput())
	}
}

func ownProgram() (string, error) {
	path, err := os.Executable()
	if _, missing := os.Stat(path); missing != nil && runtime.GOOS == "linux" {
		return "/proc/self/exe", nil // An upgrade has removed the file.
	}
	return path, err
}

func solveStandardInput() (status int) {
	problem, err := solver.ParseCNF(os.Stdin)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	s, out := solver.New(problem), bufio.NewWriter(os.Stdout)
	switch s.Solve() {
	case solver.Unsat:
		status = exitUnsatisfiable
		fmt.Fprintln(out, "s UNSATISFIABLE")
	case solver.Sat:
		status = exitSatisfiable
		fmt.Fprint(out, "s SATISFIABLE\nv")
		for i, holds := range s.Model() {
			if holds {
				fmt.Fprint(out, " ", i+1)
			}
		}
		fmt.Fprintln(out, " 0")
	}
	if out.Flush() != nil {
		return 1
	}
	return status
}
