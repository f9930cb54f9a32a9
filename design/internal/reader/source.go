// Package reader turns a design file into a description. It parses and
// type-checks the file, and then evaluates it with the state's words left
// unknown. Nothing in the file is compiled or run.
package reader

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// The limits of a design.
const (
	MaxBytes  = 256 << 10
	MaxWords  = 256 // in the state, and in the inputs
	MaxSites  = 256
	MaxRounds = 1000
	// MaxOperations bounds the operations on words, over all rounds that differ.
	MaxOperations = 50_000
	// MaxCells bounds the bits that the attacker chooses times the bits that are measured.
	MaxCells = 1 << 22

	maxSteps = 1_000_000 // statements and expressions evaluated, and elements copied
	maxDepth = 100       // of calls
)

// Error is a fault in a design, with its place and its fix.
type Error struct {
	Position token.Position
	Message  string
}

func (e *Error) Error() string { return e.Position.String() + ": " + e.Message }

// file is a design that is valid Go.
type file struct {
	text      string
	positions *token.FileSet
	syntax    *ast.File
	pkg       *types.Package
	info      *types.Info
}

// fail ends the reading. Read recovers the error.
func (f *file) fail(at token.Pos, format string, args ...any) {
	panic(&Error{f.positions.PositionFor(at, false), fmt.Sprintf(format, args...)})
}

// decode gives the text in UTF-8 with plain line ends, whichever editor saved it.
func decode(data []byte) string {
	decoder := unicode.UTF8.NewDecoder()
	if len(data) > 1 && data[0] == 0 {
		decoder = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	} else if len(data) > 1 && data[1] == 0 {
		decoder = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	}
	text, _, _ := transform.Bytes(unicode.BOMOverride(decoder), data) // These decoders replace what they cannot read.
	return strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ").Replace(strings.ToValidUTF8(string(text), "\ufffd"))
}

const mustBeGo = "; a design is a Go file, and `drtsearch design` prints one to start from"

func load(name string, data []byte) *file {
	if len(data) > MaxBytes {
		panic(&Error{token.Position{Filename: name}, fmt.Sprintf("the file is over the limit of %d KiB for a design", MaxBytes>>10)})
	}
	f := &file{text: decode(data), positions: token.NewFileSet()}
	var err error
	if f.syntax, err = parser.ParseFile(f.positions, name, f.text, parser.SkipObjectResolution); err != nil {
		if list, ok := errors.AsType[scanner.ErrorList](err); ok {
			panic(&Error{list[0].Pos, fmt.Sprintf("%.200s", list[0].Msg) + mustBeGo})
		}
		panic(&Error{token.Position{Filename: name}, err.Error()})
	}
	f.checkSyntax()
	f.info = &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
	}
	config := types.Config{Importer: rotations{}, Sizes: types.SizesFor("gc", "amd64")}
	f.pkg, err = config.Check(f.syntax.Name.Name, f.positions, []*ast.File{f.syntax}, f.info)
	if fault, ok := errors.AsType[types.Error](err); ok {
		if name, unknown := strings.CutPrefix(fault.Msg, "undefined: bits."); unknown {
			f.fail(fault.Pos, "bits.%.40s is not supported: of math/bits, a design can call RotateLeft8, 16, 32 and 64", name)
		}
		f.fail(fault.Pos, "%.200s%s", fault.Msg, mustBeGo)
	}
	return f
}

// rotations imports the part of math/bits that a design may use, with no need of a toolchain.
type rotations struct{}

func (rotations) Import(path string) (*types.Package, error) {
	pkg := types.NewPackage(path, "bits")
	for size, kind := range map[int]types.BasicKind{8: types.Uint8, 16: types.Uint16, 32: types.Uint32, 64: types.Uint64} {
		word, by := types.NewParam(0, pkg, "x", types.Typ[kind]), types.NewParam(0, pkg, "k", types.Typ[types.Int])
		signature := types.NewSignatureType(nil, nil, nil, types.NewTuple(word, by), types.NewTuple(word), false)
		pkg.Scope().Insert(types.NewFunc(0, pkg, fmt.Sprint("RotateLeft", size), signature))
	}
	pkg.MarkComplete()
	return pkg, nil
}
