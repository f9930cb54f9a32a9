//go:build linux

package main

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/internal/cpu"
)

// A trial measures a rate once: bytes, sequences or runs a second.
type trial func() (float64, error)

// best returns each trial's highest rate. The trials take turns, so that a slow
// spell of the machine does not fall on one side of a ratio.
func best(rounds int, trials ...trial) ([]float64, error) {
	rates := make([]float64, len(trials))
	for range rounds {
		for i, measure := range trials {
			rate, err := measure()
			if err != nil {
				return nil, err
			}
			rates[i] = max(rates[i], rate)
		}
	}
	return rates, nil
}

func (b bench) rounds(full int) int {
	if b.quick {
		return (full + 2) / 3
	}
	return full
}

// cost is what one process took, from its start to its exit.
type cost struct {
	seconds   float64
	megabytes float64 // peak resident memory
}

func timed(cmd *exec.Cmd) (cost, error) {
	var stderr strings.Builder
	cmd.Stderr = &stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return cost{time.Since(start).Seconds(), 0}, fmt.Errorf("%s: %w\n%s", cmd, err, &stderr)
	}
	peakKiB := cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss
	return cost{time.Since(start).Seconds(), float64(peakKiB) * 1024 / 1e6}, nil
}

// drtsearch prepares a command held to a back end and a number of cores, its
// garbage collector included.
func (b bench) drtsearch(level cpu.Level, cores int, args ...string) *exec.Cmd {
	cmd := exec.Command(b.program, slices.Concat(args, []string{"--jobs", strconv.Itoa(cores)})...)
	cmd.Env = append(os.Environ(), cpu.EnvVar+"="+level.String(), "GOMAXPROCS="+strconv.Itoa(cores))
	return cmd
}

// commandTrial gives the rate at which a drtsearch command gets through its units of work.
func (b bench) commandTrial(level cpu.Level, cores, units int, args ...string) trial {
	return func() (float64, error) {
		c, err := timed(b.drtsearch(level, cores, args...))
		return float64(units) / c.seconds, err
	}
}

// levels lists the back ends, fastest first.
func levels() []cpu.Level {
	all := slices.Clone(cpu.Levels())
	slices.Reverse(all)
	return all
}

func (bench) machine() (render.Document, error) {
	info, err := os.ReadFile("/proc/cpuinfo")
	if err != nil {
		return nil, err
	}
	field := func(name string) string {
		if match := regexp.MustCompile(`(?m)^` + name + `\s*: (.*)$`).FindSubmatch(info); match != nil {
			return string(match[1])
		}
		return "unknown"
	}
	return render.Document{render.Paragraph(fmt.Sprintf("%s (family %s, model %s), %d cores, best back end %s, Linux, %s.",
		field("model name"), field("cpu family"), field("model"), runtime.NumCPU(), cpu.Active(), runtime.Version()))}, nil
}

func ratio(a, b float64) string { return fmt.Sprintf("%.2f", a/b) }

func gigabytes(rate float64) string { return ratio(rate, 1e9) }
