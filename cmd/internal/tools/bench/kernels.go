//go:build linux

package main

import (
	"fmt"
	"os/exec"
	"regexp"
	"strconv"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
)

// kernelBenchmarks are Go benchmarks with a sub-benchmark for each back end.
var kernelBenchmarks = []struct{ title, pkg, name string }{
	{"one candidate", "./diffusion", "Candidate"},
	{"", "./sts", "Test"},
}

var benchmarkLine = regexp.MustCompile(`(?m)^Benchmark\w+/(\w+)/?(\w*)\s+\d+\s+([\d.]+) ns/op`)

// kernels tabulates the packages' own benchmarks, a column for each back end.
func (b bench) kernels() (render.Document, error) {
	var rows []string
	milliseconds := map[[2]string]float64{}
	for _, k := range kernelBenchmarks {
		cmd := exec.Command("go", "test", "-run", "^$", "-bench", "^Benchmark"+k.name+"$",
			"-benchtime", "50ms", "-cpu", "1", "-count", strconv.Itoa(b.rounds(3)), k.pkg)
		out, err := cmd.CombinedOutput()
		if err != nil {
			return nil, fmt.Errorf("%s: %w\n%s", cmd, err, out)
		}
		lines := benchmarkLine.FindAllStringSubmatch(string(out), -1)
		if lines == nil {
			return nil, fmt.Errorf("%s measured nothing", cmd)
		}
		for _, line := range lines {
			nanoseconds, err := strconv.ParseFloat(line[3], 64)
			if err != nil {
				return nil, err
			}
			row, level := k.title+line[2], line[1]
			least, seen := milliseconds[[2]string{row, level}]
			if !seen && level == levels()[0].String() {
				rows = append(rows, row)
			}
			if !seen || nanoseconds/1e6 < least {
				milliseconds[[2]string{row, level}] = nanoseconds / 1e6
			}
		}
	}

	table := render.Table{Columns: render.Left("work")}
	for _, level := range levels() {
		table.Columns = append(table.Columns, render.Right(level.String()+", ms")...)
	}
	for _, row := range rows {
		cells := []string{row}
		for _, level := range levels() {
			cells = append(cells, fmt.Sprintf("%.3f", milliseconds[[2]string{row, level.String()}]))
		}
		table.Add(cells...)
	}
	return render.Document{table}, nil
}
