// Package differences makes families of input differences. A difference is one XOR mask for each 32 bits of input.
package differences

import (
	"cmp"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// Shuffled returns the items in a random order that is the same in every run.
func Shuffled[T any](items []T) []T {
	items = slices.Clone(items)
	rand.New(rand.NewPCG(0, 1)).Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return items
}

// Sample returns the items, or a fixed sample of them if they are over the limit.
func Sample[T any](items []T, limit int) []T {
	if len(items) > limit {
		return Shuffled(items)[:limit]
	}
	return items
}

// Pairs returns the XOR of every two differences, or a fixed sample of those.
func Pairs[D ~[]uint32](singles []D, limit int) (pairs []D) {
	var indexes [][2]int32
	for i := range int32(len(singles)) {
		for j := range i {
			indexes = append(indexes, [2]int32{i, j})
		}
	}
	for _, pair := range Sample(indexes, limit) {
		d := slices.Clone(singles[pair[0]])
		for word, mask := range singles[pair[1]] {
			d[word] ^= mask
		}
		pairs = append(pairs, d)
	}
	return pairs
}

// Operator is a bijection on words.
type Operator interface{ Invert(uint64) uint64 }

// Compressed puts, in each chosen word, every mask that one of the operators maps to a single bit. For
// rotations these are the single bits. A 64-bit word is two of the inputs, and two of the chosen.
func Compressed[D ~[]uint32, Op Operator](operators []Op, width, inputs int, chosen []int) (family []D) {
	var masks []uint64
	for _, op := range operators {
		for bit := range width {
			masks = append(masks, op.Invert(1<<bit))
		}
	}
	slices.SortFunc(masks, func(a, b uint64) int {
		return cmp.Or(cmp.Compare(bits.OnesCount64(a), bits.OnesCount64(b)), cmp.Compare(a, b))
	})
	for _, mask := range slices.Compact(masks) {
		for halves := range slices.Chunk(chosen, max(1, width/32)) {
			d := make(D, inputs)
			for i, half := range halves {
				d[half] = uint32(mask >> (32 * i))
			}
			family = append(family, d)
		}
	}
	return family
}
