package specialize

import (
	"encoding/binary"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/gen"
	"github.com/drtsearch/drtsearch/gen/spec"
)

// A design's compiled kernel has words of their own size, and takes no flips. What is
// timed is that kernel at full rounds, since not every design has a keystream.
const (
	designHelpers = `import "unsafe"

func words[T any](s []T) []uint%[1]d {
	return unsafe.Slice((*uint%[1]d)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(s[0]))/%[2]d)
}

`
	designSet = `{
	Forms: []%[2]s{func(dst, src [][16]uint32, _ []uint32, rounds int, _ [][8]uint32) { %[1]s(words(dst), words(src), rounds) }},
	Setup: func(_, _ []byte, _ [][8]uint32) []uint32 { return nil },
	XOR: func(dst, src []byte, _ []uint32, rounds int, _ [][8]uint32) { %[1]s(words(dst), words(src[:%[3]d]), rounds) },
},
`
)

// timedBatches is how many batches of a program fit the timed buffer.
func timedBatches(p spec.Program) int {
	return streamBytes / lanesBytes / max(p.Inputs, len(p.Outputs))
}

// timedBytes is the output of one timed call.
func timedBytes(c *ciphers.Cipher) uint64 {
	if c.Design() == nil {
		return streamBytes
	}
	p := c.Description().Forms[0].Program
	return uint64(timedBatches(p) * len(p.Outputs) * lanesBytes)
}

// applyDesign is Apply for a design's kernel.
func (k *kernel) applyDesign(dst, src []ciphers.Lanes, flip []uint32) {
	width := k.form.Width
	halves, size, lanes := max(1, int(width)/32), int(min(width, 32))/8, gen.Lanes(width)
	batches := (len(src)/len(flip)*ciphers.LaneCount + lanes - 1) / lanes
	// place finds, in the kernel's own layout, the bytes of one lane of element i of some batches of ours.
	place := func(rows []ciphers.Lanes, perBatch, i, lane int) []byte {
		sample, word := i/perBatch*ciphers.LaneCount+lane, i%perBatch
		return bytesOf(rows)[(sample/lanes*perBatch/halves+word/halves)*lanesBytes+(sample%lanes*halves+word%halves)*size:][:size]
	}
	r := k.request
	r.in, r.out = make([]ciphers.Lanes, batches*len(flip)/halves), make([]ciphers.Lanes, batches*k.form.Outputs/halves)
	var word [4]byte
	for i := range src {
		for lane, x := range &src[i] {
			binary.LittleEndian.PutUint32(word[:], x^flip[i%len(flip)])
			copy(place(r.in, len(flip), i, lane), word[:])
		}
	}
	k.batch.call(r)
	clear(word[:])
	for i := range dst {
		for lane := range dst[i] {
			copy(word[:], place(r.out, k.form.Outputs, i, lane))
			dst[i][lane] = binary.LittleEndian.Uint32(word[:])
		}
	}
}
