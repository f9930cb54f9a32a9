package emit

import (
	"context"
	"errors"
	"fmt"

	"golang.org/x/tools/go/packages"

	"github.com/drtsearch/drtsearch/gen"
	"github.com/drtsearch/drtsearch/internal/toolchain"
)

// ErrUnchecked means that Check had no working toolchain, and says nothing of the package.
var ErrUnchecked = errors.New("the package was not type-checked")

// Check loads and type-checks the package in an empty module.
func (p *Package) Check(ctx context.Context) error {
	module, err := toolchain.NewModule(ctx, gen.Contents(p.Files))
	if err != nil {
		return fmt.Errorf("%w: %w", ErrUnchecked, err)
	}
	defer module.Remove()
	// Reading the imports from source takes a second. Compiling them takes far longer if the build cache is cold.
	loaded, err := packages.Load(&packages.Config{Context: ctx, Dir: module.Dir, Env: module.Env, Mode: packages.LoadAllSyntax}, ".")
	switch {
	case err != nil:
		return fmt.Errorf("%w: the go command failed: %w", ErrUnchecked, err)
	case len(loaded) != 1:
		return fmt.Errorf("%w: the go command found no package", ErrUnchecked)
	}
	for name, imported := range loaded[0].Imports {
		if imported.IllTyped {
			return fmt.Errorf("%w: the toolchain's package %s cannot be read", ErrUnchecked, name)
		}
	}
	if len(loaded[0].Errors) > 0 {
		return fmt.Errorf("the emitted package does not compile: %w", loaded[0].Errors[0])
	}
	return nil
}
