// Package design reads a cipher from a short Go file, and has some well-known ones as examples.
//
// A design has a Round function on an array of words, and may have Rounds, Init
// and Output; docs/designs.md defines them. Every rotation in it is a site that a
// search may replace. The file is never compiled or run.
package design

import (
	"embed"
	"io"
	"os"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/design/internal/reader"
	"github.com/drtsearch/drtsearch/internal/must"
	"github.com/drtsearch/drtsearch/internal/names"
)

//go:generate go run ./internal/builtin ../gen/spec/rounds.go

// Parse reads a design. name stands for its file in errors, which give a line, a column and the fix.
func Parse(name string, source []byte) (*ciphers.Cipher, error) {
	description, err := reader.Read(name, source)
	if err != nil {
		return nil, err
	}
	return ciphers.FromDesign(description), nil
}

// Load reads a design from a file.
func Load(path string) (*ciphers.Cipher, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	source, err := io.ReadAll(io.LimitReader(file, reader.MaxBytes+1))
	if err != nil {
		return nil, err
	}
	return Parse(path, source)
}

//go:embed internal/examples/*/*.go
var examples embed.FS

const examplesFolder = "internal/examples"

// Examples lists the names of the examples.
func Examples() (all []string) {
	for _, entry := range must.Get(examples.ReadDir(examplesFolder)) {
		all = append(all, entry.Name())
	}
	return all
}

// Example returns an example by name. Case and hyphens do not matter.
func Example(name string) (*ciphers.Cipher, error) {
	name, err := names.Find("example", name, Examples(), func(name string) string { return name })
	if err != nil {
		return nil, err
	}
	return Parse(name+".go", must.Get(examples.ReadFile(examplesFolder+"/"+name+"/"+name+".go")))
}

// Restore returns the cipher that stored settings name: the design with this text, or without one the built-in cipher.
func Restore(name, source string) (*ciphers.Cipher, error) {
	if source != "" {
		return Parse(name+".go", []byte(source))
	}
	return ciphers.Lookup(name)
}

// Source returns the text that Restore needs: that of a design, and none for a built-in cipher.
func Source(cipher *ciphers.Cipher) string {
	if d := cipher.Design(); d != nil {
		return d.Source
	}
	return ""
}
