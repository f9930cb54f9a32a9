package emit

import (
	"bytes"
	"errors"
	"fmt"
	"go/format"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen"
	"github.com/drtsearch/drtsearch/internal/designtest"
	"github.com/drtsearch/drtsearch/internal/must"
	"github.com/drtsearch/drtsearch/internal/needs"
	"github.com/drtsearch/drtsearch/internal/toolchain"
)

func named(cipher, set, name string) *Package {
	c := must.Get(ciphers.Lookup(cipher))
	return must.Get(New(c, must.Get(c.ParseParams(set)), name, 0))
}

func needGo(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	needs.Program(t, "go")
}

func emptyModule(t *testing.T) *toolchain.Module {
	module := must.Get(toolchain.NewModule(t.Context(), nil))
	t.Cleanup(module.Remove)
	return module
}

func goCommand(module *toolchain.Module, args ...string) (string, error) {
	out, err := needs.Processor{Architecture: runtime.GOARCH}.Go(module.Dir, module.Env, args[0], args[1:]...).CombinedOutput()
	return string(out), err
}

func vetAndTest(t *testing.T, module *toolchain.Module, packages int) {
	needs.EachProcessor(t, func(t *testing.T, p needs.Processor) {
		if out, err := p.Go(module.Dir, module.Env, "vet", "./...").CombinedOutput(); err != nil {
			t.Errorf("go vet: %v\n%s", err, out)
		}
		out, err := p.Go(module.Dir, module.Env, "test", "-vet=off", "-count=1", "./...").CombinedOutput()
		if err != nil || bytes.Count(out, []byte("ok ")) != packages {
			t.Errorf("go test: %v\n%s", err, out)
		}
	})
}

func TestRandomCandidatesPassVetAndTestInAnEmptyModule(t *testing.T) {
	needGo(t)
	const perCipher = 2
	module, random, ops := emptyModule(t), rand.New(rand.NewPCG(3, 4)), drt.All(32)
	for _, c := range ciphers.All() {
		for i := range perCipher {
			p := make(ciphers.Params, len(c.Sites))
			for site := range p {
				p[site] = ops[random.IntN(len(ops))]
			}
			name := fmt.Sprintf("%s_%d", c.Name, i)
			if err := must.Get(New(c, p, name, 0)).Write(filepath.Join(module.Dir, name)); err != nil {
				t.Fatal(err)
			}
		}
	}
	vetAndTest(t, module, perCipher*len(ciphers.All()))
	if out, err := goCommand(module, "build", "-tags=purego", "./salsa20_0", "./rabbit_0"); err != nil {
		t.Errorf("go build without assembly: %v\n%s", err, out)
	}
}

func TestDesignsOfEveryWidthAndKindPassVetAndTest(t *testing.T) {
	needGo(t)
	module, random := emptyModule(t), rand.New(rand.NewPCG(5, 6))
	all := []*ciphers.Cipher{must.Get(design.Example("threefish256")), must.Get(design.Example("speck32"))}
	for n := range 12 {
		all = append(all, must.Get(design.Parse("random.go", []byte(designtest.New(n+n%3/2*16).Source))))
	}
	for _, c := range all {
		p, ops := c.Named()[0].Params, drt.All(c.Width)
		for site := 0; site < len(p); site += 2 {
			p[site] = ops[random.IntN(len(ops))]
		}
		if err := must.Get(New(c, p, c.Name, 0)).Write(filepath.Join(module.Dir, c.Name)); err != nil {
			t.Fatal(err)
		}
	}
	vetAndTest(t, module, len(all))
}

func TestKnownAnswersCatchAWrongKernel(t *testing.T) {
	needGo(t)
	module, p := emptyModule(t), named("salsa20", "paper", "broken")
	p.Files[0].Data = bytes.Replace(p.Files[0].Data, []byte(", 4, 4)"), []byte(", 3, 5)"), 1)
	if err := p.Write(module.Dir); err != nil {
		t.Fatal(err)
	}
	if out, err := goCommand(module, "test", "-vet=off"); err == nil || !strings.Contains(out, "back end 0, answer 0") {
		t.Errorf("go test: %v\n%s", err, out)
	}
}

