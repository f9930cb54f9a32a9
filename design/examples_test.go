package design

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"math"
	"math/big"
	"math/bits"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	hash "golang.org/x/crypto/blake2b"
	"golang.org/x/crypto/chacha20"
	peerSalsa20 "golang.org/x/crypto/salsa20"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/design/internal/examples/alzette"
	"github.com/drtsearch/drtsearch/design/internal/examples/blake2b"
	"github.com/drtsearch/drtsearch/design/internal/examples/chacha"
	"github.com/drtsearch/drtsearch/design/internal/examples/chaskey"
	"github.com/drtsearch/drtsearch/design/internal/examples/forro"
	"github.com/drtsearch/drtsearch/design/internal/examples/jsf32"
	"github.com/drtsearch/drtsearch/design/internal/examples/salsa20"
	"github.com/drtsearch/drtsearch/design/internal/examples/siphash"
	"github.com/drtsearch/drtsearch/design/internal/examples/speck128"
	"github.com/drtsearch/drtsearch/design/internal/examples/speck32"
	"github.com/drtsearch/drtsearch/design/internal/examples/speck64"
	"github.com/drtsearch/drtsearch/design/internal/examples/threefish256"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/cpu/cputest"
	"github.com/drtsearch/drtsearch/internal/must"
)

// permute runs an example as the Go compiler built it, and requires the same of the reader's description.
func permute[State comparable](t *testing.T, name string, round func(*State, int), x State, rounds int) State {
	t.Helper()
	c, before := must.Get(Example(name)), wordsOf(x)
	for r := range rounds {
		round(&x, r)
	}
	original := c.Named()[0].Params
	if got := must.Get(c.Permute(original, before, rounds)); !slices.Equal(got, wordsOf(x)) {
		t.Errorf("%s: the reader gives %x, and the compiler %x", name, got, wordsOf(x))
	}
	if got := must.Get(c.Unpermute(original, wordsOf(x), rounds)); !slices.Equal(got, before) {
		t.Errorf("%s: the inverse gives %x, want %x", name, got, before)
	}
	return x
}

func wordsOf[State any](x State) (words []uint64) {
	for _, word := range reflect.ValueOf(x).Seq2() {
		words = append(words, word.Uint())
	}
	return words
}

func requireWords[Word uint16 | uint32 | uint64](t *testing.T, name string, got []Word, want ...Word) {
	t.Helper()
	if !slices.Equal(got[:len(want)], want) {
		t.Errorf("%s: got %x, want %x", name, got, want)
	}
}

// The vectors are from the appendix of the Simon and Speck paper, the last as Crypto++ has it.
func TestSpeck(t *testing.T) {
	x32 := permute(t, "speck32", speck32.Round, speck32.Init([4]uint16{0x1918, 0x1110, 0x0908, 0x0100}, [2]uint16{0x6574, 0x694c}), speck32.Rounds)
	requireWords(t, "speck32", x32[:], 0xa868, 0x42f2)
	x64 := permute(t, "speck64", speck64.Round,
		speck64.Init([4]uint32{0x1b1a1918, 0x13121110, 0x0b0a0908, 0x03020100}, [2]uint32{0x3b726574, 0x7475432d}), speck64.Rounds)
	requireWords(t, "speck64", x64[:], 0x8c6fa548, 0x454e028b)
	x128 := permute(t, "speck128", speck128.Round,
		speck128.Init([2]uint64{0x0f0e0d0c0b0a0908, 0x0706050403020100}, [2]uint64{0x6c61766975716520, 0x7469206564616d20}), speck128.Rounds)
	requireWords(t, "speck128", x128[:], 0xa65d985179783265, 0x7860fedf5c570d18)
}

// The vector is Skein's, as Crypto++ has it.
func TestThreefish(t *testing.T) {
	block := [4]uint64{0xf8f9fafbfcfdfeff, 0xf0f1f2f3f4f5f6f7, 0xe8e9eaebecedeeef, 0xe0e1e2e3e4e5e6e7}
	key := [6]uint64{0x1716151413121110, 0x1f1e1d1c1b1a1918, 0x2726252423222120, 0x2f2e2d2c2b2a2928, 0x0706050403020100, 0x0f0e0d0c0b0a0908}
	first, c := threefish256.Init(block, key), must.Get(Example("threefish256"))
	requireWords(t, "Init", must.Get(c.Start(c.Named()[0].Params, append(block[:], key[:]...))), first[:]...)
	x := permute(t, "threefish256", threefish256.Round, first, threefish256.Rounds)
	requireWords(t, "threefish256", x[:], 0xdf8fea0eff91d0e0, 0xd50ad82ee69281c9, 0x76f48d58085d869d, 0xdf975e95b5567065)
}

