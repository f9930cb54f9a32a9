// Command generate writes package generated into the folder it is given.
package main

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"

	"github.com/drtsearch/drtsearch/gen"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: generate DIR")
	}
	files, err := generate()
	if err == nil {
		err = replace(os.Args[1], files)
	}
	if err != nil {
		log.Fatal(err)
	}
}

// replace writes files, and removes the generated files that are no longer among them.
func replace(dir string, files []gen.File) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if slices.ContainsFunc(files, func(f gen.File) bool { return f.Name == entry.Name() }) {
			continue
		}
		path := filepath.Join(dir, entry.Name())
		if old, err := os.ReadFile(path); err == nil && bytes.HasPrefix(old, []byte(gen.Header)) {
			if err := os.Remove(path); err != nil {
				return fmt.Errorf("removing a stale file: %w", err)
			}
		}
	}
	for _, f := range files {
		if err := os.WriteFile(filepath.Join(dir, f.Name), f.Data, 0o666); err != nil {
			return err
		}
	}
	return nil
}
