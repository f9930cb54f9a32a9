//go:build linux

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/internal/cpu"
)

// designs runs the default search of Salsa20 as built in and from a file, with no Go toolchain to compile either.
func (b bench) designs() (render.Document, error) {
	salsa20, err := design.Example("salsa20")
	if err != nil {
		return nil, err
	}
	file := filepath.Join(b.scratch, "mine.go")
	if err := os.WriteFile(file, []byte(salsa20.Design().Source), 0o666); err != nil {
		return nil, err
	}
	var winners [2]json.RawMessage
	search := func(i int, args ...string) trial {
		return func() (float64, error) {
			var out strings.Builder
			cmd := b.drtsearch(cpu.Active(), 2, append(args, "--format", "json")...)
			cmd.Env, cmd.Stdout = append(cmd.Env, "PATH="+b.scratch), &out
			took, err := timed(cmd)
			if err != nil {
				return 0, err
			}
			var result struct{ Recommended json.RawMessage }
			err = json.Unmarshal([]byte(out.String()), &result)
			winners[i] = result.Recommended
			return 1 / took.seconds, err
		}
	}
	rates, err := best(1, search(0, "--cipher", "salsa20"), search(1, "--design", file))
	if err != nil {
		return nil, err
	}
	if !slices.Equal(winners[0], winners[1]) {
		return nil, fmt.Errorf("the file gives other winners than the built-in cipher:\n%s\n%s", winners[1], winners[0])
	}
	table := render.Table{Columns: render.Right("built in, s", "from a file, s")}
	table.Add(fmt.Sprintf("%.1f", 1/rates[0]), fmt.Sprintf("%.1f", 1/rates[1]))
	return b.withMachine(table)
}

// examples runs the default search of each example that is not also built in.
func (b bench) examples() (render.Document, error) {
	var lines []string
	for _, name := range design.Examples() {
		if _, err := ciphers.Lookup(name); err != nil {
			lines = append(lines, "--design "+name)
		}
	}
	return b.timeEach(lines)
}

// withMachine is for a section that is long enough to be measured apart from the others.
func (b bench) withMachine(table render.Table) (render.Document, error) {
	machine, err := b.machine()
	return append(render.Document{table}, machine...), err
}
