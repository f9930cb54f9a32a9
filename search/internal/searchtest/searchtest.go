// Package searchtest holds what the tests of the search's packages share.
package searchtest

import (
	"testing"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/cpu"
	"github.com/drtsearch/drtsearch/internal/must"
)

// CipherAndSet returns a built-in cipher and one of its parameter sets.
func CipherAndSet(name, set string) (*ciphers.Cipher, ciphers.Params) {
	cipher := must.Get(ciphers.Lookup(name))
	return cipher, must.Get(cipher.ParseParams(set))
}

// SkipIfSlow spares -short and plain Go the long tests. Their results are the same on every back end.
func SkipIfSlow(t *testing.T) {
	t.Helper()
	if testing.Short() || cpu.Active() == cpu.Generic {
		t.Skip("too much computation for -short, or without vector kernels")
	}
}
