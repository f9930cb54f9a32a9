//go:build linux

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/bits"
	"os/exec"
	"slices"
	"strconv"
	"time"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/internal/cpu"
)

// trails proves Speck32's differential weights, and then has the same solver find the last alone from the plainest encoding.
func (b bench) trails() (render.Document, error) {
	const solver = "cadical"
	rounds := 8
	if b.quick {
		rounds = 6
	}
	var out bytes.Buffer
	cmd := b.drtsearch(cpu.Active(), 2, "trail", "--design", "speck32", "--rounds", strconv.Itoa(rounds), "--solver", solver, "--format", "json")
	cmd.Stdout = &out
	ours, err := timed(cmd)
	if err != nil {
		return nil, err
	}
	var result struct{ Rounds []struct{ Weight int } }
	if err := json.Unmarshal(out.Bytes(), &result); err != nil {
		return nil, err
	}
	started := time.Now()
	weight, err := plainWeight(solver, rounds)
	if err != nil {
		return nil, err
	}
	plain := time.Since(started).Seconds()
	if got := result.Rounds[rounds-1].Weight; got != weight {
		return nil, fmt.Errorf("the weight is %d, and by the plain encoding %d", got, weight)
	}
	table := render.Table{Columns: render.Right(fmt.Sprintf("drtsearch, rounds 1 to %d, s", rounds), fmt.Sprintf("plain encoding, round %d alone, s", rounds), "ratio")}
	table.Add(fmt.Sprintf("%.1f", ours.seconds), fmt.Sprintf("%.1f", plain), fmt.Sprintf("%.1f", plain/ours.seconds))
	return b.withMachine(table)
}

// plainWeight runs the solver for each weight from 0.
func plainWeight(solver string, rounds int) (int, error) {
	const satisfiable, unsatisfiable = 10, 20
	for weight := 0; ; weight++ {
		cmd := exec.Command(solver)
		cmd.Stdin = bytes.NewReader(plainSpeck32(rounds, weight))
		if err := cmd.Run(); cmd.ProcessState.ExitCode() == satisfiable {
			return weight, nil
		} else if cmd.ProcessState.ExitCode() != unsatisfiable {
			return 0, fmt.Errorf("%s gave no answer: %w", solver, err)
		}
	}
}

type plainFormula struct {
	variables, clauses int
	text               []byte
}

func (f *plainFormula) fresh(n int) (variables []int) {
	for range n {
		f.variables++
		variables = append(variables, f.variables)
	}
	return variables
}

func (f *plainFormula) add(clause ...int) {
	for _, literal := range clause {
		f.text = fmt.Append(f.text, literal, " ")
	}
	f.text, f.clauses = append(f.text, "0\n"...), f.clauses+1
}

// even requires a ^ b ^ c to be 0, unless one of the exceptions holds.
func (f *plainFormula) even(a, b, c int, exceptions ...int) {
	for signs := range uint(8) {
		if bits.OnesCount(signs)%2 == 1 {
			f.add(append([]int{a * (1 - 2*int(signs&1)), b * (1 - int(signs&2)), c * (1 - int(signs&4)/2)}, exceptions...)...)
		}
	}
}

// plainSpeck32 is Lipmaa and Moriai's conditions with a sequential counter.
func plainSpeck32(rounds, weight int) []byte {
	var f plainFormula
	x, y, count := f.fresh(16), f.fresh(16), f.fresh(weight+1)
	f.add(slices.Concat(x, y)...)
	for range rounds {
		a, b, c, rotated := slices.Concat(x[7:], x[:7]), y, f.fresh(16), slices.Concat(y[14:], y[:14])
		f.even(a[0], b[0], c[0])
		for i, free := range f.fresh(15) {
			f.even(a[i+1], b[i+1], c[i+1], a[i], b[i], c[i])
			f.even(-a[i+1], b[i+1], c[i+1], -a[i], -b[i], -c[i])
			f.add(free, -a[i], b[i])
			f.add(free, -b[i], c[i])
			f.add(free, -c[i], a[i])
			f.add(-free, a[i], b[i], c[i])
			f.add(-free, -a[i], -b[i], -c[i])
			next := f.fresh(weight + 1)
			f.add(-free, next[0])
			for n := range next {
				if f.add(-count[n], next[n]); n > 0 {
					f.add(-free, -count[n-1], next[n])
				}
			}
			count = next
		}
		x, y = c, f.fresh(16)
		for i := range y {
			f.even(y[i], rotated[i], c[i])
		}
	}
	f.add(-count[weight])
	return append(fmt.Appendf(nil, "p cnf %d %d\n", f.variables, f.clauses), f.text...)
}
