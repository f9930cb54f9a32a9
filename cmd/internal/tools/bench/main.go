//go:build linux

// Command bench measures drtsearch and its peers in one run and prints the
// ratios. It runs from the repository's root; docs/performance.md gives the method.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/tools/markers"
)

// bench is the settings of a run.
type bench struct {
	program string // the drtsearch binary
	stsPeer string
	cipher  string
	earlier string // a commit
	quick   bool
	scratch string
}

type section struct {
	name    string
	measure func(bench) (render.Document, error)
}

var sections = []section{
	{"machine", bench.machine},
	{"ciphers", bench.ciphers},
	{"keystream", bench.keystream},
	{"sts", bench.sts},
	{"tests", bench.tests},
	{"scale", bench.scale},
	{"searches", bench.searches},
	{"release", bench.release},
	{"arm", bench.arm},
	{"designs", bench.designs},
	{"examples", bench.examples},
	{"trails", bench.trails},
}

func main() {
	var b bench
	var names []string
	for _, s := range sections {
		names = append(names, s.name)
	}
	flag.StringVar(&b.program, "drtsearch", "bin/drtsearch", "the binary to measure")
	flag.StringVar(&b.stsPeer, "sts-peer", "", "Fast NIST STS's assess binary, with its templates folder beside it")
	flag.StringVar(&b.cipher, "cipher", "", "measure only this cipher in the ciphers section")
	flag.StringVar(&b.earlier, "release", "c0216d0", "the `commit` to compare with in the release section")
	flag.BoolVar(&b.quick, "quick", false, "take fewer and shorter measurements")
	only := flag.String("only", strings.Join(names, ","), "sections to run")
	page := flag.String("write", "", "also put the figures between the markers of this Markdown `file`")
	flag.Parse()

	selected := strings.Split(*only, ",")
	if flag.NArg() > 0 || slices.ContainsFunc(selected, func(name string) bool { return !slices.Contains(names, name) }) {
		flag.Usage()
		os.Exit(2)
	}
	if err := b.run(selected, *page); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (b bench) run(selected []string, page string) (err error) {
	if b.scratch, err = os.MkdirTemp("", "drtsearch-bench-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.scratch)) }()

	for _, s := range sections {
		if !slices.Contains(selected, s.name) {
			continue
		}
		doc, err := s.measure(b)
		if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		fmt.Printf("== %s\n\n%s\n", s.name, doc.Text())
		if page != "" {
			if err := markers.Replace(page, "bench", s.name, doc.Markdown()); err != nil {
				return err
			}
		}
	}
	return nil
}
