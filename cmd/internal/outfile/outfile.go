// Package outfile writes the files that users name. An output replaces only an
// empty file or one of its own type, and never an input.
package outfile

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/rogpeppe/go-internal/robustio"
)

// Type is a kind of output, and the way to recognise one.
type Type struct {
	name string
	is   func(data []byte) bool
}

// The types. A page must be drtsearch's own, as a thesis can be HTML too.
var (
	Page = Type{"a page that drtsearch wrote", func(data []byte) bool {
		return bytes.HasPrefix(data, []byte("<!DOCTYPE html>")) && bytes.Contains(data, []byte("<footer>Written by drtsearch "))
	}}
	DIMACS = Type{"a formula that drtsearch wrote", func(data []byte) bool { return bytes.HasPrefix(data, []byte("c drtsearch: ")) }}
	PNG    = Type{"a PNG image", func(data []byte) bool { return bytes.HasPrefix(data, []byte("\x89PNG\r\n\x1a\n")) }}
	SVG    = Type{"an SVG image", regexp.MustCompile(`(?s)\A\s*(<[?!][^>]*>\s*)*<svg[\s>]`).Match}
)

// endBytes is how much of each end of a file tells its type.
const endBytes = 4096

// File is a path that has been tried. A nil *File is no output.
type File struct {
	path string
	kind Type
}

// Try returns an error now, before the work, if path could not or must not be
// written. It changes nothing. An empty path gives a nil File.
func Try(path string, kind Type, inputs ...fs.FileInfo) (*File, error) {
	if path == "" {
		return nil, nil
	}
	if info, err := os.Stat(path); err == nil && slices.ContainsFunc(inputs, func(input fs.FileInfo) bool { return os.SameFile(input, info) }) {
		return nil, fmt.Errorf("%s is the input: give the output another name", path)
	}
	f := &File{path, kind}
	info, err := f.inspect()
	switch {
	case err != nil:
		return nil, err
	case info != nil && !info.Mode().IsRegular():
		return f, nil
	}
	flags := os.O_WRONLY
	if info == nil {
		flags |= os.O_CREATE
	}
	file, err := os.OpenFile(path, flags, 0o666)
	if err != nil {
		return nil, f.cannotWrite(err)
	}
	if err = file.Close(); info == nil {
		err = errors.Join(err, robustio.RemoveAll(f.target()))
	}
	return f, err
}

// inspect refuses what may not be replaced. The result is nil if there is no such file.
func (f *File) inspect() (fs.FileInfo, error) {
	info, err := os.Stat(f.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, f.cannotWrite(err)
	case info.IsDir():
		return nil, fmt.Errorf("%s is a folder: name a file", f.path)
	case info.Mode()&(fs.ModeCharDevice|fs.ModeNamedPipe|fs.ModeSocket) != 0, info.Mode().IsRegular() && (info.Size() == 0 || isStdout(info)):
		return info, nil
	case info.Mode().IsRegular():
		if ends, err := readEnds(f.path, info.Size()); err != nil || f.kind.is(ends) {
			return info, err
		}
	}
	return nil, fmt.Errorf("%s exists and is not %s: give the output another name, or remove that file", f.path, f.kind.name)
}

func isStdout(info fs.FileInfo) bool {
	stdout, err := os.Stdout.Stat()
	return err == nil && os.SameFile(stdout, info)
}

func readEnds(path string, size int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.MultiReader(io.NewSectionReader(file, 0, endBytes), io.NewSectionReader(file, max(endBytes, size-endBytes), endBytes)))
}

// target follows links, so that a link stays one.
func (f *File) target() string {
	if target, err := filepath.EvalSymlinks(f.path); err == nil {
		return target
	}
	return f.path
}

func (f *File) cannotWrite(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w; name a file in a folder that exists and is writable", f.path, err)
}

// Write stores what draw returns, and for a nil File does not call it. It looks
// at the path again, as the work may have taken days.
func (f *File) Write(draw func() ([]byte, error)) error {
	if f == nil {
		return nil
	}
	data, err := draw()
	if err != nil {
		return err
	}
	info, err := f.inspect()
	switch {
	case err != nil:
		return err
	case info != nil && isStdout(info):
		_, err = os.Stdout.Write(data)
	case info != nil && info.Mode().IsRegular() && info.Size() > 0:
		scratch := filepath.Join(filepath.Dir(f.target()), ".drtsearch-"+rand.Text()+".tmp")
		if err = Replace(f.target(), scratch, data, info.Mode().Perm()); errors.Is(err, fs.ErrPermission) {
			err = os.WriteFile(f.path, data, 0o666) // The file is writable, but its folder is not.
		}
	default:
		if err = os.WriteFile(f.path, data, 0o666); err != nil {
			_ = os.Truncate(f.path, 0) // A torn file would be refused the next time.
		}
	}
	if err != nil {
		return f.cannotWrite(err)
	}
	return nil
}
