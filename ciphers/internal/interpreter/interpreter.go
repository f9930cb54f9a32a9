// Package interpreter runs any program on vector code, with no compiler. Each
// back end is one small routine for each operation of package instruction.
package interpreter

import (
	"fmt"
	"slices"
	"sync"
	"unsafe"

	"github.com/drtsearch/drtsearch/ciphers/internal/interpreter/instruction"
	"github.com/drtsearch/drtsearch/drt"
)

//go:generate go run ./gen -out run_amd64.s -stubs stubs_amd64.go -pkg interpreter
//go:generate go run ./neon

const laneCount = 16

// lanes is 32 bits of each state of a batch. A 64-bit word takes two, the lower half first.
type lanes = [laneCount]uint32

// Code is a program for a fixed number of rounds and any operators.
type Code struct {
	width                 drt.Width
	inputs, outputs, rows int
	instructions          []instruction.Instruction
	table                 []instruction.Entry
}

// Length is the number of instructions.
func (c *Code) Length() int { return len(c.instructions) }

// Kernel is Code with its operators. It is safe for concurrent use.
type Kernel struct{ Code }

// With returns the kernel for one operator a site.
func (c *Code) With(ops []drt.Op) *Kernel {
	k := &Kernel{*c}
	k.table = slices.Clone(c.table)
	for site, op := range ops {
		setSite(k.table[site*entriesPerSite:], op)
	}
	return k
}

// memory is what one call works in.
type memory struct {
	rows     []uint64
	dst, src []lanes // for batches that do not fill a row
}

var memories = sync.Pool{New: func() any { return new(memory) }}

// alignedRows returns n rows that start on a cache line.
func (m *memory) alignedRows(n int) []uint64 {
	const line = 64
	size := n * instruction.RowBytes / 8
	m.rows = slices.Grow(m.rows[:0], size+line/8)[:size+line/8]
	return m.rows[-uintptr(unsafe.Pointer(&m.rows[0]))%line/8:][:size]
}

// Apply is that of ciphers.Kernel.
func (k *Kernel) Apply(dst, src []lanes, flip []uint32) {
	halves := max(1, int(k.width)/32)
	in, out := k.inputs*halves, k.outputs*halves
	batches := len(src) / in
	if len(src) != batches*in || len(dst) < batches*out || len(flip) != in {
		panic(fmt.Sprintf("ciphers: Apply got %d words in, %d out and %d flips, for batches of %d in and %d out", len(src), len(dst), len(flip), in, out))
	}
	m := memories.Get().(*memory)
	defer memories.Put(m)
	// The plain back end uses a row of its own between the parts of a fused instruction.
	rows, perRow := m.alignedRows(k.rows+1), instruction.RowBytes/(4*laneCount*halves)
	for ; batches >= perRow; batches -= perRow {
		k.run(rows, dst[:perRow*out], src[:perRow*in], flip)
		dst, src = dst[perRow*out:], src[perRow*in:]
	}
	if batches > 0 {
		m.src = slices.Grow(append(m.src[:0], src...), perRow*in)[:perRow*in]
		m.dst = slices.Grow(m.dst[:0], perRow*out)[:perRow*out]
		k.run(rows, m.dst, m.src, flip)
		copy(dst, m.dst[:batches*out])
	}
}

// One returns a function that runs the kernel on a single state, in plain Go. It is not safe for concurrent use.
func (k *Kernel) One() func(dst, src []uint64) {
	if k.width == 64 {
		return one[uint64](k)
	}
	return one[uint32](k)
}

func one[W uint32 | uint64](k *Kernel) func(dst, src []uint64) {
	rows := make([]W, k.rows+1)
	return func(dst, src []uint64) {
		execute(k, rows, 1, func(row []W, word int) { row[0] = W(src[word]) }, func(row []W, word int) { dst[word] = uint64(row[0]) })
	}
}
