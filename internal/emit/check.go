package emit

import (
	"context"
	"errors"
	"fmt"
	"os"

	"golang.org/x/tools/go/packages"

	"github.com/drtsearch/drtsearch/internal/toolchain"
)

// ErrUnchecked means that Check had no working toolchain, and says nothing of the package.
var ErrUnchecked = errors.New("the package was not type-checked")

// Check loads and type-checks the package in an empty module.
func (p *Package) Check(ctx context.Context) (err error) {
	if !toolchain.Available() {
		return fmt.Errorf("%w: there is no go command on the PATH", ErrUnchecked)
	}
	dir, err := toolchain.TempModule(p.Files)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrUnchecked, err)
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	// Reading the imports from source takes a second. Compiling them takes far longer if the build cache is cold.
	loaded, err := packages.Load(&packages.Config{Context: ctx, Dir: dir, Env: toolchain.Env(), Mode: packages.LoadAllSyntax}, ".")
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil:
		return fmt.Errorf("%w: the go command failed: %w", ErrUnchecked, err)
	case len(loaded) != 1:
		return fmt.Errorf("%w: the go command found no package", ErrUnchecked)
	case len(loaded[0].Errors) > 0:
		return fmt.Errorf("the emitted package does not compile: %w", loaded[0].Errors[0])
	}
	return nil
}
