package main

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/drtsearch/drtsearch/cmd/internal/paper"
)

func readDoc(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("../../../..", docsFolder, name))
	if err != nil {
		t.Fatal(err)
	}
	return bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
}

func storedResult(t *testing.T) paper.Result {
	t.Helper()
	result, err := paper.ParseResult(readDoc(t, resultsName))
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestPageIsCurrent(t *testing.T) {
	if testing.Short() {
		t.Skip("the page runs HC-128 for 2^26 steps")
	}
	files, err := build(t.Context(), readDoc(t, resultsName))
	if err != nil {
		t.Fatal(err)
	}
	if runtime.GOARCH != "amd64" {
		delete(files, figureName) // fused arithmetic moves coordinates in their last digit
	}
	for name, content := range files {
		if !bytes.Equal(content, readDoc(t, name)) {
			t.Errorf("docs/%s is out of date: run make paper-docs", name)
		}
	}
}

// The page computes its figures, but its sentences are fixed. A stored result
// that fails here needs other sentences.
func TestStoredResultBearsOutTheWording(t *testing.T) {
	result := storedResult(t)
	comparisons := result.Cells.Comparisons()
	for _, c := range slices.Concat(comparisons, result.ControlComparisons()) {
		if c.FaultFree.P < 0.05 || c.SingleFault.P < 0.05 {
			t.Errorf("%v against %v is not within chance", c.Variant, c.Baseline)
		}
	}
	if pooled := comparisons[len(comparisons)-1]; pooled.FaultFree.Difference <= 0 || pooled.SingleFault.Difference <= 0 {
		t.Errorf("the pooled counts do not favour DRT: %+v", pooled)
	}
	var differing []string
	for _, cell := range result.Cells.Differing() {
		differing = append(differing, cell.String())
	}
	if discussed := []string{"hc128/rot/2/5", "rabbit/rot/1/11", "rabbit/rot/1/12", "salsa20/rot/1/8"}; !slices.Equal(differing, discussed) {
		t.Errorf("the cells %v differ, and the page discusses %v", differing, discussed)
	}
}

func TestPartialResultIsRefused(t *testing.T) {
	result := storedResult(t)
	result.Cells = result.Cells[1:]
	data, err := result.Compact()
	if err != nil {
		t.Fatal(err)
	}
	if _, err := build(t.Context(), data); err == nil || !strings.Contains(err.Error(), "needs every run") {
		t.Errorf("got %v", err)
	}
}

// Of 1,000 sequences, 20 or more fail with probability 0.003288, and none with 0.000043.
func TestIdealShareOfOneItem(t *testing.T) {
	if got, want := idealShare(1), (1-0.003288-0.000043)*0.9999; math.Abs(got-want) > 2e-6 {
		t.Errorf("got %v, want %v", got, want)
	}
}
