//go:build linux

package main

import (
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/internal/cpu"
)

// release times this tree beside an earlier commit.
func (b bench) release() (render.Document, error) {
	const build = `mkdir "$1/old" && git archive "$2" | tar -x -C "$1/old" && go test -c -o "$1/new.test" ./diffusion &&
		cd "$1/old" && go test -c -o ../old.test ./diffusion && go build ./cmd/drtsearch`
	if _, err := timed(exec.Command("sh", "-c", build, "sh", b.scratch, b.earlier)); err != nil {
		return nil, err
	}
	old := b
	old.program = filepath.Join(b.scratch, "old", "drtsearch")
	table := render.Table{Columns: slices.Concat(render.Left("work", "back end"), render.Right("now", b.earlier, "ratio"))}
	var failures error
	compare := func(work string, level cpu.Level, rounds int, now, then trial) {
		rates, err := best(b.rounds(rounds), now, then)
		if failures = errors.Join(failures, err); err == nil {
			table.Add(work, level.String(), fmt.Sprintf("%.3g", 1/rates[0]), fmt.Sprintf("%.3g", 1/rates[1]), ratio(rates[0], rates[1]))
		}
	}
	for _, level := range levels() {
		compare("one candidate, ms", level, 15, b.candidateTrial("new.test", level), b.candidateTrial("old.test", level))
	}
	eval := strings.Fields("eval --cipher salsa20 --params paper --first-round 4 --rounds 4 --compare=false --samples 1048576")
	for _, level := range levels() {
		compare("deep eval, s", level, 3, b.commandTrial(level, 1, 1, eval...), old.commandTrial(level, 1, 1, eval...))
	}
	if level := cpu.Active(); !b.quick {
		compare("default search, s", level, 1, b.commandTrial(level, 2, 1, "--cipher", "salsa20"), old.commandTrial(level, 2, 1, "--cipher", "salsa20"))
	}
	doc, err := b.withMachine(table)
	return doc, errors.Join(failures, err)
}

// candidateTrial gives the candidates in a millisecond, by a test binary of package diffusion.
func (b bench) candidateTrial(binary string, level cpu.Level) trial {
	return func() (float64, error) {
		g, err := runGoBenchmark(exec.Command(filepath.Join(b.scratch, binary), "-test.benchtime=150ms", "-test.bench=^BenchmarkCandidate$/^"+level.String()+"$"))
		return 1 / g.milliseconds[level.String()][""], err
	}
}
