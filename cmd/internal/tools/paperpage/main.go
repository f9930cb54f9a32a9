// Command paperpage writes docs/paper.md and its figure from the stored result of a
// full run. Run it from the module's root. Given the results.json of a new run,
// it stores that one instead.
package main

import (
	"context"
	"errors"
	"log"
	"os"
	"path/filepath"
)

const (
	docsFolder  = "docs"
	pageName    = "paper.md"
	figureName  = "figure1.svg"
	resultsName = "paper-results.json"
)

func main() {
	log.SetFlags(0)
	if err := run(os.Args[1:]); err != nil {
		log.Fatal("paperpage: ", err)
	}
}

func run(args []string) error {
	source := filepath.Join(docsFolder, resultsName)
	if len(args) > 1 {
		return errors.New("give at most one argument, the results.json of a full run")
	} else if len(args) == 1 {
		source = args[0]
	}
	data, err := os.ReadFile(source)
	if err != nil {
		return err
	}
	files, err := build(context.Background(), data)
	if err != nil {
		return err
	}
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(docsFolder, name), content, 0o666); err != nil {
			return err
		}
	}
	return nil
}
