package interpreter

import (
	"slices"

	"github.com/drtsearch/drtsearch/ciphers/internal/interpreter/instruction"
)

// countUses leaves the nodes that no output needs with none.
func (c *compiler) countUses() {
	for _, n := range slices.Backward(c.nodes) {
		for _, operand := range n.operands {
			if n.uses > 0 && operand != nil {
				operand.uses++
			}
		}
	}
}

var joins = map[instruction.Op]instruction.Join{instruction.Add: instruction.ByAdd, instruction.Xor: instruction.ByXor}

// fuse joins each shift with an addition or XOR before it and after it, which saves a pass through memory for each.
func (c *compiler) fuse() {
	for _, n := range c.nodes {
		if before := n.operands[0]; n.op == instruction.Shift && n.uses > 0 && before.uses == 1 && joins[before.op] != instruction.None {
			n.op, n.operands, before.uses = instruction.Shifts(joins[before.op], instruction.None), before.operands, 0
		}
		if joins[n.op] == instruction.None || n.uses == 0 {
			continue
		}
		for i, shift := range n.operands[:2] {
			if before, after := shift.op.Joins(); shift.op >= instruction.Shift && after == instruction.None && shift.uses == 1 {
				n.op, n.entry, shift.uses = instruction.Shifts(before, joins[n.op]), shift.entry, 0
				n.operands = [3]*node{shift.operands[0], shift.operands[1], n.operands[1-i]}
				break
			}
		}
	}
}

// assignRows returns the instructions, which reuse a row as soon as its value is dead, and the number of rows.
func (c *compiler) assignRows() (code []instruction.Instruction, rows int) {
	var free []int
	for _, n := range c.nodes {
		if n.uses == 0 {
			continue
		}
		var offsets [3]uint32
		for i, operand := range n.operands {
			if operand != nil {
				offsets[i] = uint32(operand.row * instruction.RowBytes)
				if operand.uses--; operand.uses == 0 {
					free = append(free, operand.row)
				}
			}
		}
		in := instruction.Instruction{Op: n.op, Dst: uint32(n.entry), A: offsets[0], B: offsets[1], C: offsets[2]}
		if n.op != instruction.Store {
			if len(free) == 0 {
				free, rows = append(free, rows), rows+1
			}
			n.row, free = free[len(free)-1], free[:len(free)-1]
			in.Dst, in.Entry = uint32(n.row*instruction.RowBytes), uint32(n.entry)
		}
		if n.op == instruction.Load {
			in.A, in.Entry = uint32(n.entry), 0
		}
		code = append(code, in)
	}
	return code, rows
}
