package stsrun

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/drtsearch/drtsearch/internal/parallel"
)

// Source is a stream to test.
type Source struct {
	name   string
	reader io.Reader
	file   *os.File
	infos  []fs.FileInfo
	// size is the number of bytes left in a regular file, and 0 if unknown.
	size    int64
	section *io.SectionReader
	// paths, if set, are files that each hold one sequence.
	paths   []string
	endless bool
	// mayWait is set if a read can take for ever, as from a pipe or a terminal.
	mayWait bool
	// keystream says how a cipher's stream was made. It is empty for a file.
	keystream string
}

// Keystream wraps a cipher's stream. The details are for the report.
func Keystream(stream io.Reader, name, details string) *Source {
	return &Source{name: name, reader: stream, endless: true, keystream: details}
}

// OpenFile opens a file, a named pipe or a device.
func OpenFile(ctx context.Context, path string) (*Source, error) {
	// Opening a named pipe waits for its writer.
	file, err := parallel.Await(ctx, func() (*os.File, error) { return os.Open(path) })
	if err != nil {
		return nil, err
	}
	return fileSource(file, path)
}

// StandardInput is the process's standard input.
func StandardInput() (*Source, error) { return fileSource(os.Stdin, "standard input") }

func fileSource(file *os.File, name string) (*Source, error) {
	s := &Source{name: name, reader: file, file: file}
	info, err := file.Stat()
	if err == nil && info.IsDir() {
		err = fmt.Errorf("%s is a folder: name it alone, or name its files", name)
	}
	if err != nil {
		s.Close()
		return nil, err
	}
	s.infos, s.mayWait = []fs.FileInfo{info}, !info.Mode().IsRegular()
	s.endless = info.Mode()&fs.ModeCharDevice != 0
	if offset, err := file.Seek(0, io.SeekCurrent); err == nil && info.Mode().IsRegular() {
		s.size = max(0, info.Size()-offset)
		s.section = io.NewSectionReader(file, offset, s.size)
	}
	return s, nil
}

// IsDevice reports whether the source is a terminal or another character device.
func (s *Source) IsDevice() bool { return s.file != nil && s.endless }

// Files describes the files that will be read.
func (s *Source) Files() []fs.FileInfo { return s.infos }

// Close releases the file, if there is one.
func (s *Source) Close() {
	if s.file != nil {
		_ = s.file.Close() // It was only read.
	}
}
