// Package instruction is the interpreter's instruction set, which its generator also needs.
//
// An instruction works on whole rows, each of which holds one word of many
// states. That spreads the cost of choosing the instruction over all of them.
package instruction

// RowBytes is the size of a row. Salsa20's rows, inputs and outputs then fit a 32 KiB cache.
const RowBytes = 512

// Op is an operation.
type Op uint32

// The operations, on rows A, B and C and the table's Entry.
const (
	Load  Op = iota // row Dst = input word A, XORed with its flip
	Store           // output word Dst = A
	Fill            // Dst = Entry.Left
	Add             // Dst = A + B
	Xor
	Sub
	And
	Or
	AndNot
	Mul
	// Shift is the first of nine: see Shifts.
	Shift
	Count = Shift + 9
)

// Join is an operation that is fused before or after the shifts.
type Join uint32

// The joins.
const (
	None Join = iota
	ByAdd
	ByXor
)

// Shifts is the operation Dst = (v<<Entry.Left ^ v>>Entry.Right) after C, where v = A before B.
func Shifts(before, after Join) Op { return Shift + Op(3*before+after) }

// Joins undoes Shifts.
func (op Op) Joins() (before, after Join) { return Join(op-Shift) / 3, Join(op-Shift) % 3 }

// Instruction names rows by their offsets in bytes, and words and entries by their numbers.
type Instruction struct {
	Op                  Op
	Dst, A, B, C, Entry uint32
}

// Entry is a constant, or a pair of shifts. A shift by 64 leaves nothing.
type Entry struct{ Left, Right uint64 }
