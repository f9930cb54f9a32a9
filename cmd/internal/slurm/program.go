package slurm

import (
	"debug/buildinfo"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"

	"github.com/drtsearch/drtsearch/cmd/internal/outfile"
)

// goRunPath matches where `go run` builds a program, and where it caches one.
var goRunPath = regexp.MustCompile(`/go-build\d+/b\d+/exe/[^/]+$|/[0-9a-f]{2}/[0-9a-f]{64}-d/[^/]+$`)

// IsTemporary reports whether Go made the program for one run, and will delete it.
func IsTemporary(program string) bool { return goRunPath.MatchString(filepath.ToSlash(program)) }

// keepProgram copies a temporary program into the folder, and returns where the tasks find it.
func (s Submission) keepProgram() (string, error) {
	if !IsTemporary(s.Program) {
		return s.Program, nil
	}
	data, err := os.ReadFile(s.Program)
	if err != nil {
		return "", err
	}
	kept := filepath.Join(s.Dir, "drtsearch")
	if _, err := os.Lstat(kept); err == nil {
		if info, err := buildinfo.ReadFile(kept); err != nil || path.Base(info.Path) != "drtsearch" {
			return "", fmt.Errorf("%s is in the way of the tasks' copy of this program: move it, or give --out another folder", kept)
		}
	}
	return kept, outfile.Replace(kept, filepath.Join(s.Dir, ".drtsearch.program"), data, 0o777)
}
