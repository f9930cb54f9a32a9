//go:build linux && amd64 && release

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/needs"
)

const module = "github.com/drtsearch/drtsearch"

func inDir(dir string, program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Dir = dir
	return cmd
}

func TestReleaseArchives(t *testing.T) {
	dist := t.TempDir()
	output(t, inDir(repository, "make", "dist", "DIST="+dist, "VERSION=v0.0.1-test"))
	verified := output(t, inDir(dist, "sha256sum", "--check", "SHA256SUMS"))
	name := func(platform string) string { return "drtsearch_v0.0.1-test_" + strings.ReplaceAll(platform, "/", "_") }
	program := func(platform string) string { return filepath.Join(dist, name(platform), "drtsearch") }

	for _, system := range []string{"linux", "darwin", "windows"} {
		for _, arch := range []string{"amd64", "arm64"} {
			platform := system + "/" + arch
			unpack, suffix := inDir(dist, "tar", "-xzf", name(platform)+".tar.gz"), ""
			if system == "windows" {
				unpack, suffix = inDir(dist, "unzip", "-q", name(platform)+".zip"), ".exe"
			}
			contains(t, verified, unpack.Args[2]+": OK")
			output(t, unpack)
			contains(t, output(t, exec.Command("go", "version", "-m", program(platform)+suffix)), "GOOS="+system, "GOARCH="+arch)
		}
	}

	t.Run("unpacked", func(t *testing.T) { checkInstalled(t, program("linux/amd64"), "v0.0.1-test") })
	t.Run("no AVX", func(t *testing.T) {
		checkEmulated(t, "generic", needs.Program(t, "qemu-x86_64"), "-cpu", "qemu64", program("linux/amd64"))
	})
	t.Run("no AVX-512", func(t *testing.T) {
		checkEmulated(t, "avx2", needs.Program(t, "qemu-x86_64"), "-cpu", "Haswell", program("linux/amd64"))
	})
	t.Run("arm64", func(t *testing.T) {
		checkEmulated(t, "generic", needs.Program(t, "qemu-aarch64"), program("linux/arm64"))
	})
}

// TestReleaseGoInstall installs the last commit as a user would, with git sent
// to a local copy and the dependencies taken from the module cache.
func TestReleaseGoInstall(t *testing.T) {
	dir := t.TempDir()
	origin := filepath.Join(dir, "origin.git")
	output(t, exec.Command("git", "clone", "--quiet", "--bare", repository, origin))
	output(t, inDir(origin, "git", "tag", "v0.0.2-test", "HEAD"))

	cache := strings.TrimSpace(output(t, exec.Command("go", "env", "GOMODCACHE")))
	install := inDir(dir, "go", "install", "-trimpath", module+"/cmd/drtsearch@v0.0.2-test")
	install.Env = append(os.Environ(),
		"GOBIN="+dir, "CGO_ENABLED=0", "GOFLAGS=-modcacherw", "GOMODCACHE="+filepath.Join(dir, "modules"),
		"GOPROXY=file://"+cache+"/cache/download", "GOPRIVATE="+module, "GONOPROXY="+module, "GOSUMDB=off",
		"GIT_ALLOW_PROTOCOL=file", "GIT_CONFIG_COUNT=1",
		"GIT_CONFIG_KEY_0=url.file://"+origin+".insteadOf", "GIT_CONFIG_VALUE_0=https://"+module)
	output(t, install)
	checkInstalled(t, filepath.Join(dir, "drtsearch"), "v0.0.2-test")
}

// checkInstalled runs the main job and emit from an empty folder.
func checkInstalled(t *testing.T, program, version string) {
	dir := t.TempDir()
	contains(t, output(t, inDir(dir, program, "version")), version)
	contains(t, output(t, inDir(dir, program, "--cipher", "salsa20", "--islands", "1", "--generations", "2", "--finalists", "1",
		"--samples", "4096", "--checks=false", "--out", "run", "--format", "json")), `"recommended"`, `"params"`)
	output(t, inDir(dir, program, "emit", "--cipher", "salsa20", "--params", "4:4,r9,3:5,2:6", "--out", "variant"))
	output(t, inDir(dir, "go", "mod", "init", "example.org/user"))
	contains(t, output(t, inDir(dir, "go", "test", "./variant")), "ok ")
}

// checkEmulated requires the same output, to the last digit, as on this processor.
func checkEmulated(t *testing.T, backEnd string, emulated ...string) {
	under := func(args ...string) *exec.Cmd { return exec.Command(emulated[0], slices.Concat(emulated[1:], args)...) }
	contains(t, output(t, under("version", "--format", "json")), fmt.Sprintf(`"back_end": %q`, backEnd))

	lines := []string{
		"sts --cipher salsa20 --params paper --sequences 2 --pvalues --format json",
		"search --cipher salsa20 --islands 1 --population 4 --generations 2 --control=false --format json" + small,
	}
	for _, c := range ciphers.All() {
		// Named sets have kernels of their own, and any other runs on the parametric ones.
		unnamed := strings.Repeat("3:5,", len(c.Sites)-1) + "r9"
		lines = append(lines, fmt.Sprintf("eval --cipher %s --params %s --rounds 2 --samples 1024 --format json", c.Name, unnamed))
		sets := []string{unnamed}
		for _, set := range c.Named() {
			sets = append(sets, set.Name)
		}
		for _, set := range sets {
			lines = append(lines, fmt.Sprintf("keystream --cipher %s --params %s --bytes 10000 --key %s --iv %s",
				c.Name, set, strings.Repeat("5a", c.KeySizes[0]), strings.Repeat("c3", slices.Max(c.IVSizes))))
		}
	}
	for _, line := range lines {
		args := strings.Fields(line)
		sameText(t, line, output(t, under(args...)), output(t, drtsearch(t, args...)))
	}
}
