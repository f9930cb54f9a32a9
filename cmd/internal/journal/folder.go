package journal

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/drtsearch/drtsearch/cmd/internal/outfile"
)

// The files that a run folder has whatever its command.
const (
	manifestName = "manifest.json"
	journalName  = "journal.log"
	ResultsName  = "results.json"
	ReportName   = "report.html"
	lockName     = ".drtsearch.lock"
	// One scratch name is enough, as only the holder of the lock writes.
	scratchName = ".drtsearch.tmp"
)

// IsOwnFile reports whether a run folder keeps its data under that name. The report can be written again, and is not one.
func IsOwnFile(name string) bool {
	return slices.Contains([]string{manifestName, journalName, ResultsName, lockName, scratchName}, strings.ToLower(name))
}

// clutter is what file managers, file systems and git leave in a folder that is empty to its user.
var clutter = []string{".ds_store", ".localized", "thumbs.db", "desktop.ini", ".directory", "lost+found", ".gitkeep", ".gitignore"}

// checkVacant refuses a folder that holds more than an interrupted creation leaves.
func checkVacant(dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, entry := range entries {
		if name := entry.Name(); name != lockName && name != scratchName && !strings.HasPrefix(name, "._") && !slices.Contains(clutter, strings.ToLower(name)) {
			return fmt.Errorf("%s is not empty (it has %q) and holds no drtsearch run; give --out a new or empty folder", dir, name)
		}
	}
	return nil
}

// How long Lock waits. After a requeue, the task's earlier life may still be
// ending on another node, and a network file system frees its lock late.
const (
	lockWait         = time.Second
	requeuedLockWait = 2 * time.Minute
)

// Lock makes dir if need be, and takes a lock on it that the system drops when the process dies.
func Lock(ctx context.Context, dir string) (*flock.Flock, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	wait := lockWait
	if restarts := os.Getenv("SLURM_RESTART_COUNT"); restarts != "" && restarts != "0" {
		wait = requeuedLockWait
	}
	waiting, stop := context.WithTimeout(ctx, wait)
	defer stop()
	lock := flock.New(filepath.Join(dir, lockName), flock.SetPermissions(0o666), flock.SetFlag(os.O_CREATE|os.O_RDWR))
	switch locked, err := lock.TryLockContext(waiting, 50*time.Millisecond); {
	case locked:
		return lock, nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.Is(err, context.DeadlineExceeded):
		return nil, fmt.Errorf("%s is in use by another drtsearch process; wait for it to end, or give --out another folder", dir)
	default:
		return nil, fmt.Errorf("cannot lock %s (--out needs a writable file system with file locks): %w", dir, err)
	}
}

func writeAtomic(dir, name string, data []byte) error {
	path := filepath.Join(dir, name)
	if err := outfile.Replace(path, filepath.Join(dir, scratchName), data, 0o666); err != nil {
		return writeError(path, err)
	}
	return nil
}

func writeError(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w; finished work is kept, so make room and run the same command again", path, err)
}
