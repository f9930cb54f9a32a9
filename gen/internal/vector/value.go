package vector

import (
	"slices"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/x86"

	"github.com/drtsearch/drtsearch/drt"
)

// value is a vector that is computed once. It is the result of an instruction, a
// leaf in memory, or, with neither op nor mem, something already in a register.
type value struct {
	op   *opcode
	args []*value // in Intel's order: only the last may be in memory
	imm  operand.Op

	mem       *operand.Mem // of a leaf, or where a store writes
	broadcast bool         // mem is one word, for every lane
}

type constructor = func(...operand.Op) (*ir.Instruction, error)

type opcode struct {
	vex, evex constructor
	commutes  bool
}

func both(c constructor) *opcode { return &opcode{vex: c, evex: c} }

func ternary(c func(a, b, c operand.Op) (*ir.Instruction, error)) constructor {
	return func(o ...operand.Op) (*ir.Instruction, error) { return c(o[0], o[1], o[2]) }
}

func vperm2i128(o ...operand.Op) (*ir.Instruction, error) {
	return x86.VPERM2I128(o[0], o[1], o[2], o[3])
}

var (
	opAdd          = &opcode{x86.VPADDD, x86.VPADDD, true}
	opXor          = &opcode{ternary(x86.VPXOR), x86.VPXORD, true}
	opXor3         = &opcode{nil, x86.VPTERNLOGD, true} // overwrites its first argument
	opAnd          = &opcode{ternary(x86.VPAND), x86.VPANDD, true}
	opNotAnd       = &opcode{vex: ternary(x86.VPANDN), evex: x86.VPANDND}
	opShuffle128   = &opcode{vex: vperm2i128, evex: x86.VSHUFI32X4}
	opShlBy        = both(x86.VPSLLVD)
	opShrBy        = both(x86.VPSRLVD)
	opMultiply     = both(x86.VPMULUDQ)
	opShuffleBytes = both(x86.VPSHUFB)
	opShuffleWords = both(x86.VSHUFPS)
	opLow32        = both(x86.VPUNPCKLDQ)
	opHigh32       = both(x86.VPUNPCKHDQ)
	opLow64        = both(x86.VPUNPCKLQDQ)
	opHigh64       = both(x86.VPUNPCKHQDQ)
	opOr           = &opcode{ternary(x86.VPOR), x86.VPORD, true}
	opStore        = &opcode{}
	opKeep         = &opcode{} // emits nothing, but keeps its arguments alive
)

// sizedOpcodes are the instructions that depend on the size of a word. Bytes are shifted and multiplied in pairs.
type sizedOpcodes struct{ add, sub, mul, shl, shr, rotl *opcode }

func commuting(c constructor) *opcode { return &opcode{c, c, true} }

var sized = map[drt.Width]sizedOpcodes{
	8:  {commuting(x86.VPADDB), both(x86.VPSUBB), commuting(x86.VPMULLW), both(x86.VPSLLW), both(x86.VPSRLW), nil},
	16: {commuting(x86.VPADDW), both(x86.VPSUBW), commuting(x86.VPMULLW), both(x86.VPSLLW), both(x86.VPSRLW), nil},
	32: {opAdd, both(x86.VPSUBD), commuting(x86.VPMULLD), both(x86.VPSLLD), both(x86.VPSRLD), &opcode{evex: x86.VPROLD}},
	64: {commuting(x86.VPADDQ), both(x86.VPSUBQ), opMultiply, both(x86.VPSLLQ), both(x86.VPSRLQ), &opcode{evex: x86.VPROLQ}},
}

// apply appends an instruction to the pending code.
func (k *kernel) apply(op *opcode, args ...*value) *value {
	v := &value{op: op, args: args}
	k.code = append(k.code, v)
	return v
}

func (k *kernel) applyImm(op *opcode, imm int, args ...*value) *value {
	v := k.apply(op, args...)
	v.imm = operand.U8(imm)
	return v
}

func (k *kernel) store(v *value, to operand.Mem) { k.apply(opStore, v).mem = &to }

// take returns the pending code and forgets it.
func (k *kernel) take() []*value {
	code := k.code
	k.code = nil
	return code
}

func (k *kernel) leaf(mem operand.Mem, broadcast bool) *value {
	if k.leaves[mem] == nil {
		k.leaves[mem] = &value{mem: &mem, broadcast: broadcast}
	}
	return k.leaves[mem]
}

// row is the leaf for eight equal words.
func (k *kernel) row(mem operand.Mem) *value { return k.leaf(mem, k.evex) }

// splat is the leaf for a constant in every lane.
func (k *kernel) splat(word uint64) *value {
	if k.word == 64 { // The bitwise instructions would broadcast 32 bits.
		return k.leaf(k.file.constant(slices.Repeat([]uint32{uint32(word), uint32(word >> 32)}, k.width()/8)...), false)
	}
	for size := k.word; size < 32; size *= 2 {
		word |= word << size
	}
	return k.row(k.file.constant(slices.Repeat([]uint32{uint32(word)}, 8)...))
}

// emit writes v's instruction. Its sources are in Intel's order.
func (k *kernel) emit(v *value, sources []operand.Op, broadcast bool, dst operand.Op) {
	var operands []operand.Op
	if v.imm != nil {
		operands = append(operands, v.imm)
	}
	for _, source := range slices.Backward(sources) {
		operands = append(operands, source)
	}
	construct := v.op.vex
	if k.evex {
		construct = v.op.evex
	}
	instruction, err := construct(append(operands, dst)...)
	if err != nil {
		panic("vector: " + err.Error())
	}
	if broadcast {
		instruction.Suffixes = []string{"BCST"}
	}
	k.Instruction(instruction)
}

func (k *kernel) move(from, to operand.Op) {
	if k.evex {
		k.VMOVDQU32(from, to)
	} else {
		k.VMOVDQU(from, to)
	}
}

// schedule interleaves independent chains: it keeps to the given order, but puts
// each instruction at least distance places after its arguments where it can.
func schedule(code []*value, distance int) []*value {
	// The window keeps a long round from taking quadratic time.
	const unplaced, window = 1 << 30, 256
	place := map[*value]int{}
	for _, v := range code {
		place[v] = unplaced
	}
	waiting, ordered := slices.Clone(code), make([]*value, 0, len(code))
	for len(waiting) > 0 {
		best, bestTime := 0, unplaced
		for i := 0; i < min(len(waiting), window) && bestTime > len(ordered); i++ {
			ready := 0
			for _, arg := range waiting[i].args {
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
