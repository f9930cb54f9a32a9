package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/drtsearch/drtsearch/cmd/internal/journal"
	"github.com/drtsearch/drtsearch/internal/must"
)

const releasedRuns = "testdata/released"

// drtsearch runs the command in dir, requires success, and returns its standard output.
func drtsearch(t *testing.T, dir string, args ...string) []byte {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.Command("drtsearch", args...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, &stderr)
	}
	return out
}

// releasedCase is a copy of one stored case, which a test may change.
type releasedCase struct {
	dir     string
	command []string
	results json.RawMessage
}

func copyCase(t *testing.T, source string) releasedCase {
	t.Helper()
	c := releasedCase{dir: t.TempDir()}
	if err := os.CopyFS(c.dir, os.DirFS(source)); err != nil {
		t.Fatal(err)
	}
	c.command, c.results = strings.Fields(string(c.read("command"))), c.read("finished/results.json")
	return c
}

func (c releasedCase) read(name string) []byte {
	return must.Get(os.ReadFile(filepath.Join(c.dir, name)))
}

func (c releasedCase) records(folder string) int {
	return bytes.Count(c.read(folder+"/journal.log"), []byte("\n"))
}

func (c releasedCase) run(t *testing.T, more ...string) []byte {
	t.Helper()
	return drtsearch(t, c.dir, slices.Concat(c.command, more)...)
}

// requireFigures requires each stored JSON value in got, which may have new fields.
// Timings that were taken again are the one thing that may differ.
func (c releasedCase) requireFigures(t *testing.T, got []byte, retimed bool) {
	t.Helper()
	var compare func(path string, got, want json.RawMessage)
	compare = func(path string, got, want json.RawMessage) {
		var gotFields, wantFields map[string]json.RawMessage
		var gotItems, wantItems []json.RawMessage
		switch {
		case retimed && strings.HasSuffix(path, ".cost"):
		case want[0] == '{' && json.Unmarshal(got, &gotFields) == nil && json.Unmarshal(want, &wantFields) == nil:
			for name, field := range wantFields {
				compare(path+"."+name, gotFields[name], field)
			}
		case want[0] == '[' && json.Unmarshal(got, &gotItems) == nil && json.Unmarshal(want, &wantItems) == nil && len(gotItems) == len(wantItems):
			for i, item := range wantItems {
				compare(fmt.Sprintf("%s[%d]", path, i), gotItems[i], item)
			}
		case !bytes.Equal(got, want):
			t.Fatalf("%s is %.200s, and was %.200s", path, got, want)
		}
	}
	compare("", got, c.results)
}

// requireColumns requires the stored CSV, to whose rows columns may have been added.
func (c releasedCase) requireColumns(t *testing.T, text []byte) {
	t.Helper()
	got, want := must.Get(csv.NewReader(bytes.NewReader(text)).ReadAll()), must.Get(csv.NewReader(bytes.NewReader(c.read("results.csv"))).ReadAll())
	if !slices.EqualFunc(got, want, func(got, want []string) bool { return len(got) >= len(want) && slices.Equal(got[:len(want)], want) }) {
		t.Errorf("the CSV is\n%s\nand was\n%s", text, c.read("results.csv"))
	}
}

func TestReleasedRunsGiveTheirOldFigures(t *testing.T) {
	if testing.Short() {
		t.Skip("finishes the stored runs")
	}
	commands := must.Get(filepath.Glob(releasedRuns + "/*/*/command"))
	if len(commands) == 0 {
		t.Fatal("no stored run was found")
	}
	for _, command := range commands {
		source := filepath.Dir(command)
		test := func(what string, f func(*testing.T, releasedCase)) {
			t.Run(must.Get(filepath.Rel(releasedRuns, source))+"/"+what, func(t *testing.T) { f(t, copyCase(t, source)) })
		}
		test("report", func(t *testing.T, c releasedCase) {
			c.requireFigures(t, drtsearch(t, c.dir, "report", "finished", "--format", "json"), false)
			c.requireColumns(t, drtsearch(t, c.dir, "report", "finished", "--format", "csv"))
		})
		test("repeat", func(t *testing.T, c releasedCase) {
			before := c.read("finished/journal.log")
			c.requireFigures(t, c.run(t, "--out", "finished", "--format", "json"), false)
			if !bytes.Equal(c.read("finished/journal.log"), before) {
				t.Error("finished work was done again")
			}
		})
		test("resume", func(t *testing.T, c releasedCase) {
			c.requireFigures(t, c.run(t, "--out", "half", "--format", "json"), true)
			if got, all := c.records("half"), c.records("finished"); got > all {
				t.Errorf("%d records, and the whole run has %d: finished work was done again", got, all)
			}
		})
		test("merge", func(t *testing.T, c releasedCase) {
			c.requireFigures(t, drtsearch(t, c.dir, "merge", "shard-1", "shard-2", "--out", "whole", "--format", "json"), true)
			c.requireFigures(t, drtsearch(t, c.dir, "report", "whole", "--format", "json"), true)
		})
	}
}

// An upgrade between two shards must not spoil the run.
func TestReleasedShardsMergeWithNewOnes(t *testing.T) {
	if testing.Short() {
		t.Skip("finishes the stored runs")
	}
	for _, name := range []string{"budget", "eval"} {
		c := copyCase(t, filepath.Join(releasedRuns, "c0216d0", name))
		// A new folder cannot know the method, nor what was recommended then.
		if i := slices.Index(c.command, "recommended"); i >= 0 {
			c.command[i] = "drt-1"
		}
		c.run(t, "--method-version", "1", "--shard", "2/2", "--out", "new")
		c.requireFigures(t, drtsearch(t, c.dir, "merge", "shard-1", "new", "--format", "json"), false)
	}
}

// Whoever began a run without naming a setting must be able to go on in the same way.
func TestReleasedDefaultsStillApply(t *testing.T) {
	for name, command := range map[string]string{
		"search-salsa20": "--cipher salsa20", "search-hc128": "--cipher hc128", "eval": "eval --cipher chacha", "paper": "paper",
	} {
		dir := filepath.Join(releasedRuns, "c0216d0/defaults", name)
		experiment := must.Get(describeTask(t.Context(), append(strings.Fields(command), "--out", dir)))
		if _, err := journal.Finished(dir, experiment, journal.Shard{}); err != nil {
			t.Error(err)
		}
	}
}

func TestAnEditOfAReleasedManifestIsRefused(t *testing.T) {
	for _, c := range []struct{ name, folder, setting, old string }{
		{"eval", "half", "samples", "256"}, {"eval", "finished", "seed", "1"}, {"budget", "finished", "samples", "1024"},
	} {
		stored := copyCase(t, filepath.Join(releasedRuns, "c0216d0", c.name))
		field, manifest := `"`+c.setting+`": `, c.folder+"/manifest.json"
		edited := strings.Replace(string(stored.read(manifest)), field+c.old, field+"65536", 1)
		if err := os.WriteFile(filepath.Join(stored.dir, manifest), []byte(edited), 0o666); err != nil {
			t.Fatal(err)
		}
		args := append(stored.command, "--"+c.setting, "65536", "--out", filepath.Join(stored.dir, c.folder))
		if out, err := exec.Command("drtsearch", args...).CombinedOutput(); err == nil || !strings.Contains(string(out), "undo the change") {
			t.Errorf("%v: %v\n%s", c, err, out)
		}
	}
}
