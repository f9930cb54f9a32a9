// Package dataflow is what the vector back ends share. It lowers a description to a graph of values, schedules
// them and gives them registers. A Machine turns the result into the instructions of one processor.
package dataflow

import "slices"

// Op is one of a machine's instructions.
type Op interface {
	// Commutes reports whether its arguments may be in any order, and InPlace whether it overwrites the first.
	Commutes() bool
	InPlace() bool
}

// pseudoOp is an Op that the allocator handles itself.
type pseudoOp uint8

const (
	opStore pseudoOp = iota
	opKeep           // emits nothing, but keeps its arguments alive
)

func (pseudoOp) Commutes() bool { return false }
func (pseudoOp) InPlace() bool  { return false }

// Address is so many bytes past a base, which the machine numbers as it likes.
type Address struct{ Base, Offset int }

// Plus returns the address so many bytes on.
func (a Address) Plus(bytes int) Address { return Address{a.Base, a.Offset + bytes} }

// Value is a vector that is computed once. It is the result of an instruction, a
// leaf in memory, or, with neither Op nor Memory, something already in a register.
type Value struct {
	Op        Op
	Args      []*Value // only the last may be read from memory
	Immediate *int

	Memory *Address // of a leaf, or where a store writes
	// Broadcast is set if Memory is one word for every lane, and Unloadable if no register can stand for it.
	Broadcast, Unloadable bool
}

// Builder gathers values that are not yet emitted.
type Builder struct {
	code   []*Value
	leaves map[Address]*Value
}

// Apply appends an instruction.
func (b *Builder) Apply(op Op, args ...*Value) *Value {
	v := &Value{Op: op, Args: args}
	b.code = append(b.code, v)
	return v
}

// ApplyWith appends an instruction with an immediate operand.
func (b *Builder) ApplyWith(op Op, immediate int, args ...*Value) *Value {
	v := b.Apply(op, args...)
	v.Immediate = &immediate
	return v
}

// Write appends a store.
func (b *Builder) Write(v *Value, to Address) { b.Apply(opStore, v).Memory = &to }

// Take returns the pending code and forgets it.
func (b *Builder) Take() []*Value {
	code := b.code
	b.code = nil
	return code
}

// Leaf returns the one value for an address.
func (b *Builder) Leaf(at Address, broadcast bool) *Value {
	if b.leaves == nil {
		b.leaves = map[Address]*Value{}
	}
	if b.leaves[at] == nil {
		b.leaves[at] = &Value{Memory: &at, Broadcast: broadcast}
	}
	return b.leaves[at]
}

// schedule interleaves independent chains: it keeps to the given order, but puts
// each instruction at least distance places after its arguments where it can.
func schedule(code []*Value, distance int) []*Value {
	// The window keeps a long round from taking quadratic time.
	const unplaced, window = 1 << 30, 256
	place := map[*Value]int{}
	for _, v := range code {
		place[v] = unplaced
	}
	waiting, ordered := slices.Clone(code), make([]*Value, 0, len(code))
	for len(waiting) > 0 {
		best, bestTime := 0, unplaced
		for i := 0; i < min(len(waiting), window) && bestTime > len(ordered); i++ {
			ready := 0
			for _, arg := range waiting[i].Args {
				if p, ok := place[arg]; ok {
					ready = max(ready, p+distance)
				}
			}
			if ready < bestTime {
				best, bestTime = i, ready
			}
		}
		place[waiting[best]] = len(ordered)
		ordered = append(ordered, waiting[best])
		waiting = slices.Delete(waiting, best, best+1)
	}
	return ordered
}
