package ciphers

import (
	"encoding/hex"
	"testing"

	"pgregory.net/rapid"

	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/internal/must"
)

func unhex(s string) []byte { return must.Get(hex.DecodeString(s)) }

func read(s *Stream, n int) []byte {
	out := make([]byte, n)
	must.Get(s.Read(out))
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
