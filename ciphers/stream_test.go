package ciphers

import (
	"bytes"
	"crypto/cipher"
	"crypto/sha256"
	"encoding/binary"
	"encoding/csv"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/crypto/chacha20"
	"golang.org/x/crypto/salsa20/salsa" //nolint:staticcheck // only this low-level package takes a block counter
	"pgregory.net/rapid"

	"github.com/drtsearch/drtsearch/internal/cpu"
	"github.com/drtsearch/drtsearch/internal/cpu/cputest"
	"github.com/drtsearch/drtsearch/internal/must"
)

var _ cipher.Stream = (*Stream)(nil)

// The vectors come from an independent implementation in C.
func TestStreamsMatchIndependentVectors(t *testing.T) {
	rows := must.Get(csv.NewReader(bytes.NewReader(must.Get(os.ReadFile("testdata/keystreams.csv")))).ReadAll())[1:]
	cputest.Each(t, func(t *testing.T) {
		for _, row := range rows {
			c := must.Get(Lookup(row[0]))
			p, key, iv := must.Get(c.ParseParams(row[1])), unhex(row[3]), unhex(row[4])
			rounds := must.Get(strconv.Atoi("0" + row[2]))
			for path, s := range map[string]*Stream{
				"default":    must.Get(c.NewStream(p, key, iv, rounds)),
				"parametric": must.Get(c.newStream(c.code.Parametric, cpu.Active(), p, key, iv, rounds)),
			} {
				out := read(s, 1<<20)
				if sum := sha256.Sum256(out); !bytes.Equal(out[:32], unhex(row[5])) || !bytes.Equal(sum[:], unhex(row[6])) {
					t.Errorf("%v on the %s path: starts %x, hashes to %x", row[:3], path, out[:32], sum)
				}
			}
		}
	})
}

func TestOriginalsMatchPublishedVectors(t *testing.T) {
	// RFC 4503 prints its keys, IVs and blocks most significant byte first.
	rfc := func(blocks ...string) []byte {
		var out []byte
		for _, text := range blocks {
			block := unhex(text)
			slices.Reverse(block)
			out = append(out, block...)
		}
		return out
	}
	zero := make([]byte, 16)
	cputest.Each(t, func(t *testing.T) {
		for i, v := range []struct {
			cipher        string
			key, iv, want []byte
		}{
			{"rabbit", zero, nil, rfc("B15754F036A5D6ECF56B45261C4AF702", "88E8D815C59C0C397B696C4789C68AA7", "F416A1C3700CD451DA68D1881673D696")},
			{"rabbit", rfc("912813292E3D36FE3BFC62F1DC51C3AC"), nil, rfc("3D2DF3C83EF627A1E97FC38487E2519C")},
			{"rabbit", zero, zero[:8], rfc("C6A7275EF85495D87CCD5D376705B7ED", "5F29A6AC04F5EFD47B8F293270DC4A8D")},
			{"rabbit", zero, rfc("C373F575C1267E59"), rfc("1FCD4EB9580012E2E0DCCC9222017D6D")},
			// eSTREAM: the HC-128 specification's vectors, and Salsa20's set 1, vector 0.
			{"hc128", zero, zero, unhex("82001573a003fd3b7fd72ffb0eaf63aac62f12deb629dca72785a66268ec758b")},
			{"hc128", zero, unhex("01000000000000000000000000000000"), unhex("d59318c058e9dbb798ec658f04661764")},
			{"hc128", unhex("55000000000000000000000000000000"), zero, unhex("a45182510a93b40431f92ab032f03906")},
			{"salsa20", unhex("80000000000000000000000000000000"), zero[:8], unhex("4dfa5e481da23ea09a31022050859936")},
		} {
			c := must.Get(Lookup(v.cipher))
			if got := read(must.Get(c.NewStream(must.Get(c.ParseParams("original")), v.key, v.iv, 0)), len(v.want)); !bytes.Equal(got, v.want) {
				t.Errorf("vector %d of %s: got %x, want %x", i, v.cipher, got, v.want)
			}
		}
	})
}

// outsideBlock returns a block of the original cipher from x/crypto.
func outsideBlock(name string, key, iv []byte, block uint64) []byte {
	out := make([]byte, 64)
	if name == "salsa20" {
		input := [16]byte(binary.LittleEndian.AppendUint64(slices.Clone(iv), block))
		salsa.XORKeyStream(out, out, &input, (*[32]byte)(key))
		return out
	}
	// RFC 8439 counts the high word of the counter as part of the nonce.
	s := must.Get(chacha20.NewUnauthenticatedCipher(key, append(binary.LittleEndian.AppendUint32(nil, uint32(block>>32)), iv...)))
	s.SetCounter(uint32(block))
	s.XORKeyStream(out, out)
	return out
}

