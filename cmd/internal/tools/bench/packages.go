//go:build linux

package main

import (
	"cmp"
	"fmt"
	"math"
	"os/exec"
	"regexp"
	"slices"
	"strconv"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
)

var benchmarkLine = regexp.MustCompile(`(?m)^Benchmark\w+/(\w+)/?(\w*)\s+\d+\s+([\d.]+) ns/op`)

// goBenchmark is the least time of each case of a Go benchmark, by back end and then by name.
type goBenchmark struct {
	names        []string
	milliseconds map[string]map[string]float64
}

// runGoBenchmark runs a go test command on one core, or a test binary with its flags.
func runGoBenchmark(cmd *exec.Cmd) (goBenchmark, error) {
	g := goBenchmark{milliseconds: map[string]map[string]float64{}}
	cmd.Args = append(cmd.Args, "-test.run=^$", "-test.cpu=1")
	out, err := cmd.CombinedOutput()
	if err != nil {
		return g, fmt.Errorf("%s: %w\n%s", cmd, err, out)
	}
	for _, line := range benchmarkLine.FindAllStringSubmatch(string(out), -1) {
		nanoseconds, err := strconv.ParseFloat(line[3], 64)
		if err != nil {
			return g, err
		}
		level, name := line[1], line[2]
		if g.milliseconds[level] == nil {
			g.milliseconds[level] = map[string]float64{}
		}
		if !slices.Contains(g.names, name) {
			g.names = append(g.names, name)
		}
		g.milliseconds[level][name] = min(nanoseconds/1e6, cmp.Or(g.milliseconds[level][name], math.Inf(1)))
	}
	if g.names == nil {
		return g, fmt.Errorf("%s measured nothing", cmd)
	}
	return g, nil
}

// tests times each NIST test alone, with a column for each back end.
func (b bench) tests() (render.Document, error) {
	g, err := runGoBenchmark(exec.Command("go", "test", "./sts", "-bench=^BenchmarkTest$", "-benchtime=50ms", "-count", strconv.Itoa(b.rounds(3))))
	table := render.Table{Columns: render.Left("test")}
	for _, level := range levels() {
		table.Columns = append(table.Columns, render.Right(level.String()+", ms")...)
	}
	for _, name := range g.names {
		cells := []string{name}
		for _, level := range levels() {
			cells = append(cells, fmt.Sprintf("%.3f", g.milliseconds[level.String()][name]))
		}
		table.Add(cells...)
	}
	return render.Document{table}, err
}
