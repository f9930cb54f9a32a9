package diffusion

import (
	"encoding/binary"
	"sync"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/must"
)

const firstKeyWord, keyWords, counterWord = 4, 8, 12

// generator gives the stream of math/rand/v2's ChaCha8 (c2sp.org/chacha8rand), several times as fast:
// the 16 blocks that it makes under each key are one batch of our own kernel.
type generator struct {
	input, output [16]ciphers.Lanes
	// words ends with the next key.
	words  [16 * ciphers.LaneCount]uint32
	unread []uint32
	noFlip [16]uint32
}

var chacha8 = sync.OnceValues(func() (ciphers.Kernel, []ciphers.Word) {
	c := must.Get(ciphers.Lookup("chacha"))
	return must.Get(c.Forms[0].Kernel(c.Named()[0].Params, 8)), c.Forms[0].Inputs
})

func (g *generator) nextKey() []uint32 { return g.words[len(g.words)-keyWords:] }

func (g *generator) seed(s Seed) *generator {
	_, inputs := chacha8()
	for lane := range ciphers.LaneCount {
		for word := range firstKeyWord {
			g.input[word][lane] = inputs[word].Value
		}
		g.input[counterWord][lane] = uint32(lane)
	}
	for i := range keyWords {
		g.nextKey()[i] = binary.LittleEndian.Uint32(s[4*i:])
	}
	g.unread = nil
	return g
}

func (g *generator) refill() {
	key := [keyWords]uint32(g.nextKey())
	for i, k := range key {
		g.input[firstKeyWord+i] = ciphers.Lanes{k, k, k, k, k, k, k, k, k, k, k, k, k, k, k, k}
	}
	kernel, _ := chacha8()
	kernel.Apply(g.output[:], g.input[:], g.noFlip[:])
	// Only the key is fed forward, and four blocks at a time are interleaved.
	var feed [16]uint32
	copy(feed[firstKeyWord:], key[:])
	for word, k := range feed {
		for lane := 0; lane < ciphers.LaneCount; lane += 4 {
			to, from := (*[4]uint32)(g.words[16*lane+4*word:]), (*[4]uint32)(g.output[word][lane:])
			to[0], to[1], to[2], to[3] = from[0]+k, from[1]+k, from[2]+k, from[3]+k
		}
	}
	g.unread = g.words[:len(g.words)-keyWords]
}

func (g *generator) read(dst []uint32) {
	for len(dst) > 0 {
		if len(g.unread) == 0 {
			g.refill()
		}
		n := copy(dst, g.unread)
		dst, g.unread = dst[n:], g.unread[n:]
	}
}
