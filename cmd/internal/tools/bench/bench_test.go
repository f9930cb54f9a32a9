//go:build linux

package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/tools/markers"
	"github.com/drtsearch/drtsearch/internal/cpu"
	"github.com/drtsearch/drtsearch/internal/needs"
)

func TestPageHasEverySection(t *testing.T) {
	text, err := os.ReadFile("../../../../docs/performance.md")
	if err != nil {
		t.Fatal(err)
	}
	page := filepath.Join(t.TempDir(), "page.md")
	if err := os.WriteFile(page, text, 0o666); err != nil {
		t.Fatal(err)
	}
	for _, figures := range []string{"OLD\n", "NEW\n"} {
		for _, s := range sections {
			if err := markers.Replace(page, "bench", s.name, figures); err != nil {
				t.Fatal(err)
			}
		}
	}
	updated, err := os.ReadFile(page)
	if got := string(updated); err != nil || strings.Contains(got, "OLD") || strings.Count(got, "-->\nNEW\n<!--") != len(sections) {
		t.Errorf("the page became (%v):\n%s", err, got)
	}
}

// A comparison fails unless the peer gives our keystream. No speed is asserted.
func TestPeersGiveOurKeystreams(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles the driver")
	}
	driver, err := bench{program: filepath.Join(t.TempDir(), "drtsearch")}.buildDriver()
	if err != nil {
		needs.Missing(t, "the peers' libraries ("+err.Error()+")")
	}
	cb := cipherBench{bench: bench{quick: true}, driver: driver, versions: map[string]string{}}
	for _, c := range ciphers.All() {
		if err := cb.compare(c, cpu.AVX2); err != nil {
			t.Error(err)
		}
	}
	if len(cb.versions) != 4 {
		t.Errorf("compared with %v, want four libraries", cb.versions)
	}
	if _, err := cb.driverTrial("libsodium", "salsa20", cpu.AVX2, cipherTrial, slices.Repeat([]byte{1}, 64))(); err == nil {
		t.Error("a wrong keystream was accepted")
	}
}

func TestInstructionsAreCountedBetweenTheMarksOfOneThread(t *testing.T) {
	var trace strings.Builder
	for _, line := range []string{"0 setup", "0 main.begin", "0 work", "1 other", "0 work", "0 main.end", "0 main.end", "0 print", "0 main.begin", "0 main.end"} {
		trace.WriteString("Trace " + strings.Replace(line, " ", ": 0x7f00 [0/1/2/3] ", 1) + "\n")
	}
	if got, err := countInstructions(strings.NewReader(trace.String())); err != nil || !slices.Equal(got, []int{2, 0}) {
		t.Errorf("got %v, %v", got, err)
	}
}
