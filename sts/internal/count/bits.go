// Package count takes the counts behind the tests of SP 800-22 from packed bits.
// Every result is an exact integer, so the back ends cannot differ.
package count

import (
	"encoding/binary"
	"math/bits"
)

//go:generate go run ./asm -out kernels_amd64.s -stubs kernels_amd64.go -pkg count
//go:generate go run ./neon

// padding is the number of zero words after a sequence, which kernels may read.
const padding = 16

// Bits is a sequence. Bit i is words[i/64]>>(63-i%64)&1.
type Bits struct {
	n     int
	words []uint64
	// before[i] is the number of ones in words[:i].
	before []int32
}

// NewBits returns a sequence of n zeros.
func NewBits(n int) *Bits {
	size := (n + 63) / 64
	return &Bits{n: n, words: make([]uint64, size+padding), before: make([]int32, size+padding)}
}

// Len returns the number of bits.
func (b *Bits) Len() int { return b.n }

// Words returns the packed bits, with zeros after the last.
func (b *Bits) Words() []uint64 { return b.words[:(b.n+63)/64] }

// Load fills b from data, most significant bit first, after skipping 0 to 7 bits.
func (b *Bits) Load(data []byte, skip int) {
	data = data[:(skip+b.n+7)/8]
	whole := len(data) / 8
	loadWords(b.words[:whole], data)
	var last [8]byte
	copy(last[:], data[8*whole:])
	b.words[whole] = binary.BigEndian.Uint64(last[:])
	if skip > 0 {
		for i := range whole + 1 {
			b.words[i] = b.window(64*i + skip)
		}
	}
	b.words[b.n/64] &= firstBits(b.n % 64)
	b.words[b.n/64+1] = 0
	prefixOnes(b.before[1:b.n/64+2], b.words)
}

func loadWordsGo(words []uint64, data []byte) {
	for i := range words {
		words[i] = binary.BigEndian.Uint64(data[8*i:])
	}
}

func prefixOnesGo(sums []int32, words []uint64) {
	ones := 0
	for i, w := range words[:len(sums)] {
		ones += bits.OnesCount64(w)
		sums[i] = int32(ones)
	}
}

// firstBits returns a mask of the first n bits of a word.
func firstBits(n int) uint64 { return ^(^uint64(0) >> uint(n)) }

// window returns the 64 bits that start at pos.
func (b *Bits) window(pos int) uint64 {
	i, s := pos>>6, uint(pos)&63
	return b.words[i]<<s | b.words[i+1]>>1>>(63-s)
}

// Ones returns the number of ones among the first n bits.
func (b *Bits) Ones(n int) int {
	return int(b.before[n>>6]) + bits.OnesCount64(b.words[n>>6]&^(^uint64(0)>>(uint(n)&63)))
}

// BlockImbalance returns the sum of (ones - zeros)² over the whole blocks of m bits.
func (b *Bits) BlockImbalance(m int) int64 {
	var sum int64
	if m%64 == 0 {
		before := b.before[:b.n/64+1]
		for i, step := m/64, m/64; i < len(before); i += step {
			d := 2*int64(before[i]-before[i-step]) - int64(m)
			sum += d * d
		}
		return sum
	}
	previous := 0
	for end := m; end <= b.n; end += m {
		ones := b.Ones(end)
		d := 2*int64(ones-previous) - int64(m)
		sum += d * d
		previous = ones
	}
	return sum
}
