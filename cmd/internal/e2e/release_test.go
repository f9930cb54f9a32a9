//go:build linux && amd64 && release

package e2e

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/needs"
)

const module = "github.com/drtsearch/drtsearch"

func inDir(dir string, program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Dir = dir
	return cmd
}

// A platform takes a minute or more to compile.
var platforms = flag.String("platforms", "linux/amd64 linux/arm64 windows/amd64", "archives to build, both Linux ones included")

func TestReleaseArchives(t *testing.T) {
	dist := t.TempDir()
	output(t, inDir(repository, "make", "dist", "DIST="+dist, "VERSION=v0.0.1-test", "PLATFORMS="+*platforms))
	verified := output(t, inDir(dist, "sha256sum", "--check", "SHA256SUMS"))
	name := func(platform string) string { return "drtsearch_v0.0.1-test_" + strings.ReplaceAll(platform, "/", "_") }
	program := func(platform string) string { return filepath.Join(dist, name(platform), "drtsearch") }

	for _, platform := range strings.Fields(*platforms) {
		system, arch, _ := strings.Cut(platform, "/")
		unpack, suffix := inDir(dist, "tar", "-xzf", name(platform)+".tar.gz"), ""
		if system == "windows" {
			unpack, suffix = inDir(dist, "unzip", "-q", name(platform)+".zip"), ".exe"
		}
		contains(t, verified, unpack.Args[2]+": OK")
		output(t, unpack)
		contains(t, output(t, exec.Command("go", "version", "-m", program(platform)+suffix)), "GOOS="+system, "GOARCH="+arch)
	}

	t.Run("unpacked", func(t *testing.T) { checkInstalled(t, program("linux/amd64"), "v0.0.1-test") })
	t.Run("no AVX", func(t *testing.T) {
		checkEmulated(t, "generic", needs.Program(t, "qemu-x86_64"), "-cpu", "qemu64", program("linux/amd64"))
	})
	t.Run("no AVX-512", func(t *testing.T) {
		checkEmulated(t, "avx2", needs.Program(t, "qemu-x86_64"), "-cpu", "Haswell", program("linux/amd64"))
	})
	t.Run("arm64", func(t *testing.T) {
		checkEmulated(t, "neon", needs.Program(t, "qemu-aarch64"), program("linux/arm64"))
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

// checkInstalled runs a search and emit from an empty folder.
func checkInstalled(t *testing.T, program, version string) {
	dir := t.TempDir()
	contains(t, output(t, inDir(dir, program, "version")), version)
	contains(t, output(t, inDir(dir, program, "--cipher", "salsa20", "--islands", "1", "--generations", "2", "--finalists", "1",
		"--samples", "4096", "--checks=false", "--out", "run", "--format", "json")), `"recommended"`, `"params"`)
	output(t, inDir(dir, program, "emit", "--cipher", "salsa20", "--params", "4:4,r9,3:5,2:6", "--out", "variant"))
	output(t, inDir(dir, "go", "mod", "init", "example.org/user"))
	contains(t, output(t, inDir(dir, "go", "test", "./variant")), "ok ")
}

// checkEmulated requires the results of this processor: p-values to twelve digits, and all else to the byte.
func checkEmulated(t *testing.T, backEnd string, emulated ...string) {
	under := func(args ...string) *exec.Cmd { return exec.Command(emulated[0], slices.Concat(emulated[1:], args)...) }
	contains(t, output(t, under("version", "--format", "json")), fmt.Sprintf(`"back_end": %q`, backEnd))

	// Go's math functions differ between processors in the last bits, which JSON would show.
	sts := strings.Fields("sts --cipher salsa20 --params paper --sequences 2 --pvalues --format json")
	got, want := pValues(t, under(sts...)), pValues(t, drtsearch(t, sts...))
	if len(want) != 2*188 || !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("the p-values are\n%v\nand on this processor\n%v", got, want)
	}

	var lines []string
	if backEnd == "neon" { // Emulation is slow, and the search's own tests cover the other back ends.
		lines = append(lines, "search --design speck32 --islands 1 --population 4 --generations 2 --control=false --format json"+
			small+" --samples 1024 --finalists 1", "attack --design speck32 --rounds 4 --samples 4096 --format json")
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

// pValues returns the p-values that an sts command prints, with 0 where a test does not apply.
func pValues(t *testing.T, cmd *exec.Cmd) (all []float64) {
	var result struct {
		Items []struct {
			PValues []float64 `json:"p_values"`
		} `json:"items"`
	}
	check(t, json.Unmarshal([]byte(output(t, cmd)), &result))
	for _, item := range result.Items {
		all = append(all, item.PValues...)
	}
	return all
}
