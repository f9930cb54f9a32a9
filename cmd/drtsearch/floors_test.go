package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/drtsearch/drtsearch/internal/must"
)

// floors lists the folders from the top down. A package belongs to the longest
// that starts its path, and imports only from its own folder and from lower floors.
var floors = [][]string{
	{"cmd/drtsearch", "cmd/internal/tools", "cmd/internal/e2e"},
	{"cmd/internal/report"},
	{"cmd/internal/paper", "cmd/internal/stsrun", "cmd/internal/slurm", "cmd/internal/emit", "cmd/internal/attackrun", "cmd/internal/trailrun"},
	{"cmd/internal"},
	{"search"},
	{"attack", "trail"},
	{"diffusion", "sts"},
	{"design"},
	{"ciphers"},
	{"gen"},
	{"drt"},
	{"internal"},
}

// domainFree packages know of no cipher, search or test.
var domainFree = []string{"cmd/internal/render", "cmd/internal/journal", "cmd/internal/slurm"}

func within(pkg, folder string) bool { return strings.HasPrefix(pkg+"/", folder+"/") }

func floorOf(pkg string) (floor int, folder string) {
	for i, folders := range floors {
		for _, f := range folders {
			if within(pkg, f) && len(f) > len(folder) {
				floor, folder = i, f
			}
		}
	}
	return floor, folder
}

func importFault(pkg, imported string) string {
	from, home := floorOf(pkg)
	to, folder := floorOf(imported)
	switch {
	case home == "" || folder == "":
		return "one of them is on no floor"
	case home != folder && to <= from:
		return "imports run only downward"
	case slices.ContainsFunc(domainFree, func(f string) bool { return within(pkg, f) }) && !within(imported, "cmd") && !within(imported, "internal"):
		return "it must know no domain"
	}
	return ""
}

func TestImportsRunOnlyDownward(t *testing.T) {
	const module = "github.com/drtsearch/drtsearch/"
	root, imports := os.DirFS("../.."), 0
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && (entry.Name() == ".git" || entry.Name() == "testdata") && entry.IsDir() {
			return fs.SkipDir
		}
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, must.Get(fs.ReadFile(root, name)), parser.ImportsOnly)
		for _, spec := range file.Imports {
			if imported, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module); ours {
				imports++
				if fault := importFault(path.Dir(name), imported); fault != "" {
					t.Errorf("%s imports %s: %s", name, imported, fault)
				}
			}
		}
		return err
	})
	if err != nil || imports == 0 {
		t.Errorf("%d imports read: %v", imports, err)
	}
	for _, wrong := range [][2]string{
		{"cmd/internal/stsrun", "cmd/internal/report/stsreport"}, {"internal/cpu", "drt"}, {"sts", "diffusion"}, {"cmd/internal/render", "search"}, {"new", "drt"},
	} {
		if importFault(wrong[0], wrong[1]) == "" {
			t.Errorf("%s may import %s", wrong[0], wrong[1])
		}
	}
}