func TestCheck(t *testing.T) {
	needGo(t)
	p := named("rabbit", "paper", "checked")
	if err := p.Check(t.Context()); err != nil {
		t.Error(err)
	}
	p.Files = append(p.Files, gen.File{Name: "wrong.go", Data: []byte("package checked\nvar _ int = Params\n")})
	if err := p.Check(t.Context()); err == nil || errors.Is(err, ErrUnchecked) {
		t.Errorf("with a type error: %v", err)
	}
	t.Setenv("PATH", t.TempDir())
	if err := p.Check(t.Context()); !errors.Is(err, ErrUnchecked) {
		t.Errorf("without a toolchain: %v", err)
	}
}

func TestFilesAreFormattedAndRepeatable(t *testing.T) {
	for _, c := range ciphers.All() {
		again := named(c.Name, "original", "p")
		for i, f := range named(c.Name, "original", "p").Files {
			if !bytes.Equal(f.Data, again.Files[i].Data) {
				t.Errorf("%s of %s differs between runs", f.Name, c.Name)
			}
			if filepath.Ext(f.Name) == ".go" && !bytes.Equal(must.Get(format.Source(f.Data)), f.Data) {
				t.Errorf("%s of %s is not formatted", f.Name, c.Name)
			}
		}
	}
}

func TestPackageNames(t *testing.T) {
	for _, name := range []string{"", "2fast", "my-cipher", "a b", "func", "_", "main", "x_test", "x\n//go:generate y", "../x"} {
		if ValidateName(name) == nil {
			t.Errorf("%q was accepted", name)
		}
	}
	for _, name := range []string{"salsa20", "my_cipher", "χ"} {
		if err := ValidateName(name); err != nil {
			t.Error(err)
		}
	}
}

func contents(dir string) (files []string) {
	for _, entry := range must.Get(os.ReadDir(dir)) {
		data, _ := os.ReadFile(filepath.Join(dir, entry.Name()))
		files = append(files, entry.Name(), string(data))
	}
	return files
}

func TestWriteReplacesOnlyItsOwnFiles(t *testing.T) {
	first, second := named("salsa20", "paper", "p"), named("hc128", "paper", "p")
	rewrite := func(name string, change func(old string) string) func(dir string) error {
		return func(dir string) error {
			old, _ := os.ReadFile(filepath.Join(dir, name))
			return os.WriteFile(filepath.Join(dir, name), []byte(change(string(old))), 0o666)
		}
	}
	put := func(name, text string) func(string) error { return rewrite(name, func(string) string { return text }) }
	for name, c := range map[string]struct {
		prepare func(dir string) error
		refused bool
	}{
		"another file of the package": {put("extra_test.go", "package p_test\n"), false},
		"CRLF":                        {rewrite("words.go", func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") }), false},
		"edited":                      {rewrite("stream.go", func(s string) string { return s + "// mine\n" }), true},
		"someone else's":              {put("stream.go", "package p\n"), true},
		"empty":                       {put("stream.go", ""), true},
		"another package":             {put("main.go", "package main\n"), true},
		"a folder": {func(dir string) error {
			return errors.Join(os.Remove(filepath.Join(dir, "stream.go")), os.Mkdir(filepath.Join(dir, "stream.go"), 0o777))
		}, true},
	} {
		dir := t.TempDir()
		if err := errors.Join(first.Write(dir), c.prepare(dir)); err != nil {
			t.Fatal(err)
		}
		before := contents(dir)
		err := second.Write(dir)
		if unchanged := slices.Equal(before, contents(dir)); (err != nil) != c.refused || unchanged != c.refused {
			t.Errorf("%s: error %v, and unchanged is %v", name, err, unchanged)
		}
		if len(contents(dir)) != len(before) {
			t.Errorf("%s: a stray file was left", name)
		}
	}
}
