package emit

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/robustio"

	"github.com/drtsearch/drtsearch/gen"
)

// maxFileSize is far more than any emitted file has.
const maxFileSize = 64 << 20

// seal puts a checksum of a generated file on its second line, so that a later
// run can tell its own files from edited ones.
func seal(data []byte) []byte {
	body := bytes.TrimPrefix(data, []byte(gen.Header))
	sum := sha256.Sum256(body)
	return fmt.Appendf(nil, "%s// Checksum of what follows: %x\n%s", gen.Header, sum[:8], body)
}

// sealed reports whether data is as seal left it, but for the line endings that git may change.
func sealed(data []byte) bool {
	data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
	lines := bytes.SplitN(data, []byte("\n"), 3)
	return len(lines) == 3 && bytes.Equal(data, seal(lines[2]))
}

// Write puts the package in dir, which it creates if need be. It replaces only
// files that are exactly as an earlier run wrote them, and if any other is in the
// way it writes nothing.
func (p *Package) Write(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	for _, f := range p.Files {
		if err := replaceable(filepath.Join(dir, f.Name)); err != nil {
			return err
		}
	}
	if err := p.fitsAmong(dir); err != nil {
		return err
	}
	// Staging keeps a full disk from leaving a torn file, which the next run would refuse.
	stage, err := os.MkdirTemp(dir, ".emit-")
	if err != nil {
		return err
	}
	defer func() { _ = robustio.RemoveAll(stage) }()
	return p.install(stage, dir)
}

func (p *Package) install(stage, dir string) error {
	for _, f := range p.Files {
		if err := os.WriteFile(filepath.Join(stage, f.Name), f.Data, 0o666); err != nil {
			return err
		}
	}
	for _, f := range p.Files {
		if err := robustio.Rename(filepath.Join(stage, f.Name), filepath.Join(dir, f.Name)); err != nil {
			return err
		}
	}
	return nil
}

func replaceable(path string) error {
	info, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	if info.Mode().IsRegular() && info.Size() <= maxFileSize {
		if data, err := os.ReadFile(path); err != nil || sealed(data) {
			return err
		}
	}
	return fmt.Errorf("%s was not written by drtsearch emit, or was changed since: move it, or choose another folder", path)
}

// fitsAmong refuses a folder whose other Go files belong to another package, since both would then stop compiling.
func (p *Package) fitsAmong(dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		name := entry.Name()
		ours := slices.ContainsFunc(p.Files, func(f gen.File) bool { return f.Name == name })
		if ours || !entry.Type().IsRegular() || filepath.Ext(name) != ".go" || name[0] == '.' || name[0] == '_' {
			continue
		}
		path := filepath.Join(dir, name)
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.PackageClauseOnly)
		if err == nil && strings.TrimSuffix(file.Name.Name, "_test") != p.Name {
			return fmt.Errorf("%s is in package %s, not %s: choose another folder or package name", path, file.Name.Name, p.Name)
		}
	}
	return nil
}
