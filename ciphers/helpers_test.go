package ciphers

import (
	"encoding/hex"
	"testing"

	"pgregory.net/rapid"

	"github.com/drtsearch/drtsearch/drt"
)

// must unwraps a result that the test's own fixed input cannot spoil.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func unhex(s string) []byte { return must(hex.DecodeString(s)) }

func read(s *Stream, n int) []byte {
	out := make([]byte, n)
	must(s.Read(out))
	return out
}

func drawParams(t *rapid.T, c *Cipher) Params {
	return rapid.SliceOfN(rapid.SampledFrom(drt.All(32)), len(c.Sites), len(c.Sites)).Draw(t, "params")
}

func drawBytes(t *rapid.T, label string, sizes ...int) []byte {
	n := rapid.SampledFrom(sizes).Draw(t, label+" size")
	return rapid.SliceOfN(rapid.Byte(), n, n).Draw(t, label)
}

func eachCipher(t *testing.T, f func(*testing.T, *Cipher)) {
	for _, c := range All() {
		t.Run(c.Name, func(t *testing.T) { f(t, c) })
	}
}
