package journal

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/drtsearch/drtsearch/internal/memo"
	"github.com/drtsearch/drtsearch/internal/must"
)

type settings struct {
	Cipher string `json:"cipher"`
	Seed   uint64 `json:"seed"`
}

// The seed is one that float64 cannot tell from its neighbours.
var usual = settings{"salsa20", 1<<63 + 1}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got error %v, want one with %q", err, phrase)
		}
	}
}

const Search, Eval Kind = "search", "eval"

func experiment(kind Kind, s settings) Experiment { return must.Get(NewExperiment(kind, 1, s)) }

func remember(r *Run, key string, compute func() (int, error)) (int, error) {
	return memo.Get(r.Store(), memo.Key{Name: key}, compute)
}

func mustOpen(t *testing.T, dir string, s settings, shard Shard) *Run {
	t.Helper()
	r, err := Open(t.Context(), dir, experiment(Search, s), shard)
	check(t, err)
	t.Cleanup(func() { check(t, r.Close()) })
	return r
}

const units = 6

// squares is a small command. It returns how many units it had to compute.
func squares(t *testing.T, r *Run) (computed int) {
	t.Helper()
	for i := range units {
		if !r.Shard().Owns(i) {
			continue
		}
		got, err := remember(r, fmt.Sprint("square/", i), func() (int, error) { computed++; return i * i, nil })
		if err != nil || got != i*i {
			t.Fatalf("unit %d = %d, %v", i, got, err)
		}
	}
	return computed
}

func finished(t *testing.T, s settings, shard Shard) (dir string) {
	t.Helper()
	dir = t.TempDir()
	r := mustOpen(t, dir, s, shard)
	squares(t, r)
	check(t, r.Finish())
	check(t, r.Close())
	return dir
}

func snapshot(t *testing.T, dir string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	check(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		data, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		check(t, err)
		files[entry.Name()] = string(data)
	}
	return files
}

func edit(t *testing.T, dir, name, old, replacement string) {
	t.Helper()
	text := snapshot(t, dir)[name]
	if !strings.Contains(text, old) {
		t.Fatalf("%s lacks %q", name, old)
	}
	check(t, os.WriteFile(filepath.Join(dir, name), []byte(strings.ReplaceAll(text, old, replacement)), 0o666))
}

func TestNilRunComputesEverything(t *testing.T) {
	var r *Run
	if got := squares(t, r); got != units {
		t.Errorf("computed %d units of %d", got, units)
	}
	check(t, errors.Join(r.WriteFile("results.json", nil), r.Finish(), r.Close()))
}

func TestRecordLayout(t *testing.T) {
	// The checksum is from Python's zlib.crc32.
	const want = `52c4c657 {"key":"square/0","value":0}` + "\n"
	if got := snapshot(t, finished(t, usual, Shard{}))[journalName]; !strings.Contains(got, "\n"+want) {
		t.Errorf("journal is %q, want the line %q", got, want)
	}
}

func TestResumeFromEveryCut(t *testing.T) {
	dir := finished(t, usual, Shard{})
	want := snapshot(t, dir)
	whole := []byte(want[journalName])
	for cut := 0; cut <= len(whole); cut++ {
		check(t, os.WriteFile(filepath.Join(dir, journalName), whole[:cut], 0o666))
		m, err := Inspect(dir)
		if err != nil || m.Finished != (cut == len(whole)) {
			t.Fatalf("cut at %d: finished = %v, %v", cut, m.Finished, err)
		}
		r := mustOpen(t, dir, usual, Shard{})
		if got, lost := squares(t, r), units-max(0, bytes.Count(whole[:cut], []byte("\n"))-1); got != lost {
			t.Fatalf("cut at %d: computed %d units, want %d", cut, got, lost)
		}
		check(t, errors.Join(r.Finish(), r.Close()))
		if !maps.Equal(snapshot(t, dir), want) {
			t.Fatalf("cut at %d: the folder differs from an unbroken run's", cut)
		}
	}
}

func TestHarmlessChanges(t *testing.T) {
	for name, c := range map[string]struct {
		old, replacement string
		lost             int
	}{
		"damaged last record": {`:25}`, `:26}`, 1},
		"zeros after a crash": {":25}\n", ":25}\n\x00\x00\n\x00", 0},
		"CRLF":                {"\n", "\r\n", 0},
	} {
		dir := finished(t, usual, Shard{})
		edit(t, dir, journalName, c.old, c.replacement)
		if got := squares(t, mustOpen(t, dir, usual, Shard{})); got != c.lost {
			t.Errorf("%s: computed %d units, want %d", name, got, c.lost)
		}
	}
}

