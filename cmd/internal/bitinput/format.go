package bitinput

import (
	"errors"
	"slices"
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
	Decimal
	Base64
)

var formatNames = []string{Auto: "auto", Binary: "binary", ASCII: "ascii", Hex: "hex", Decimal: "decimal", Base64: "base64"}

func (f Format) String() string { return formatNames[f] }

// Type names the flag's value in help texts.
func (f *Format) Type() string { return "format" }

// Set reads a format's name.
func (f *Format) Set(name string) error {
	if strings.EqualFold(name, "bits") {
		name = "ascii"
	}
	i := slices.Index(formatNames, strings.ToLower(name))
	if i < 0 {
		return errors.New("use " + names.Either(formatNames) + names.Hint(name, formatNames))
	}
	*f = Format(i)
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
