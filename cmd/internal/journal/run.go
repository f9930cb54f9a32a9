// Package journal makes long commands durable and divisible.
//
// A command is a deterministic function of its settings, cut into keyed units
// in [Run.Store]. To resume is to replay the command, with finished units read
// from the journal. A shard computes only the units it owns, and [Merge] replays
// the command on the union of the shards' journals, which gives the result of
// one machine. docs/formats.md describes the files.
package journal

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/gofrs/flock"

	"github.com/drtsearch/drtsearch/internal/version"
)

// syncInterval bounds the cost of syncing. A killed process loses no record
// either way; only a power cut can lose those not yet synced.
const syncInterval = time.Second

// Run is an open run folder, safe for concurrent use. A nil *Run is a whole run
// that keeps nothing.
type Run struct {
	// dir, lock and file are zero in a run that is only read.
	dir  string
	lock *flock.Flock
	file *os.File

	mu       sync.Mutex
	manifest Manifest
	index    map[string]location
	end      int64
	synced   time.Time
}

// Open creates a run in dir or resumes the one there. It refuses, changing
// nothing, a folder with another experiment, another process, a newer format or
// files of something else.
func Open(ctx context.Context, dir string, e Experiment, shard Shard) (*Run, error) {
	want := newManifest(e, shard)
	if dir == "" {
		return nil, errors.New("a run needs a folder; name one with --out")
	}
	// Look before locking, to leave no lock file in a stranger's folder.
	if _, _, err := admit(dir, want); err != nil {
		return nil, err
	}
	lock, err := Lock(ctx, dir)
	if err != nil {
		return nil, err
	}
	r := &Run{dir: dir, lock: lock, index: map[string]location{}, synced: time.Now()}
	if err := r.load(want); err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

// Finished reports whether dir holds the given run, complete. It gives the
// error that Open would for a folder with something else, and changes nothing.
func Finished(dir string, e Experiment, shard Shard) (bool, error) {
	have, exists, err := admit(dir, newManifest(e, shard))
	return exists && have.Finished, err
}

func newManifest(e Experiment, shard Shard) Manifest {
	return Manifest{Format: Format, Tool: toolName, ToolVersion: version.String(), Experiment: e, Shard: shard.canonical()}
}

// admit returns the manifest to go on with, and whether dir has it already.
func admit(dir string, want Manifest) (m Manifest, exists bool, err error) {
	have, err := Inspect(dir)
	switch {
	case errors.Is(err, ErrNoRun):
		return want, false, checkVacant(dir)
	case err != nil:
		return Manifest{}, false, err
	}
	if diff := have.differences(want.Experiment); diff != "" {
		return Manifest{}, false, fmt.Errorf("%s holds a run with different settings (there, %s); repeat its settings, or give --out another folder", dir, diff)
	}
	if have.Shard != want.Shard {
		return Manifest{}, false, fmt.Errorf("%s holds %s, not %s; give --out another folder", dir, have.Shard.describe(), want.Shard.describe())
	}
	return have, true, nil
}

func (r *Run) load(want Manifest) error {
	manifest, exists, err := admit(r.dir, want)
	if err != nil {
		return err
	}
	r.manifest = manifest
	if !exists {
		if err := manifest.write(r.dir); err != nil {
			return err
		}
	}

	path := filepath.Join(r.dir, journalName)
	if r.file, err = os.OpenFile(path, os.O_CREATE|os.O_WRONLY, 0o666); err != nil {
		return writeError(path, err)
	}
	var bound bool
	r.end, bound, err = scanRun(r.dir, manifest, func(rec record, at location) error {
		r.index[rec.Key] = at
		return nil
	})
	if err != nil {
		return err
	}
	if r.end < manifest.JournalBytes {
		r.manifest.Finished, r.manifest.JournalBytes = false, 0
		if err := r.manifest.write(r.dir); err != nil {
			return err
		}
	}
	if err := r.file.Truncate(r.end); err != nil || bound || manifest.Format == 1 {
		return err
	}
	return r.bind()
}

// Manifest returns the run's manifest.
func (r *Run) Manifest() Manifest {
	if r == nil {
		return Manifest{}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.manifest
}

// Shard returns the part of the work that the run is to compute.
func (r *Run) Shard() Shard { return r.Manifest().Shard }

// Dir returns the folder that the run writes to, or "" if it writes nothing.
func (r *Run) Dir() string {
	if r == nil {
		return ""
	}
	return r.dir
}

// WriteFile atomically replaces a result file in the run's folder, if it has one.
func (r *Run) WriteFile(name string, data []byte) error {
	if r.Dir() == "" {
		return nil
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	return writeAtomic(r.dir, name, data)
}

// Finish marks the run or shard complete.
func (r *Run) Finish() error {
	if r.Dir() == "" {
		return nil
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if err := r.sync(); err != nil {
		return err
	}
	r.manifest.Finished, r.manifest.JournalBytes = true, r.end
	return r.manifest.write(r.dir)
}

// Close syncs the journal and releases the folder. A second call does nothing.
func (r *Run) Close() error {
	if r.Dir() == "" {
		return nil
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.lock.Locked() {
		return nil
	}
	var err error
	if r.file != nil {
		err = errors.Join(r.sync(), r.file.Close())
	}
	return errors.Join(err, r.lock.Unlock())
}

func (r *Run) sync() error {
	if err := r.file.Sync(); err != nil {
		return writeError(r.file.Name(), err)
	}
	return nil
}
