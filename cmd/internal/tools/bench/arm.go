//go:build linux

package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
)

// arm counts the instructions that an emulated arm64 executes for each job of the program in counted, in plain Go and with NEON.
func (b bench) arm() (render.Document, error) {
	program := filepath.Join(b.scratch, "counted")
	build := exec.Command("go", "build", "-o", program, "./cmd/internal/tools/bench/counted")
	build.Env = append(os.Environ(), "GOARCH=arm64")
	if _, err := timed(build); err != nil {
		return nil, err
	}
	var out strings.Builder
	cmd := exec.Command("qemu-aarch64", "-d", "exec,nochain", program)
	// Old and new versions of qemu name this setting differently.
	cmd.Env, cmd.Stdout = append(os.Environ(), "QEMU_SINGLESTEP=1", "QEMU_ONE_INSN_PER_TB=1", "GOGC=off", "GODEBUG=asyncpreemptoff=1"), &out
	trace, err := cmd.StderrPipe()
	if err = errors.Join(err, cmd.Start()); err != nil {
		return nil, err
	}
	counts, err := countInstructions(trace)
	if err = errors.Join(err, cmd.Wait()); err != nil {
		return nil, err
	}
	jobs := strings.Split(strings.TrimSpace(out.String()), "\n")
	if len(counts) != 2*len(jobs) {
		return nil, fmt.Errorf("qemu's trace has %d counts for %d jobs", len(counts), len(jobs))
	}
	table := render.Table{Columns: slices.Concat(render.Left("work"), render.Right("plain Go", "NEON", "ratio"))}
	for i, job := range jobs {
		plain, neon := counts[2*i], counts[2*i+1]
		table.Add(job, strconv.Itoa(plain), strconv.Itoa(neon), fmt.Sprintf("%.1f", float64(plain)/float64(neon)))
	}
	return render.Document{table}, nil
}

// countInstructions counts the first thread's lines between each main.begin and the next main.end. A line is one instruction, and ends with its function.
func countInstructions(trace io.Reader) (counts []int, err error) {
	lines, count := bufio.NewScanner(trace), -1
	for lines.Scan() {
		switch line := lines.Bytes(); {
		case !bytes.HasPrefix(line, []byte("Trace 0:")):
		case bytes.HasSuffix(line, []byte(" main.begin")):
			count = 0
		case count < 0:
		case bytes.HasSuffix(line, []byte(" main.end")):
			counts, count = append(counts, count), -1
		default:
			count++
		}
	}
	return counts, lines.Err()
}
