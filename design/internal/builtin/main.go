// Command builtin writes the rounds of the built-in Salsa20 and ChaCha from their
// design files, into the file that it is given. Run it in the folder of package design.
package main

import (
	"fmt"
	"go/format"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/drtsearch/drtsearch/design/internal/reader"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/must"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: builtin FILE")
	}
	var text strings.Builder
	text.WriteString("// Code generated from the design files by design/internal/builtin. DO NOT EDIT.\n\npackage spec\n\nfunc init() {\n")
	for _, name := range []string{"salsa20", "chacha"} {
		path := filepath.Join("internal", "examples", name, name+".go")
		fmt.Fprintf(&text, "%sRounds = func() [][]Step { return [][]Step{\n", name)
		for _, round := range must.Get(reader.Read(path, must.Get(os.ReadFile(path)))).Mode.(*spec.Design).Rounds {
			text.WriteString("{\n")
			for _, step := range round {
				fmt.Fprintf(&text, "{%d, %s},\n", step.Target, source(step.Value))
			}
			text.WriteString("},\n")
		}
		text.WriteString("}}\n")
	}
	if err := os.WriteFile(os.Args[1], must.Get(format.Source([]byte(text.String()+"}\n"))), 0o666); err != nil {
		log.Fatal(err)
	}
}

func source(e *spec.Expr) string {
	switch e.Kind {
	case spec.KindVar:
		return fmt.Sprintf("Var(%d)", e.N)
	case spec.KindAdd:
		return source(e.A) + ".Add(" + source(e.B) + ")"
	case spec.KindXor:
		return source(e.A) + ".Xor(" + source(e.B) + ")"
	case spec.KindSite:
		return fmt.Sprintf("%s.Site(%d)", source(e.A), e.N)
	}
	panic("a built-in round has only additions, XORs and sites")
}
