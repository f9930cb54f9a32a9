// Package needs lets a test depend on something that not every machine has. The
// test is skipped without it, except under CI=true, where it fails: a check that
// silently stopped running would be worse than none.
package needs

import (
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// Program returns the path of the first of the names that is on the PATH.
func Program(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	Missing(t, strings.Join(names, " or ")+" on the PATH")
	return ""
}

// Missing ends a test that cannot run without what.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("needs %s, which CI must provide", what)
	}
	t.Skipf("needs %s", what)
}

// Processor is a kind on which the go command can run what it builds.
type Processor struct {
	Architecture string
	emulator     string
}

// EachProcessor runs a test for this machine and, unless that is one, for an emulated arm64.
func EachProcessor(t *testing.T, test func(*testing.T, Processor)) {
	t.Run(runtime.GOARCH, func(t *testing.T) { test(t, Processor{Architecture: runtime.GOARCH}) })
	if runtime.GOARCH != "arm64" {
		t.Run("arm64", func(t *testing.T) { test(t, Processor{"arm64", Program(t, "qemu-aarch64")}) })
	}
}

// Go prepares the go command in a folder. With -trimpath it finds the standard library that CI has compiled.
func (p Processor) Go(dir string, env []string, verb string, args ...string) *exec.Cmd {
	flags := []string{verb, "-trimpath"}
	if p.emulator != "" && (verb == "run" || verb == "test") {
		flags = append(flags, "-exec", p.emulator)
	}
	cmd := exec.Command("go", append(flags, args...)...)
	cmd.Dir, cmd.Env = dir, append(slices.Clone(env), "GOARCH="+p.Architecture)
	return cmd
}
