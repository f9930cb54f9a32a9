package ciphers

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/internal/cpu/cputest"
	"github.com/drtsearch/drtsearch/internal/must"
)

func eachForm(t *testing.T, test func(*testing.T, *Cipher, *Form)) {
	eachCipher(t, func(t *testing.T, c *Cipher) {
		for _, f := range c.Forms {
			t.Run(f.Name, func(t *testing.T) { cputest.Each(t, func(t *testing.T) { test(t, c, f) }) })
		}
	})
}

// randomLanes favours the words at which carries run furthest.
func randomLanes(seed uint64, n int) []Lanes {
	r := rand.New(rand.NewPCG(seed, 0))
	words := make([]Lanes, n)
	for i := range words {
		for j := range words[i] {
			words[i][j] = []uint32{r.Uint32(), r.Uint32(), r.Uint32(), 0, ^uint32(0), ^uint32(0x4d34d34d), ^uint32(0xd34d34d3)}[r.IntN(7)]
		}
	}
	return words
}

func lane(batch []Lanes, i int) []uint32 {
	words := make([]uint32, len(batch))
	for w := range words {
		words[w] = batch[w][i]
	}
	return words
}

// applyToOne runs a kernel on one state, which it passes as the flips.
func applyToOne(f *Form, p Params, rounds int, in []uint32) []uint32 {
	out := make([]Lanes, f.Outputs)
	must.Get(f.Kernel(p, rounds)).Apply(out, make([]Lanes, len(in)), in)
	return lane(out, LaneCount-1)
}

func littleEndian(b []byte) []uint32 {
	words := make([]uint32, len(b)/4)
	must.Get(binary.Decode(b, binary.LittleEndian, words))
	return words
}

func TestKernelsMatchPlainLoops(t *testing.T) {
	eachForm(t, func(t *testing.T, c *Cipher, f *Form) {
		rapid.Check(t, func(t *rapid.T) {
			p, rounds := drawParams(t, c), rapid.IntRange(1, f.MaxRounds).Draw(t, "rounds")
			n, batches := len(f.Inputs), rapid.IntRange(0, 3).Draw(t, "batches")
			src, dst := randomLanes(rapid.Uint64().Draw(t, "seed"), batches*n), make([]Lanes, batches*f.Outputs+1)
			flip := rapid.SliceOfN(rapid.OneOf(rapid.Just[uint32](0), rapid.Uint32()), n, n).Draw(t, "flip")
			must.Get(f.Kernel(p, rounds)).Apply(dst, src, flip)
			for i := range batches * LaneCount {
				in := lane(src[i/LaneCount*n:][:n], i%LaneCount)
				for w := range in {
					in[w] ^= flip[w]
				}
				got := lane(dst[i/LaneCount*f.Outputs:][:f.Outputs], i%LaneCount)
				if want := plainForms[c.Name+"/"+f.Name](p.at, in, rounds); !slices.Equal(got, want) {
					t.Fatalf("state %d: got %x, want %x", i, got, want)
				}
			}
			if dst[len(dst)-1] != (Lanes{}) {
				t.Fatal("the kernel wrote past its output")
			}
		})
	})
}

func TestInverseUndoesTheKernelInPlace(t *testing.T) {
	eachForm(t, func(t *testing.T, c *Cipher, f *Form) {
		if want := f.Outputs == len(f.Inputs) && !strings.HasPrefix(f.Name, "expansion"); f.Invertible != want {
			t.Fatalf("Invertible is %v", f.Invertible)
		}
		if !f.Invertible {
			if _, err := f.Inverse(c.Named()[0].Params, 1); err == nil {
				t.Error("got an inverse")
			}
			return
		}
		rapid.Check(t, func(t *rapid.T) {
			p, rounds := drawParams(t, c), rapid.IntRange(1, f.MaxRounds).Draw(t, "rounds")
			src, flip := randomLanes(rapid.Uint64().Draw(t, "seed"), 2*f.Outputs), make([]uint32, f.Outputs)
			words := slices.Clone(src)
			must.Get(f.Kernel(p, rounds)).Apply(words, words, flip)
			must.Get(f.Inverse(p, rounds)).Apply(words, words, flip)
			if !slices.Equal(words, src) {
				t.Fatal("the inverse did not restore the input")
			}
		})
	})
}

func TestFormsDependOnExactlyTheirSites(t *testing.T) {
	eachForm(t, func(t *testing.T, c *Cipher, f *Form) {
		p, in := c.Named()[0].Params, littleEndian([]byte("Any text will do here, provided that it has four bytes for each word of input."))[:len(f.Inputs)]
		want := applyToOne(f, p, 2, in)
		for site := range p {
			q := slices.Clone(p)
			q[site] = must.Get(drt.New(32, 3, 5))
			if changed := !slices.Equal(applyToOne(f, q, 2, in), want); changed != slices.Contains(f.Sites, site) {
				t.Errorf("site %d: changes the output is %v, but Sites is %v", site, changed, f.Sites)
			}
		}
	})
}

