package stsrun

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput"
	"github.com/drtsearch/drtsearch/sts"
)

// Open opens one file, or else a folder or several files, of which each file is one sequence.
func Open(ctx context.Context, paths []string) (*Source, error) {
	s := &Source{name: fmt.Sprint(len(paths), " files"), paths: paths}
	if len(paths) == 1 {
		if info, err := os.Stat(paths[0]); err != nil || !info.IsDir() {
			return OpenFile(ctx, paths[0])
		}
		var err error
		if s.paths, err = filesIn(paths[0]); err != nil {
			return nil, err
		}
		s.name = paths[0]
	}
	for _, path := range s.paths {
		info, err := os.Stat(path)
		if err != nil {
			return nil, err
		}
		if info.IsDir() {
			return nil, fmt.Errorf("%s is a folder: name one folder that has only files, or name the files", path)
		}
		s.infos = append(s.infos, info)
	}
	return s, nil
}

var digitRun = regexp.MustCompile(`\d+`)

// filesIn leaves out hidden files, and puts seq2 before seq10.
func filesIn(folder string) (paths []string, _ error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	keys := map[string]string{}
	for _, entry := range entries {
		if path := filepath.Join(folder, entry.Name()); !strings.HasPrefix(entry.Name(), ".") {
			paths, keys[path] = append(paths, path), digitRun.ReplaceAllStringFunc(entry.Name(), func(digits string) string { return fmt.Sprintf("%020s", digits) })
		}
	}
	if paths == nil {
		return nil, fmt.Errorf("%s is a folder with no files", folder)
	}
	slices.SortStableFunc(paths, func(a, b string) int { return strings.Compare(keys[a], keys[b]) })
	return paths, nil
}

func (r *run) closeFile() {
	if r.file != nil {
		r.file.Close()
	}
}

func (r *run) readFile(ctx context.Context, path string) (in *bitinput.Reader, how string, err error) {
	r.closeFile()
	if r.file, err = OpenFile(ctx, path); err != nil {
		return nil, "", err
	}
	if in, how, err = r.read(ctx, r.file, int64(r.Length)); err != nil {
		return nil, "", fmt.Errorf("%s: %w", path, err)
	}
	return in, how, nil
}

// openFiles looks at every file first, so that a bad one is refused before any testing.
func (r *run) openFiles(ctx context.Context) error {
	paths := r.source.paths
	if r.Sequences > len(paths) {
		return fmt.Errorf("each file is one sequence, so there are only %d: lower --sequences, or leave it out", len(paths))
	}
	paths = paths[:cmp.Or(r.Sequences, len(paths))]
	var ways []string
	var sizes []int64
	for i, path := range paths {
		if !r.source.infos[i].Mode().IsRegular() {
			return fmt.Errorf("%s can be read only once: save it as a file, or test it alone", path)
		}
		in, how, err := r.readFile(ctx, path)
		if err != nil {
			return err
		}
		size := 8 * r.file.size
		if !in.IsRaw {
			if size, err = in.Count(int64(cmp.Or(r.Length, sts.MaxLength)) + 1); err != nil {
				return fmt.Errorf("%s: %w", path, err)
			}
		}
		if sizes = append(sizes, size); !slices.Contains(ways, how) {
			ways = append(ways, how)
		}
		const mostWarnings = 10
		for _, note := range in.Notes {
			if known := r.result.Warnings; len(known) < mostWarnings && !slices.ContainsFunc(known, func(k string) bool { return strings.HasSuffix(k, note) }) {
				r.result.Warnings = append(known, "First in "+path+": "+note)
			}
		}
	}
	if err := r.chooseLength(paths, sizes); err != nil {
		return err
	}
	r.Sequences, r.result.Input = len(paths), "one sequence a file, "+strings.Join(ways[:min(len(ways), 4)], "; or ")
	r.in.Reader = bitinput.Join(int64(r.Length), func() (in *bitinput.Reader, path string, err error) {
		if len(paths) > 0 {
			path, paths = paths[0], paths[1:]
			in, _, err = r.readFile(ctx, path)
		}
		return in, path, err
	})
	return nil
}

func (r *run) chooseLength(paths []string, sizes []int64) error {
	least, most := slices.Min(sizes), slices.Max(sizes)
	shortest := paths[slices.Index(sizes, least)]
	switch {
	case least == 0:
		return fmt.Errorf("%s holds no bits: leave it out", shortest)
	case least < int64(r.Length):
		return fmt.Errorf("%s has %d bits, and a sequence has %d: lower --length, or leave the file out", shortest, least, r.Length)
	case r.Length == 0 && least > sts.MaxLength:
		return errors.New("each file is one sequence, and these are over the longest: give --length, or join them into one file")
	case r.Length == 0 && 2*least < most:
		return fmt.Errorf("each file is one sequence, but %s has only %d bits, and another %d: leave it out, or give --length", shortest, least, most)
	case r.Length == 0:
		r.Length = int(least)
	}
	if most > int64(r.Length) {
		r.assume("Only the first %d bits of each file are tested (--length); to test all, join the files into one.", r.Length)
	}
	return nil
}