// Alzette has no vector of its own. This is ten steps of Sparkle-256, from rweather/lightweight-crypto.
func TestAlzette(t *testing.T) {
	constants := []uint32{0xb7e15162, 0xbf715880, 0x38b4da56, 0x324e7738, 0xbb1185eb, 0x4f7c7b57, 0xcfbfa1c8, 0xc2b3293d}
	branches := [4][2]uint32{{0x03020100, 0x07060504}, {0x0b0a0908, 0x0f0e0d0c}, {0x13121110, 0x17161514}, {0x1b1a1918, 0x1f1e1d1c}}
	for step := range uint32(10) {
		branches[0][1] ^= constants[step%8]
		branches[1][1] ^= step
		branches[0] = permute(t, "alzette", alzette.Round, branches[0], alzette.Rounds)
		for i := range 3 * alzette.Rounds {
			alzette.Step(&branches[1+i/4], i%4, constants[1+i/4])
		}
		old := branches
		for side := range 2 {
			sum := old[0][1-side] ^ old[1][1-side]
			sum = bits.RotateLeft32(sum^sum<<16, 16)
			branches[0][side], branches[1][side] = old[3][side]^old[1][side]^sum, old[2][side]^old[0][side]^sum
		}
		branches[2], branches[3] = old[0], old[1]
	}
	requireWords(t, "sparkle", slices.Concat(branches[0][:], branches[3][:]), 0xa2591c4a, 0xf7aefe96, 0x5769ef31, 0x341e7276)
}

// The tag of the empty message, from dgryski/go-chaskey.
func TestChaskey(t *testing.T) {
	key := [4]uint32{0x833d3433, 0x009f389f, 0x2398e64f, 0x417acf39}
	subkey := key
	for range 2 {
		k := subkey
		subkey = [4]uint32{k[0]<<1 ^ k[3]>>31*0x87, k[1]<<1 | k[0]>>31, k[2]<<1 | k[1]>>31, k[3]<<1 | k[2]>>31}
	}
	v := permute(t, "chaskey", chaskey.Round, [4]uint32{key[0] ^ subkey[0] ^ 1, key[1] ^ subkey[1], key[2] ^ subkey[2], key[3] ^ subkey[3]}, chaskey.Rounds)
	for i := range v {
		v[i] ^= subkey[i]
	}
	requireWords(t, "chaskey", v[:], 0x792e8fe5, 0x75ce87aa, 0x2d1450b5, 0x1191970b)
}

// SipHash-2-4 of the empty message, from Crypto++'s vectors.
func TestSipHash(t *testing.T) {
	var v [4]uint64
	for i := range v {
		v[i] = binary.BigEndian.Uint64([]byte("somepseudorandomlygeneratedbytes"[8*i:])) ^ []uint64{0x0706050403020100, 0x0f0e0d0c0b0a0908}[i%2]
	}
	v = permute(t, "siphash", siphash.Round, v, 2)
	v[2] ^= 0xff
	v = permute(t, "siphash", siphash.Round, v, siphash.Rounds)
	requireWords(t, "siphash", []uint64{v[0] ^ v[1] ^ v[2] ^ v[3]}, 0x726fdb47dd0e0e31)
}

// The empty message is one block of zeros. BLAKE2b's constants are the square roots of the first primes.
func TestBLAKE2b(t *testing.T) {
	var first [16]uint64
	for i, prime := range []int64{2, 3, 5, 7, 11, 13, 17, 19} {
		root := new(big.Int).Sqrt(new(big.Int).Lsh(big.NewInt(prime), 128))
		first[i] = root.And(root, new(big.Int).SetUint64(math.MaxUint64)).Uint64()
		first[8+i] = first[i]
	}
	first[0], first[14] = first[0]^0x01010040, ^first[14]
	v, want := permute(t, "blake2b", blake2b.Round, first, blake2b.Rounds), hash.Sum512(nil)
	for i := range 8 {
		requireWords(t, "blake2b", []uint64{first[i] ^ v[i] ^ v[8+i]}, binary.LittleEndian.Uint64(want[8*i:]))
	}
}

// The first words for this seed, from Apache Commons RNG. Seeding runs 20 rounds.
func TestJSF32(t *testing.T) {
	const seed = 0xb5ad4ece
	want := []uint32{0x3b05df0d, 0xc1b222b1, 0xdc38504a, 0x5a929fee}
	x := permute(t, "jsf32", jsf32.Round, [4]uint32{0xf1ea5eed, seed, seed, seed}, 21)
	requireWords(t, "jsf32", []uint32{jsf32.Output(&x)}, want[0])
	c, got := must.Get(Example("jsf32")), make([]uint32, 24)
	stream := must.Get(c.NewStream(c.Named()[0].Params, littleEndian(32, 0xf1ea5eed, seed, seed, seed), nil, 0))
	if err := binary.Read(stream, binary.LittleEndian, got); err != nil {
		t.Fatal(err)
	}
	requireWords(t, "the stream", got[20:], want...)
}

