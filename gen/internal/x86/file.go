// Package x86 is the AVX2 and AVX-512 back end.
//
// Vector registers come from package dataflow, because avo's allocator cannot spill and AVX2 has too few for a
// 16-word state. avo checks and prints the instructions, and allocates the rest.
package x86

import (
	"fmt"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"

	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/internal/dataflow"
	"github.com/drtsearch/drtsearch/gen/internal/golang"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/cpu"
)

// File is one assembly file.
type File struct {
	ctx       *build.Context
	constants map[string]operand.Mem
}

// NewFile returns an empty file.
func NewFile() *File { return &File{build.NewContext(), map[string]operand.Mem{}} }

// Assembly returns the text, after a first line that is a comment.
func (f *File) Assembly() ([]byte, error) {
	file, err := f.ctx.Result()
	if err != nil {
		return nil, err
	}
	if err := pass.Compile.Execute(file); err != nil {
		return nil, err
	}
	return printer.NewGoAsm(printer.Config{}).Print(file)
}

// constant returns the address of read-only words.
func (f *File) constant(words ...uint32) operand.Mem {
	key := fmt.Sprint(words)
	if _, ok := f.constants[key]; !ok {
		f.constants[key] = f.ctx.StaticGlobal(fmt.Sprintf("constant%d", len(f.constants)))
		f.ctx.DataAttributes(attr.RODATA | attr.NOPTR)
		for i := 0; i < len(words); i += 2 {
			f.ctx.AppendDatum(operand.U64(uint64(words[i+1])<<32 | uint64(words[i])))
		}
	}
	return f.constants[key]
}

// Target says what a kernel is built for. Ops is nil for a parametric kernel.
type Target struct {
	Level cpu.Level
	Ops   []drt.Op
}

// Stream adds the kernel that XORs one or more whole chunks with keystream.
func (f *File) Stream(name string, mode spec.Mode, t Target) {
	k := f.kernel(name, golang.XORSignature, t)
	switch mode := mode.(type) {
	case spec.CounterMode:
		k.counterMode(mode)
	case spec.Rabbit:
		k.rabbit(mode)
	case spec.HC128:
		k.hc128(mode)
	}
	k.VZEROUPPER()
	k.RET()
}

// kernel is a function under construction.
type kernel struct {
	*build.Context
	dataflow.Builder
	file *File
	ops  []drt.Op
	word drt.Width
	// evex is set for AVX-512: 512-bit registers, rotates, three-way XOR and broadcast operands.
	evex           bool
	dst, src       reg.Register
	shifts, rounds reg.Register
	// amounts has those of the shifts that are prepared, by row.
	amounts map[int]*value
	bases   []operand.Mem
}

type value = dataflow.Value

func (f *File) kernel(name, signature string, t Target) *kernel {
	k := &kernel{Context: f.ctx, file: f, ops: t.Ops, word: 32, evex: t.Level == cpu.AVX512}
	k.Function(name)
	k.SignatureExpr("func" + signature)
	k.dst, k.src = k.base("dst"), k.base("src")
	if t.Ops == nil {
		k.shifts = k.base("shifts")
	}
	return k
}

func (k *kernel) base(slice string) reg.Register { return k.Load(k.Param(slice).Base(), k.GP64()) }

// sourceEnd returns the address after src, whose elements have 1<<log2Size bytes.
func (k *kernel) sourceEnd(log2Size uint8) reg.Register {
	end := k.Load(k.Param("src").Len(), k.GP64())
	if log2Size > 0 {
		k.SHLQ(operand.U8(log2Size), end)
	}
	k.ADDQ(k.src, end)
	return end
}

// advance moves dst and src on, and jumps to label unless src is at its end.
func (k *kernel) advance(dstBytes, srcBytes int, end reg.Register, label string) {
	k.ADDQ(operand.U32(dstBytes), k.dst)
	k.ADDQ(operand.U32(srcBytes), k.src)
	k.CMPQ(k.src, end)
	k.JB(operand.LabelRef(label))
}

// alignedFrame returns the first 64-byte boundary in the stack frame, which must have that much to spare.
func (k *kernel) alignedFrame() reg.Register {
	frame := k.GP64()
	k.LEAQ(operand.NewStackAddr(63), frame)
	k.ANDQ(operand.I8(-64), frame)
	return frame
}

// claimFrame sets the size of the frame, once all code is emitted.
func (k *kernel) claimFrame(a *dataflow.Allocator) { k.AllocLocal(64 + a.FrameEnd()) }

// width is the size of a vector register in bytes.
func (k *kernel) width() int { return k.Shape().Bytes }

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }
