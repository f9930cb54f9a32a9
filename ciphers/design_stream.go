package ciphers

import (
	"cmp"
	"encoding/binary"
	"fmt"

	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/chunked"
)

// inputs returns a design's input words for a key and an IV, with the counter at 0.
func (d *designCode) inputs(key, iv []byte) []uint64 {
	words, size := make([]uint64, d.Inputs()), int(d.Width)/8
	for name, source := range d.KeyAndIV(key, iv) {
		first, _ := d.Array(name)
		for i, b := range source {
			words[first+i/size] |= uint64(b) << (i % size * 8)
		}
	}
	return words
}

// xorWord XORs the low bytes of x, the lowest first, with src into dst.
func xorWord(dst, src []byte, size int, x uint64) {
	switch size {
	case 8:
		binary.LittleEndian.PutUint64(dst, binary.LittleEndian.Uint64(src)^x)
	case 4:
		binary.LittleEndian.PutUint32(dst, binary.LittleEndian.Uint32(src)^uint32(x))
	case 2:
		binary.LittleEndian.PutUint16(dst, binary.LittleEndian.Uint16(src)^uint16(x))
	default:
		dst[0] = src[0] ^ byte(x)
	}
}

func (d *designCode) generatorStream(p Params, key, iv []byte) *chunked.Stream {
	size, next := int(d.Width)/8, d.words.kernel(p, 1).One()
	state := make([]uint64, d.Words+d.Chunk()/size)
	d.start.kernel(p, 1).One()(state, d.inputs(key, iv))
	return chunked.New(d.Chunk(), func(dst, src []byte) {
		for at := 0; at < len(src); {
			next(state, state)
			for _, word := range state[d.Words:] {
				xorWord(dst[at:], src[at:], size, word)
				at += size
			}
		}
	})
}

// counterStream makes one block in each lane. The first block of the next chunk is *next.
func (d *designCode) counterStream(p Params, key, iv []byte, rounds int, next *uint64) *chunked.Stream {
	size, halves := int(d.Width)/8, max(1, int(d.Width)/32)
	kernel, blockBytes := d.block.kernel(p, rounds), d.Words*size
	// The key and the nonce are the same in every lane, so they go in as the flips.
	var flip []uint32
	for _, word := range d.inputs(key, iv) {
		flip = append(flip, []uint32{uint32(word), uint32(word >> 32)}[:halves]...)
	}
	blocks := d.Chunk() / blockBytes
	counters, states := make([]Lanes, blocks/LaneCount*len(flip)), make([]Lanes, blocks/LaneCount*2*d.Words*halves)
	first, words := d.Array(spec.ArrayCounter)
	laneBits := min(int(d.Width), 32)
	return chunked.New(d.Chunk(), func(dst, src []byte) {
		for ; len(src) > 0; dst, src, *next = dst[d.Chunk():], src[d.Chunk():], *next+uint64(blocks) {
			for block := range blocks {
				for i := range min(words*halves, 64/laneBits) {
					counters[block/LaneCount*len(flip)+first*halves+i][block%LaneCount] = uint32((*next + uint64(block)) >> (i * laneBits))
				}
			}
			kernel.Apply(states, counters, flip)
			for batch := range blocks / LaneCount {
				last := states[batch*2*d.Words*halves:]
				for word := range d.Words {
					a, b := last[word*halves:], last[(d.Words+word)*halves:]
					for lane := range LaneCount {
						sum, at := uint64(a[0][lane])+uint64(b[0][lane]), (batch*LaneCount+lane)*blockBytes+word*size
						if halves == 2 {
							sum += uint64(a[1][lane]+b[1][lane]) << 32
						}
						xorWord(dst[at:], src[at:], size, sum)
					}
				}
			}
		}
	})
}

func (c *Cipher) newDesignStream(p Params, key, iv []byte, rounds int) (*Stream, error) {
	d := c.design
	switch {
	case d.Generates() && rounds != 0:
		return nil, fmt.Errorf("%s gives a word after every round, and has no round count to choose: leave the rounds out", c.Name)
	case d.Generates():
		return &Stream{cipher: c, bytes: d.generatorStream(p, key, iv)}, nil
	case rounds == 0 && c.Rounds == 0:
		return nil, fmt.Errorf("%s has no standard count of rounds: give one, or add const Rounds to the design", c.Name)
	}
	rounds = cmp.Or(rounds, c.Rounds)
	if err := c.checkRounds(rounds); err != nil {
		return nil, err
	}
	var next uint64
	return &Stream{cipher: c, bytes: d.counterStream(p, key, iv, rounds, &next), seek: func(block uint64) int { next = block; return 0 }}, nil
}