func TestRoundsWithFeedForwardAreTheKeystream(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := must.Get(Lookup(rapid.SampledFrom([]string{"salsa20", "chacha"}).Draw(t, "cipher")))
		p, f, rounds := drawParams(t, c), c.Forms[0], rapid.IntRange(1, 20).Draw(t, "rounds")
		key, iv, block := drawBytes(t, "key", 32), drawBytes(t, "iv", 8), rapid.Uint64().Draw(t, "block")
		sources := map[string][]uint32{"key": littleEndian(key), "nonce": littleEndian(iv), "counter": {uint32(block), uint32(block >> 32)}}
		in := make([]uint32, 16)
		for i, w := range f.Inputs {
			if last := len(w.Name) - 1; w.Role == Constant {
				in[i] = w.Value
			} else {
				in[i] = sources[w.Name[:last]][w.Name[last]-'0']
			}
		}
		got := applyToOne(f, p, rounds, in)
		for i := range got {
			got[i] += in[i]
		}
		s := must.Get(c.NewStream(p, key, iv, rounds))
		if err := s.SetCounter(block); err != nil {
			t.Fatal(err)
		}
		if want := littleEndian(read(s, 64)); !slices.Equal(got, want) {
			t.Fatalf("got %x, want %x", got, want)
		}
	})
}

// Four iterations of each form are Rabbit's two setups, and a fifth gives the first block.
func TestRabbitFormsLeadToTheKeystream(t *testing.T) {
	c := must.Get(Lookup("rabbit"))
	rapid.Check(t, func(t *rapid.T) {
		p, key, iv := drawParams(t, c), drawBytes(t, "key", 16), drawBytes(t, "iv", 8)
		master := must.Get(c.NewStream(p, key, nil, 0)).state
		if got := applyToOne(c.Forms[0], p, 4, littleEndian(key)); !slices.Equal(got, master[:8]) {
			t.Fatalf("key setup gives %x, but the master state is %x", got, master[:8])
		}
		x := applyToOne(c.Forms[1], p, 5, slices.Concat(master, littleEndian(iv)))
		for i, want := range littleEndian(read(must.Get(c.NewStream(p, key, iv, 0)), 16)) {
			if got := x[2*i] ^ x[(2*i+5)%8]>>16 ^ x[(2*i+3)%8]<<16; got != want {
				t.Fatalf("word %d: got %x, want %x", i, got, want)
			}
		}
	})
}

// The first step of a form reads the same taps as a step on the whole table.
func TestHC128UpdateFormsStartLikeTheRealTables(t *testing.T) {
	c := must.Get(Lookup("hc128"))
	rapid.Check(t, func(t *rapid.T) {
		p := drawParams(t, c)
		s := must.Get(c.NewStream(p, drawBytes(t, "key", 16), drawBytes(t, "iv", 16), 0))
		before := slices.Clone(s.state)
		read(s, 1)
		for i, f := range c.Forms[2:] {
			start := i * len(before) / 2
			table := before[start:][:512]
			// Five steps read T[0..5] and T[502..511], which fit the 16 words side by side.
			got := applyToOne(f, p, 1, slices.Concat(table[:6], table[502:]))[:5]
			if want := s.state[start:][:5]; !slices.Equal(got, want) {
				t.Fatalf("%s: got %x, want %x", f.Name, got, want)
			}
		}
	})
}

func TestEveryOperatorHasItsKernel(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		src, dst := randomLanes(1, 3), make([]Lanes, 3)
		for _, op := range drt.All(32) {
			must.Get(OperatorKernel(op)).Apply(dst, src, []uint32{6})
			for i := range 3 * LaneCount {
				if x := src[i/LaneCount][i%LaneCount] ^ 6; uint64(dst[i/LaneCount][i%LaneCount]) != op.Apply(uint64(x)) {
					t.Fatalf("%v is wrong on %#x", op, x)
				}
			}
		}
	})
	if _, err := OperatorKernel(must.Get(drt.New(16, 4, 4))); err == nil {
		t.Error("a 16-bit operator was accepted")
	}
}

func TestKernelsRefuseWhatDoesNotFit(t *testing.T) {
	c := must.Get(Lookup("salsa20"))
	f, p := c.Forms[0], c.Named()[0].Params
	for _, rounds := range []int{0, f.MaxRounds + 1} {
		if _, err := f.Kernel(p, rounds); err == nil {
			t.Errorf("%d rounds were accepted", rounds)
		}
	}
	if _, err := f.Kernel(make(Params, 4), 1); err == nil {
		t.Error("zero operators were accepted")
	}
	k := must.Get(f.Kernel(p, 1))
	for _, n := range [][3]int{{15, 16, 16}, {32, 17, 16}, {16, 16, 15}} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("lengths %v were accepted", n)
				}
			}()
			k.Apply(make([]Lanes, n[0]), make([]Lanes, n[1]), make([]uint32, n[2]))
		}()
	}
	words, flip := make([]Lanes, 16), make([]uint32, 16)
	if n := testing.AllocsPerRun(10, func() { k.Apply(words, words, flip) }); n != 0 {
		t.Errorf("Apply allocates %v times", n)
	}
}