func TestStreamCiphers(t *testing.T) {
	key, nonce := [32]byte([]byte("minha vida e andar por este pais")), []byte("mostro a")
	// Forró's is the start of the second block of the first vector in murcoutinho/forro_cipher.
	want := map[string][]byte{"forro": must.Get(hex.DecodeString("dcbee0c1271a0cf7e00eb1bc1e6ff86e")), "salsa20": make([]byte, 128), "chacha": make([]byte, 64)}
	peerSalsa20.XORKeyStream(want["salsa20"], want["salsa20"], nonce, &key)
	want["salsa20"] = want["salsa20"][64:]
	peer := must.Get(chacha20.NewUnauthenticatedCipher(key[:], append(make([]byte, 4), nonce...)))
	peer.SetCounter(1)
	peer.XORKeyStream(want["chacha"], want["chacha"])

	var inputs struct {
		Key   [8]uint32
		Nonce [2]uint32
	}
	must.Get(binary.Decode(append(key[:], nonce...), binary.LittleEndian, &inputs))
	for name, example := range map[string]struct {
		init   func([8]uint32, [2]uint32, [2]uint32) [16]uint32
		round  func(*[16]uint32, int)
		rounds int
	}{"forro": {forro.Init, forro.Round, forro.Rounds}, "salsa20": {salsa20.Init, salsa20.Round, salsa20.Rounds}, "chacha": {chacha.Init, chacha.Round, chacha.Rounds}} {
		block := example.init(inputs.Key, inputs.Nonce, [2]uint32{1})
		for i, word := range permute(t, name, example.round, block, example.rounds) {
			block[i] += word
		}
		c, read := must.Get(Example(name)), make([]byte, 64)
		stream := must.Get(c.NewStream(c.Named()[0].Params, key[:], nonce, 0))
		if err := stream.SetCounter(1); err != nil {
			t.Fatal(err)
		}
		must.Get(stream.Read(read))
		for _, got := range [][]byte{must.Get(binary.Append(nil, binary.LittleEndian, block)), read} {
			if !bytes.HasPrefix(got, want[name]) {
				t.Errorf("%s: got %x, want %x", name, got, want[name])
			}
		}
	}
}

// BenchmarkCandidate scores Salsa20 at 4 rounds, for 128 flipped bits and 1,024 samples: from its file, and as it is built in.
func BenchmarkCandidate(b *testing.B) {
	cputest.Each(b, func(b *testing.B) {
		for name, c := range map[string]*ciphers.Cipher{"design": must.Get(Example("salsa20")), "compiled": must.Get(ciphers.Lookup("salsa20"))} {
			b.Run(name, func(b *testing.B) {
				var m diffusion.Matrix
				p := must.Get(c.ParseParams("4:4,6:2,10:6,12:4"))
				for b.Loop() {
					if err := must.Get(diffusion.NewExperiment(c.Forms[0], p, 4, diffusion.NewSeed(1))).Count(b.Context(), &m, 1024); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	})
}

// Sixteen bits of input are soon all drawn, and what bias a random permutation has on them is no finding.
func TestFewInputsRaiseTheNoiseFloor(t *testing.T) {
	if testing.Short() {
		t.Skip("takes minutes under emulation")
	}
	c := must.Get(Parse("tiny.go", []byte(`package tiny
		func Round(x *[2]uint8, r int) {
			x[0] = (x[0]<<5 | x[0]>>3) + (x[1] ^ uint8(r*r*37))
			x[1] = (x[1]<<2 | x[1]>>6) ^ x[0]
		}
		const Rounds = 60`)))
	for rounds, clean := range map[int]bool{3: false, 60: true} {
		s := must.Get(must.Get(diffusion.NewExperiment(c.Forms[0], c.Named()[0].Params, rounds, diffusion.NewSeed(1))).Measure(t.Context(), 1<<20, 1))
		if s.Clean() != clean || clean && (s.WorstBias < diffusion.NoiseFloor(s.Cells, s.Samples) || math.Abs(s.MeanSquare) > 4*s.MeanSquareNoise) {
			t.Errorf("%d rounds: got %+v", rounds, s)
		}
	}
}

func TestTheManualsDesignIsRead(t *testing.T) {
	_, block, _ := strings.Cut(string(must.Get(os.ReadFile("../docs/designs.md"))), "```go")
	source, _, _ := strings.Cut(block, "```")
	if c, err := Parse("mine.go", []byte(source)); err != nil || c.Named()[0].Params.String() != "r16,r12,r8,r7" || !c.Forms[0].Invertible {
		t.Errorf("got %v, %v", c, err)
	}
}
