// Package toolchain runs the user's Go toolchain on generated code, free of the user's settings.
package toolchain

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"go/version"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/robustio"
)

// GoVersion is the oldest Go that compiles generated code.
const GoVersion = "1.22"

// Module is a temporary module named scratch.
type Module struct {
	Dir string
	// Env is for the go command: offline, and for the plainest processor of this machine's kind.
	Env []string
}

// NewModule checks the toolchain, and writes files, whose names may have folders.
// The caller removes the module.
func NewModule(ctx context.Context, files map[string][]byte) (*Module, error) {
	if _, err := exec.LookPath("go"); err != nil {
		return nil, errors.New("there is no Go toolchain on the PATH")
	}
	dir, err := os.MkdirTemp("", "drtsearch-")
	if err != nil {
		return nil, fmt.Errorf("%w; set TMPDIR to a writable folder", err)
	}
	m := &Module{Dir: dir}
	if err := m.fill(ctx, files); err != nil {
		m.Remove()
		return nil, err
	}
	return m, nil
}

func (m *Module) fill(ctx context.Context, files map[string][]byte) (err error) {
	// The go command runs elsewhere than we do, so a relative TMPDIR would mislead it.
	if m.Dir, err = filepath.Abs(m.Dir); err != nil {
		return err
	}
	// With its work folder inside ours, an interrupted build leaves nothing behind.
	work := filepath.Join(m.Dir, "_work")
	if err := os.Mkdir(work, 0o777); err != nil {
		return err
	}
	cache, err := m.inspect(ctx)
	if err != nil {
		return err
	}
	// Dropping every GO variable, and the file of `go env -w`, also covers those that later releases add.
	m.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool {
		setting = strings.ToUpper(setting)
		return strings.HasPrefix(setting, "GO") && !strings.HasPrefix(setting, "GOROOT=")
	})
	m.Env = append(m.Env, "GOENV=off", "GOFLAGS=-buildvcs=false", "GOWORK=off", "GOPROXY=off", "GOTOOLCHAIN=local", "CGO_ENABLED=0",
		"GOOS="+runtime.GOOS, "GOARCH="+runtime.GOARCH, "GOAMD64=v1", "GOPACKAGESDRIVER=off",
		"GOCACHE="+cache, "GOPATH="+work, "GOTMPDIR="+work, "TMPDIR="+work)

	all := map[string][]byte{"go.mod": []byte("module scratch\n\ngo " + GoVersion + "\n")}
	maps.Copy(all, files)
	for name, data := range all {
		path := filepath.Join(m.Dir, name)
		if err := cmp.Or(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, data, 0o666)); err != nil {
			return err
		}
	}
	return nil
}

var releaseName = regexp.MustCompile(`go1\.\d+`)

// inspect refuses a toolchain that is too old. It returns the user's build cache, or else a new one.
func (m *Module) inspect(ctx context.Context) (cache string, err error) {
	cmd := exec.CommandContext(ctx, "go", "env", "GOVERSION", "GOCACHE")
	cmd.Dir = m.Dir
	cmd.Env = append(os.Environ(), "GOTOOLCHAIN=local", "GOWORK=off", "GOFLAGS=-mod=mod", "GOEXPERIMENT=none", "GOAMD64=v1",
		"GOTMPDIR="+m.Dir, "TMPDIR="+filepath.Dir(m.Dir))
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		err = fmt.Errorf("%w: %.300s", err, bytes.TrimSpace(exit.Stderr))
	}
	if err != nil {
		return "", cmp.Or(ctx.Err(), fmt.Errorf("the go command on the PATH does not work: %w", err))
	}
	release, cache, _ := strings.Cut(string(out), "\n")
	if version.Compare(releaseName.FindString(release), "go"+GoVersion) < 0 {
		return "", fmt.Errorf("the Go toolchain on the PATH is %.40s: put Go %s or later there", cmp.Or(strings.TrimSpace(release), "too old"), GoVersion)
	}
	if cache = strings.TrimSpace(cache); !filepath.IsAbs(cache) {
		cache = filepath.Join(m.Dir, "_cache")
	}
	return cache, nil
}

// Remove deletes the module. A leftover temporary folder is not worth failing for.
func (m *Module) Remove() { _ = robustio.RemoveAll(m.Dir) }