func TestOriginalsMatchXCryptoAcrossTheCounterCarry(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		rapid.Check(t, func(t *rapid.T) {
			c := must.Get(Lookup(rapid.SampledFrom([]string{"salsa20", "chacha"}).Draw(t, "cipher")))
			key, iv := drawBytes(t, "key", 32), drawBytes(t, "iv", 8)
			start := rapid.Uint64Range(0, 3).Draw(t, "high")<<32 - rapid.Uint64Range(0, 40).Draw(t, "before the carry")
			s := must.Get(c.NewStream(must.Get(c.ParseParams("original")), key, iv, 0))
			read(s, 5)
			if err := s.SetCounter(start); err != nil {
				t.Fatal(err)
			}
			out := read(s, 80*64)
			for i := range uint64(80) {
				if !bytes.Equal(out[64*i:][:64], outsideBlock(c.Name, key, iv, start+i)) {
					t.Fatalf("block %#x differs", start+i)
				}
			}
		})
	})
}

func TestAnySplitOfCallsGivesTheReferenceStream(t *testing.T) {
	eachCipher(t, func(t *testing.T, c *Cipher) {
		cputest.Each(t, func(t *testing.T) {
			rapid.Check(t, func(t *rapid.T) {
				p := drawParams(t, c)
				if rapid.Bool().Draw(t, "named") {
					p = rapid.SampledFrom(c.Named()).Draw(t, "set").Params
				}
				key, iv := drawBytes(t, "key", c.KeySizes...), drawBytes(t, "iv", c.IVSizes...)
				rounds := rapid.IntRange(0, c.Rounds).Draw(t, "rounds")
				s, reference := must.Get(c.NewStream(p, key, iv, rounds)), must.Get(c.NewReferenceStream(p, key, iv, rounds))
				sizes := rapid.SliceOfN(rapid.OneOf(rapid.IntRange(0, 20000), rapid.SampledFrom([]int{16, 1024, 4096})), 1, 5).Draw(t, "sizes")
				total := 0
				for _, n := range sizes {
					total += n
				}
				want := read(reference, total)
				for _, n := range sizes {
					const filler = 0xa5
					src := bytes.Repeat([]byte{filler}, n+1)
					dst, mask := slices.Clone(src), byte(filler)
					switch rapid.SampledFrom([]string{"read", "in place", "apart"}).Draw(t, "call") {
					case "read":
						mask = 0
						must.Get(s.Read(dst[:n]))
					case "in place":
						s.XORKeyStream(dst[:n], dst[:n])
					case "apart":
						clear(dst[:n])
						s.XORKeyStream(dst, src[:n])
					}
					for i := range n {
						dst[i] ^= mask
					}
					if !bytes.Equal(dst[:n], want[:n]) || dst[n] != filler {
						t.Fatalf("a call for %d bytes went wrong", n)
					}
					want = want[n:]
				}
			})
		})
	})
}

func TestInterchangeableSitesGiveTheSameStream(t *testing.T) {
	c := must.Get(Lookup("hc128"))
	p, key := must.Get(c.ParseParams("paper")), make([]byte, 16)
	want := read(must.Get(c.NewStream(p, key, key, 0)), 64)
	for i := range p {
		for j := range i {
			q := slices.Clone(p)
			q[i], q[j] = q[j], q[i]
			if same := bytes.Equal(read(must.Get(c.NewStream(q, key, key, 0)), 64), want); same != slices.Contains(c.Interchangeable, [2]int{j, i}) {
				t.Errorf("swapping sites %d and %d: same stream is %v", j, i, same)
			}
		}
	}
}

func TestBadStreamsAreRefusedWithWhatIsValid(t *testing.T) {
	for _, v := range []struct {
		cipher          string
		key, iv, rounds int
		want            string
	}{
		{"salsa20", 24, 8, 0, "key of 16 or 32 bytes, not 24"},
		{"chacha", 32, 16, 0, "IV of 8, 12 or 24 bytes, not 16"},
		{"salsa20", 32, 12, 0, "IV of 8 or 24 bytes, not 12"},
		{"salsa20", 16, 24, 0, "needs a key of 32"},
		{"chacha", 32, 8, -1, "1 to 1000 rounds"},
		{"salsa20", 32, 8, 1001, "1 to 1000 rounds"},
		{"rabbit", 16, 16, 0, "IV of 0 or 8 bytes"},
		{"hc128", 16, 16, 4, "no round count"},
	} {
		c := must.Get(Lookup(v.cipher))
		_, err := c.NewStream(c.Named()[0].Params, make([]byte, v.key), make([]byte, v.iv), v.rounds)
		if err == nil || !strings.Contains(err.Error(), v.want) {
			t.Errorf("%+v: got %v", v, err)
		}
	}
	c := must.Get(Lookup("rabbit"))
	if err := must.Get(c.NewStream(c.Named()[0].Params, make([]byte, 16), nil, 0)).SetCounter(1); err == nil {
		t.Error("Rabbit accepted a block counter")
	}
}
