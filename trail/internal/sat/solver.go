package sat

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// Builtin names the solver that is part of this program.
const Builtin = "builtin"

// known are the solvers that are looked for on the PATH, the preferred first.
var known = []string{"cadical", "kissat", "cryptominisat5"}

// The SAT competitions' exit statuses. Without an answer CaDiCaL and Kissat exit with 0, and CryptoMiniSat with 15.
const (
	exitSatisfiable   = 10
	exitUnsatisfiable = 20
)

// Solver is a program that reads DIMACS from its standard input, and answers as in the SAT competitions.
type Solver struct {
	// Name is that of its file, or Builtin.
	Name string
	path string
}

// Find returns the solver with a name or path. For an empty one it is the first that is installed, or else the built-in one.
func Find(name string) (Solver, error) {
	if name == "" {
		for _, name := range known {
			if s, err := Find(name); err == nil {
				return s, nil
			}
		}
	}
	if name == "" || strings.EqualFold(name, Builtin) {
		path, err := ownProgram()
		return Solver{Builtin, path}, err
	}
	path, err := exec.LookPath(name)
	if err != nil && name == "cryptominisat" {
		path, err = exec.LookPath(name + "5")
	}
	if err != nil {
		return Solver{}, fmt.Errorf("the solver cannot be run (%w): name an installed one, such as cadical, or %s", err, Builtin)
	}
	return Solver{filepath.Base(path), path}, nil
}

// Try has the solver answer two small formulas. A wrong "no solution" could be noticed nowhere else.
func (s Solver) Try(ctx context.Context) error {
	var f Formula
	a, b := f.Variable(), f.Variable()
	for _, solvable := range []bool{true, false} {
		f.AddEven([]Literal{a, b})
		solution, err := s.Solve(ctx, &f)
		if err != nil {
			return err
		}
		if (solution != nil) != solvable {
			return s.failure(errors.New("it answers a small test wrongly"))
		}
		b = -b
	}
	return nil
}

// Solve returns a solution, or nil if the solver has shown that there is none. Anything else is an error.
func (s Solver) Solve(ctx context.Context, f *Formula) (Solution, error) {
	if f.contradictory {
		return nil, nil
	}
	answer, complaint := answer{solution: make(Solution, f.variables+1)}, lineWriter{}
	output := lineWriter{read: answer.read}
	cmd := exec.CommandContext(ctx, s.path)
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = bytes.NewReader(f.DIMACS()), &output, &complaint, time.Second
	switch strings.TrimSuffix(s.Name, ".exe") {
	case Builtin:
		cmd.Env = append(os.Environ(), builtinVariable+"=1")
	case "cadical", "kissat":
		cmd.Args = append(cmd.Args, "--unsat") // Most of the time goes to formulas with no solution.
	}
	err := runAttached(cmd)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	output.endLine()
	complaint.endLine()
	switch status := cmd.ProcessState.ExitCode(); {
	case status == exitUnsatisfiable && answer.verdict == "UNSATISFIABLE":
		return nil, nil
	case status == exitSatisfiable && answer.verdict == "SATISFIABLE" && f.satisfiedBy(answer.solution):
		return answer.solution, nil
	case status == exitSatisfiable && answer.verdict == "SATISFIABLE":
		err = errors.New("its solution does not fit the formula")
	case err == nil:
		err = errors.New("exit status 0")
	}
	if complaint.first != "" {
		err = fmt.Errorf("%w; it said %.200q", err, complaint.first)
	}
	return nil, s.failure(err)
}

func (s Solver) failure(cause error) error {
	return fmt.Errorf("the solver %s gave no usable answer (%w): if it ran out of memory use fewer jobs, or else another solver", s.Name, cause)
}

// answer is what a solver has printed.
type answer struct {
	verdict  string
	solution Solution
}

func (a *answer) read(line string) {
	if verdict, found := strings.CutPrefix(line, "s "); found {
		a.verdict += strings.TrimSpace(verdict) // Two make none.
	}
	if values, found := strings.CutPrefix(line, "v "); found {
		for value := range strings.FieldsSeq(values) {
			if n, err := strconv.Atoi(value); err == nil && n > 0 && n < len(a.solution) {
				a.solution[n] = true
			}
		}
	}
}

// lineWriter keeps only the first line and the current one, as a solver may print statistics for days.
type lineWriter struct {
	read    func(line string)
	first   string
	current []byte
}

func (w *lineWriter) Write(data []byte) (int, error) {
	for line := range bytes.Lines(data) {
		if w.current = append(w.current, line...); bytes.HasSuffix(line, []byte("\n")) {
			w.endLine()
		}
	}
	return len(data), nil
}

func (w *lineWriter) endLine() {
	if w.first == "" {
		w.first = string(bytes.TrimSpace(w.current))
	}
	if w.read != nil {
		w.read(string(w.current))
	}
	w.current = w.current[:0]
}
