package outfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/rogpeppe/go-internal/robustio"
)

// Replace writes scratch and renames it to path, which then has either its old
// data or all of the new, whenever the process is stopped.
func Replace(path, scratch string, data []byte, mode fs.FileMode) error {
	err := writeSynced(scratch, data, mode)
	if err == nil {
		// On Windows a scanner or a viewer that has the file open makes a rename fail for a moment.
		err = robustio.Rename(scratch, path)
	}
	if err != nil {
		_ = robustio.RemoveAll(scratch) // Frees space; a leftover is harmless.
		return err
	}
	// Windows and some network file systems cannot sync a folder.
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
	return nil
}

func writeSynced(path string, data []byte, mode fs.FileMode) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, mode)
	if err != nil {
		return err
	}
	if _, err = file.Write(data); err == nil {
		err = file.Sync()
	}
	return errors.Join(err, file.Close())
}
