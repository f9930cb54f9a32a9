// Package toolchain runs the user's Go toolchain on generated code.
package toolchain

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"

	"github.com/drtsearch/drtsearch/gen"
)

// GoVersion is the oldest Go that compiles generated code.
const GoVersion = "1.22"

// Available reports whether there is a go command on the PATH.
func Available() bool {
	_, err := exec.LookPath("go")
	return err == nil
}

// Env returns the environment for the go command: offline, for this machine, and
// free of the user's workspace and flags. The build cache stays the user's.
func Env() []string {
	return append(os.Environ(),
		"GO111MODULE=on", "GOFLAGS=-buildvcs=false", "GOWORK=off", "GOPROXY=off", "GOTOOLCHAIN=local",
		"GOOS="+runtime.GOOS, "GOARCH="+runtime.GOARCH, "GOPACKAGESDRIVER=off")
}

// TempModule writes files, whose names may have folders, into a new module named
// scratch. The caller removes the folder.
func TempModule(files []gen.File) (dir string, err error) {
	if dir, err = os.MkdirTemp("", "drtsearch-"); err != nil {
		return "", err
	}
	write := func(f gen.File) error {
		path := filepath.Join(dir, f.Name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		return os.WriteFile(path, f.Data, 0o666)
	}
	for _, f := range append([]gen.File{{Name: "go.mod", Data: []byte("module scratch\n\ngo " + GoVersion + "\n")}}, files...) {
		if err := write(f); err != nil {
			return "", errors.Join(err, os.RemoveAll(dir))
		}
	}
	return dir, nil
}
