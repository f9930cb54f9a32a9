package journal

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// The files that a run folder has whatever its command.
const (
	manifestName = "manifest.json"
	journalName  = "journal.log"
	lockName     = ".drtsearch.lock"
	// One scratch name is enough, as only the holder of the lock writes.
	scratchName = ".drtsearch.tmp"
)

// checkVacant refuses a folder that holds more than an interrupted creation leaves.
func checkVacant(dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, entry := range entries {
		if name := entry.Name(); name != lockName && name != scratchName {
			return fmt.Errorf("%s is not empty (it has %q) and holds no drtsearch run; give --out a new or empty folder", dir, name)
		}
	}
	return nil
}

// lockFolder takes a lock that the system drops when the process dies.
func lockFolder(dir string) (*flock.Flock, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(dir, lockName), flock.SetPermissions(0o666), flock.SetFlag(os.O_CREATE|os.O_RDWR))
	switch locked, err := lock.TryLock(); {
	case err != nil:
		return nil, fmt.Errorf("cannot lock %s (--out needs a writable file system with file locks): %w", dir, err)
	case !locked:
		return nil, fmt.Errorf("%s is in use by another drtsearch process; wait for it to end, or give --out another folder", dir)
	}
	return lock, nil
}

// writeAtomic leaves either the old file or the whole new one, whenever it is stopped.
func writeAtomic(dir, name string, data []byte) error {
	scratch, path := filepath.Join(dir, scratchName), filepath.Join(dir, name)
	err := writeSynced(scratch, data)
	if err == nil {
		err = os.Rename(scratch, path)
	}
	if err != nil {
		_ = os.Remove(scratch) // Frees space; a leftover is harmless.
		return writeError(path, err)
	}
	// Windows and some network file systems cannot sync a folder.
	if folder, err := os.Open(dir); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
	return nil
}

func writeSynced(path string, data []byte) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	if _, err = file.Write(data); err == nil {
		err = file.Sync()
	}
	return errors.Join(err, file.Close())
}

func writeError(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w; finished work is kept, so make room and run the same command again", path, err)
}
