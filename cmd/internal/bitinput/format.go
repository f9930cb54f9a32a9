package bitinput

import (
	"errors"
	"strings"

	"github.com/drtsearch/drtsearch/internal/names"
)

// Format is how bits are saved. It is a flag value.
type Format uint8

// The formats.
const (
	Auto Format = iota
	Binary
	ASCII
	Hex
)

func (f Format) String() string { return [...]string{"auto", "binary", "ascii", "hex"}[f] }

// Describe names the format in prose.
func (f Format) Describe() string {
	if f == ASCII {
		return "ASCII bits"
	}
	return f.String()
}

// Type names the flag's value in help texts.
func (f *Format) Type() string { return "format" }

// Set reads a format's name.
func (f *Format) Set(name string) error {
	format, ok := map[string]Format{"auto": Auto, "binary": Binary, "ascii": ASCII, "bits": ASCII, "hex": Hex}[strings.ToLower(name)]
	if !ok {
		return errors.New("use auto, binary, ascii or hex" + names.Hint(name, []string{"auto", "binary", "ascii", "hex"}))
	}
	*f = format
	return nil
}

// Order says which bit of a byte comes first. It is a flag value.
type Order uint8

// The orders.
const (
	MSBFirst Order = iota
	LSBFirst
)

func (o Order) String() string { return [...]string{"msb", "lsb"}[o] }

// Describe names the order in prose.
func (o Order) Describe() string { return [...]string{"most", "least"}[o] + " significant bit first" }

// Type names the flag's value in help texts.
func (o *Order) Type() string { return "order" }

// Set reads an order's name.
func (o *Order) Set(name string) error {
	order, ok := map[string]Order{"msb": MSBFirst, "lsb": LSBFirst}[strings.TrimSuffix(strings.ToLower(name), "-first")]
	if !ok {
		return errors.New("use msb or lsb")
	}
	*o = order
	return nil
}