func TestRefusalsChangeNothing(t *testing.T) {
	refuse := func(dir string, kind Kind, s settings, shard Shard, phrase string) {
		t.Helper()
		before := snapshot(t, dir)
		_, err := Open(t.Context(), dir, experiment(kind, s), shard)
		wantError(t, err, phrase)
		if !maps.Equal(snapshot(t, dir), before) {
			t.Errorf("refusing with %q changed the folder", phrase)
		}
	}
	dir := finished(t, usual, Shard{})
	refuse(dir, Search, settings{"rabbit", usual.Seed + 1}, Shard{},
		`cipher is "salsa20", not "rabbit"; seed is 9223372036854775809, not 9223372036854775810`)
	refuse(dir, Eval, usual, Shard{}, "the command is search, not eval")
	refuse(dir, Search, usual, Shard{2, 3}, "holds the whole run, not shard 2/3")

	holder := mustOpen(t, dir, usual, Shard{1, 1})
	refuse(dir, Search, usual, Shard{}, "in use by another")
	check(t, holder.Close())

	edit(t, dir, journalName, `:4}`, `:5}`)
	refuse(dir, Search, usual, Shard{}, "line 4 is damaged")
	edit(t, dir, manifestName, `"count": 1`, `"count": 0`)
	refuse(dir, Search, usual, Shard{}, "damaged manifest")
	edit(t, dir, manifestName, `"version": 2`, `"version": 3`)
	refuse(dir, Search, usual, Shard{}, "format 3 is newer")

	for name, phrase := range map[string]string{"thesis.tex": "is not empty", manifestName: "not a drtsearch manifest"} {
		foreign := t.TempDir()
		check(t, os.WriteFile(filepath.Join(foreign, name), []byte("{}"), 0o666))
		refuse(foreign, Search, usual, Shard{}, phrase)
	}
}

func TestInterruptedCreation(t *testing.T) {
	dir := t.TempDir()
	check(t, os.WriteFile(filepath.Join(dir, scratchName), []byte(`{"vers`), 0o666))
	if got := squares(t, mustOpen(t, dir, usual, Shard{})); got != units {
		t.Errorf("computed %d units, want %d", got, units)
	}
}

func TestFailedUnitIsNotRecorded(t *testing.T) {
	r := mustOpen(t, t.TempDir(), usual, Shard{})
	stop := errors.New("stop")
	if _, err := remember(r, "unit", func() (int, error) { return 1, stop }); !errors.Is(err, stop) || r.Len() > 0 {
		t.Errorf("error %v, recorded %v", err, r.Len() > 0)
	}
}

func TestConcurrentUnitsAreRecordedOnce(t *testing.T) {
	dir := t.TempDir()
	r := mustOpen(t, dir, usual, Shard{})
	var workers sync.WaitGroup
	for range 8 {
		workers.Go(func() {
			for i := range 200 {
				if got, err := remember(r, fmt.Sprint(i), func() (int, error) { return -i, nil }); err != nil || got != -i {
					t.Errorf("unit %d = %d, %v", i, got, err)
				}
			}
		})
	}
	workers.Wait()
	if lines := strings.Count(snapshot(t, dir)[journalName], "\n"); lines != 1+200 || r.Len() != 200 {
		t.Errorf("%d lines and %d units, want 200", lines, r.Len())
	}
}

func TestAnEditedManifestIsRefused(t *testing.T) {
	dir := finished(t, usual, Shard{})
	edit(t, dir, manifestName, "salsa20", "chacha")
	before := snapshot(t, dir)
	_, openErr := Open(t.Context(), dir, experiment(Search, settings{"chacha", usual.Seed}), Shard{})
	_, mergeErr := Merge(t.Context(), []string{dir}, "")
	for _, err := range []error{openErr, mergeErr} {
		wantError(t, err, "does not match the journal.log", `cipher is "chacha", not "salsa20"`)
	}
	if !maps.Equal(snapshot(t, dir), before) {
		t.Error("the refusal changed the folder")
	}
}

func TestAFolderWithOnlyClutterIsEmpty(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{".DS_Store", "._.DS_Store", "Thumbs.db", "desktop.ini"} {
		check(t, os.WriteFile(filepath.Join(dir, name), []byte("x"), 0o666))
	}
	if got := squares(t, mustOpen(t, dir, usual, Shard{})); got != units {
		t.Errorf("computed %d units, want %d", got, units)
	}
}

func TestARequeuedTaskWaitsForTheLock(t *testing.T) {
	for restarts, wantLock := range map[string]bool{"": false, "1": true} {
		t.Setenv("SLURM_RESTART_COUNT", restarts)
		synctest.Test(t, func(t *testing.T) {
			dir := t.TempDir()
			earlier := must.Get(Lock(t.Context(), dir))
			time.AfterFunc(time.Minute, func() { _ = earlier.Unlock() })
			lock, err := Lock(t.Context(), dir)
			if (err == nil) != wantLock {
				t.Fatalf("after %q restarts: %v", restarts, err)
			}
			check(t, cmp.Or(lock, earlier).Unlock())
		})
	}
}
