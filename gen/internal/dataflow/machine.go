package dataflow

import (
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/spec"
)

// Shape is what the allocator needs to know of a processor.
type Shape struct {
	// Registers have so many Bytes each. Residents of them hold values at the head of a loop.
	Registers, Bytes, Residents int
	// Distance is how far apart dependent instructions should be.
	Distance int
	// ReadsMemory is set if an instruction's last argument may be in memory, and ReadsBroadcast if also as one word.
	ReadsMemory, ReadsBroadcast bool
}

// Machine is the back end of one kernel.
type Machine interface {
	Operations
	Emitter
	Shape() Shape
	Take() []*Value
}

// Operations choose the instructions for what a description can say.
type Operations interface {
	// Word is the size of a word, and Operators those of the sites, or nil for a kernel that reads a [spec.ShiftTable].
	Word() drt.Width
	Operators() []drt.Op

	Splat(word uint64) *Value
	// Binary is any operation on two words but XOR, whose terms are better taken all at once.
	Binary(kind spec.Kind, a, b *Value) *Value
	Xor(terms ...*Value) *Value
	// Shift has the kind KindShl or KindShr. ShiftByRow takes the amount from the table, and Row is a mask from there.
	Shift(kind spec.Kind, x *Value, by int) *Value
	ShiftByRow(kind spec.Kind, x *Value, row int) *Value
	Row(row int) *Value
	// Rotate returns nil if two shifts and an XOR are as good.
	Rotate(x *Value, left int) *Value
	FoldSquare(x *Value) *Value
}

// Emitter writes instructions on registers, which are numbered from 0.
type Emitter interface {
	Move(from, to int)
	Fetch(from Address, broadcast bool, to int)
	Save(from int, to Address)
	// Compute has a register for each of v's arguments, or for all but a last that is in memory. One that v overwrites is to.
	Compute(v *Value, registers []int, memory *Value, to int)

	// LoadRounds starts a count at the kernel's parameter. CountDown takes 1 off, and jumps if that leaves zero, or else if it does not.
	LoadRounds()
	CountDown(jumpAtZero bool, label string)
	Jump(label string)
	Label(label string)
}
