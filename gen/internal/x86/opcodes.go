package x86

import (
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	avo "github.com/mmcloughlin/avo/x86"

	"github.com/drtsearch/drtsearch/drt"
)

type constructor = func(...operand.Op) (*ir.Instruction, error)

type opcode struct {
	vex, evex constructor
	commutes  bool
}

func (o *opcode) Commutes() bool { return o.commutes }
func (o *opcode) InPlace() bool  { return o == opXor3 }

func both(c constructor) *opcode { return &opcode{vex: c, evex: c} }

func ternary(c func(a, b, c operand.Op) (*ir.Instruction, error)) constructor {
	return func(o ...operand.Op) (*ir.Instruction, error) { return c(o[0], o[1], o[2]) }
}

func vperm2i128(o ...operand.Op) (*ir.Instruction, error) {
	return avo.VPERM2I128(o[0], o[1], o[2], o[3])
}

var (
	opAdd          = &opcode{avo.VPADDD, avo.VPADDD, true}
	opXor          = &opcode{ternary(avo.VPXOR), avo.VPXORD, true}
	opXor3         = &opcode{nil, avo.VPTERNLOGD, true} // overwrites its first argument
	opAnd          = &opcode{ternary(avo.VPAND), avo.VPANDD, true}
	opNotAnd       = &opcode{vex: ternary(avo.VPANDN), evex: avo.VPANDND}
	opShuffle128   = &opcode{vex: vperm2i128, evex: avo.VSHUFI32X4}
	opShlBy        = both(avo.VPSLLVD)
	opShrBy        = both(avo.VPSRLVD)
	opMultiply     = both(avo.VPMULUDQ)
	opShuffleBytes = both(avo.VPSHUFB)
	opShuffleWords = both(avo.VSHUFPS)
	opLow32        = both(avo.VPUNPCKLDQ)
	opHigh32       = both(avo.VPUNPCKHDQ)
	opLow64        = both(avo.VPUNPCKLQDQ)
	opHigh64       = both(avo.VPUNPCKHQDQ)
	opOr           = &opcode{ternary(avo.VPOR), avo.VPORD, true}
)

// sizedOpcodes are the instructions that depend on the size of a word. Bytes are shifted and multiplied in pairs.
type sizedOpcodes struct{ add, sub, mul, shl, shr, rotl *opcode }

func commuting(c constructor) *opcode { return &opcode{c, c, true} }

var sized = map[drt.Width]sizedOpcodes{
	8:  {commuting(avo.VPADDB), both(avo.VPSUBB), commuting(avo.VPMULLW), both(avo.VPSLLW), both(avo.VPSRLW), nil},
	16: {commuting(avo.VPADDW), both(avo.VPSUBW), commuting(avo.VPMULLW), both(avo.VPSLLW), both(avo.VPSRLW), nil},
	32: {opAdd, both(avo.VPSUBD), commuting(avo.VPMULLD), both(avo.VPSLLD), both(avo.VPSRLD), &opcode{evex: avo.VPROLD}},
	64: {commuting(avo.VPADDQ), both(avo.VPSUBQ), opMultiply, both(avo.VPSLLQ), both(avo.VPSRLQ), &opcode{evex: avo.VPROLQ}},
}
