//go:build linux

package main

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/internal/cpu"
)

const usualLength = 1 << 20

func (b bench) sts() (render.Document, error) {
	// The slow programs get fewer sequences, so that each trial takes seconds.
	lengths, many, few := []int{usualLength, 1_000_000}, 500, 50
	if b.quick {
		lengths, many, few = lengths[:1], 100, 20
	}
	input, err := b.randomFile(many)
	if err != nil {
		return nil, err
	}

	table := render.Table{Columns: slices.Concat(render.Right("bits"), render.Left("program"), render.Right("ms a sequence", "ratio"))}
	for _, length := range lengths {
		var trials []trial
		for _, level := range levels() {
			count := many
			if level == cpu.Generic {
				count = few
			}
			trials = append(trials, b.commandTrial(level, 1, count, stsArgs(input, length, count)...))
		}
		if b.stsPeer != "" {
			trials = append(trials, func() (float64, error) { return b.peerRate(input, length, few) })
		}
		rates, err := best(b.rounds(3), trials...)
		if err != nil {
			return nil, err
		}

		peer := rates[len(rates)-1]
		if b.stsPeer != "" {
			table.Add(strconv.Itoa(length), "Fast NIST STS", ratio(1000, peer), "")
		}
		for i, level := range levels() {
			comparison := ""
			if b.stsPeer != "" {
				comparison = ratio(rates[i], peer)
			}
			table.Add(strconv.Itoa(length), "drtsearch, "+level.String(), ratio(1000, rates[i]), comparison)
		}
	}
	if b.stsPeer == "" {
		return render.Document{table, render.Paragraph("No peer was measured: give its path as STS_PEER.")}, nil
	}
	return render.Document{table}, nil
}

func stsArgs(input string, length, sequences int) []string {
	return []string{"sts", input, "--length", strconv.Itoa(length), "--sequences", strconv.Itoa(sequences)}
}

// randomFile writes that many sequences of the usual length.
func (b bench) randomFile(sequences int) (string, error) {
	file, err := os.Create(filepath.Join(b.scratch, "random.bin"))
	if err != nil {
		return "", err
	}
	_, err = io.CopyN(file, rand.NewChaCha8([32]byte{}), int64(sequences)*usualLength/8)
	return file.Name(), errors.Join(err, file.Sync(), file.Close())
}

// peerFolders must exist before NIST's program, or one derived from it, starts.
var peerFolders = []string{
	"Frequency", "BlockFrequency", "CumulativeSums", "Runs", "LongestRun", "Rank", "FFT", "NonOverlappingTemplate",
	"OverlappingTemplate", "Universal", "ApproximateEntropy", "RandomExcursions", "RandomExcursionsVariant", "Serial",
	"LinearComplexity",
}

var reportRow = regexp.MustCompile(`(?m)^ *(\d+ +){10}`)

// peerRate leaves out the peer's fixed cost, mostly the writing of hundreds of
// files, which would weigh unfairly on so few sequences.
func (b bench) peerRate(input string, length, sequences int) (float64, error) {
	one, err := b.timePeerSTS(input, length, 1)
	if err != nil {
		return 0, err
	}
	all, err := b.timePeerSTS(input, length, 1+sequences)
	return float64(sequences) / (all - one), err
}

func (b bench) timePeerSTS(input string, length, sequences int) (seconds float64, err error) {
	peer, err := filepath.Abs(b.stsPeer)
	if err != nil {
		return 0, err
	}
	dir, err := os.MkdirTemp(b.scratch, "peer")
	if err != nil {
		return 0, err
	}
	results := filepath.Join(dir, "experiments", "AlgorithmTesting")
	for _, name := range peerFolders {
		if err := os.MkdirAll(filepath.Join(results, name), 0o777); err != nil {
			return 0, err
		}
	}
	if err := os.Symlink(filepath.Join(filepath.Dir(peer), "templates"), filepath.Join(dir, "templates")); err != nil {
		return 0, err
	}

	cmd := exec.Command(peer, strconv.Itoa(length), "-fast", "-fileoutput", "-defaultpar", "-binary",
		"-file", input, "-streams", strconv.Itoa(sequences), "-tests", "111111111111111")
	cmd.Dir = dir
	// It allocates its arrays for each sequence. Letting glibc keep them spares
	// it the page faults, and makes it a faster peer.
	cmd.Env = append(os.Environ(), "MALLOC_MMAP_THRESHOLD_=33000000", "MALLOC_TRIM_THRESHOLD_=1000000000")
	c, runErr := timed(cmd)

	// It exits with 1 on success, so only its report shows that it did the work.
	summary, err := os.ReadFile(filepath.Join(results, "finalAnalysisReport.txt"))
	if rows := len(reportRow.FindAll(summary, -1)); rows != 188 {
		return 0, errors.Join(fmt.Errorf("%s reported %d of 188 items; is its templates folder beside it?", peer, rows), runErr, err)
	}
	return c.seconds, nil
}
