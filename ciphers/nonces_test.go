package ciphers

import (
	"bytes"
	"math"
	"testing"

	"golang.org/x/crypto/chacha20"
	"golang.org/x/crypto/salsa20"
	"pgregory.net/rapid"

	"github.com/drtsearch/drtsearch/internal/cpu/cputest"
	"github.com/drtsearch/drtsearch/internal/must"
)

func originalAt(name string, key, nonce []byte, block uint64) (*Stream, error) {
	c := must.Get(Lookup(name))
	s := must.Get(c.NewStream(must.Get(c.ParseParams("original")), key, nonce, 0))
	if block == 0 {
		return s, nil
	}
	return s, s.SetCounter(block)
}

func TestLongNoncesMatchXCrypto(t *testing.T) {
	const blocks = 40
	cputest.Each(t, func(t *testing.T) {
		rapid.Check(t, func(t *rapid.T) {
			key, nonce, want := drawBytes(t, "key", 32), drawBytes(t, "nonce", 12, 24), make([]byte, 64*blocks)
			start := rapid.Uint32Range(0, math.MaxUint32-blocks+1).Draw(t, "block")
			outside := must.Get(chacha20.NewUnauthenticatedCipher(key, nonce))
			outside.SetCounter(start)
			if outside.XORKeyStream(want, want); !bytes.Equal(read(must.Get(originalAt("chacha", key, nonce, uint64(start))), len(want)), want) {
				t.Error("ChaCha differs")
			}
			if clear(want); len(nonce) == 24 {
				start %= blocks
				if salsa20.XORKeyStream(want, want, nonce, (*[32]byte)(key)); !bytes.Equal(read(must.Get(originalAt("salsa20", key, nonce, uint64(start))), 64), want[64*start:][:64]) {
					t.Error("XSalsa20 differs")
				}
			}
		})
	})
}

// The vectors are the starts of those in the TestVectors of Crypto++ 8.7, whose XChaCha20 counts its blocks from 1.
func TestLongNoncesMatchCryptoPP(t *testing.T) {
	for _, v := range []struct {
		cipher, key, nonce string
		block              uint64
		want               string
	}{
		{"salsa20", "1b27556473e985d462cd51197a9a46c76009549eac6474f206c4ee0844f68389", "69696ee955b62b73cd62bda875fc73d68219e0036b7a0b37", 0,
			"eea6a7251c1e72916d11c2cb214d3c252539121d8e234e652d651fa4c8cff880"},
		{"chacha", "808182838485868788898a8b8c8d8e8f909192939495969798999a9b9c9d9e9f", "404142434445464748494a4b4c4d4e4f5051525354555658", 1,
			"29624b4b1b140ace53740e405b2168540fd7d630c1f536fecd722fc3cddba7f4"},
		{"chacha", "0000000000000000000000000000000000000000000000000000000000000001", "000000000000000000000000", 1,
			"3aeb5224ecf849929b9d828db1ced4dd832025e8018b8160b82284f3c949aa5a"},
		{"chacha", "0000000000000000000000000000000000000000000000000000000000000000", "000000000000000000000002", 0,
			"c2c64d378cd536374ae204b9ef933fcd1a8b2288b3dfa49672ab765b54ee27c7"},
	} {
		if got := read(must.Get(originalAt(v.cipher, unhex(v.key), unhex(v.nonce), v.block)), len(v.want)/2); !bytes.Equal(got, unhex(v.want)) {
			t.Errorf("%s with nonce %s: got %x", v.cipher, v.nonce, got)
		}
	}
}

func TestTheCounterOfRFC8439Has32Bits(t *testing.T) {
	if _, err := originalAt("chacha", make([]byte, 32), make([]byte, 12), 1<<32); err == nil {
		t.Error("block 2^32 was taken")
	}
}
