package x86

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Detector adds func name() int, which returns the best back end that both the
// CPU and the operating system support. Of AVX-512, the kernels need only the foundation.
func (f *File) Detector(name string) {
	const (
		osxsave, avx  = 1 << 27, 1 << 28 // leaf 1, ECX
		avx2, avx512f = 1 << 5, 1 << 16  // leaf 7, EBX
		ymmSaved      = 0x06             // XCR0
		zmmSaved      = 0xe6
	)
	c := f.ctx
	c.Function(name)
	c.Attributes(attr.NOSPLIT)
	c.SignatureExpr("func() int")
	level, saved := c.GP64(), c.GP32()
	cpuid := func(leaf uint32) {
		c.MOVL(operand.U32(leaf), reg.EAX)
		c.XORL(reg.ECX, reg.ECX)
		c.CPUID()
	}
	require := func(r reg.Register, bits uint32) {
		missing := c.GP32()
		c.MOVL(r, missing)
		c.NOTL(missing)
		c.TESTL(operand.U32(bits), missing)
		c.JNZ(operand.LabelRef("done"))
	}
	c.XORQ(level, level)
	cpuid(0)
	c.CMPL(reg.EAX, operand.U8(7))
	c.JB(operand.LabelRef("done"))
	cpuid(1)
	require(reg.ECX, osxsave|avx)
	c.XORL(reg.ECX, reg.ECX)
	c.XGETBV()
	c.MOVL(reg.EAX, saved)
	cpuid(7)
	require(saved, ymmSaved)
	require(reg.EBX, avx2)
	c.INCQ(level)
	require(saved, zmmSaved)
	require(reg.EBX, avx512f)
	c.INCQ(level)
	c.Label("done")
	c.Store(level, c.ReturnIndex(0))
	c.RET()
}
