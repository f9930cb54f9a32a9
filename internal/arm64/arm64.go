// Package arm64 writes Go assembly for ARM's vector unit, NEON, which avo does not know.
package arm64

import (
	"encoding/binary"
	"fmt"
	"math/bits"
	"os"
	"slices"
	"strings"
)

// V is a vector register.
type V int

// R is a general register. R18 and those from R27 up belong to Go.
type R int

func (r R) String() string { return fmt.Sprintf("R%d", int(r)) }

// At returns the address so many bytes past r.
func (r R) At(offset int) string { return fmt.Sprintf("%d(%v)", offset, r) }

// Lane is the size of a vector's elements, as the instructions encode it.
type Lane uint32

// The sizes: 8, 16, 32 and 64 bits.
const (
	B Lane = iota
	H
	S
	D
)

// LaneOf returns the size that has so many bits.
func LaneOf(width int) Lane { return Lane(bits.TrailingZeros(uint(width / 8))) }

// As names the register as a whole vector of such lanes.
func (v V) As(lane Lane) string {
	return fmt.Sprintf("V%d.%s", v, [...]string{"B16", "H8", "S4", "D2"}[lane])
}

// Op is an instruction on whole vectors.
type Op struct {
	name string
	// encoding is set for one that Go 1.22 cannot assemble. A bitwise one has no lanes.
	encoding uint32
	bitwise  bool
}

// The instructions, with their sources in ARM's order. Those that widen or narrow take the size of the narrow lanes.
var (
	Add        = Op{name: "VADD"}
	Sub        = Op{name: "VSUB"}
	AddPairs   = Op{name: "VADDP"}
	Xor        = Op{"VEOR", 0, true}
	And        = Op{"VAND", 0, true}
	Or         = Op{"VORR", 0, true}
	AndNot     = Op{"BIC", 0x4e601c00, true}
	Move       = Op{"VMOV", 0, true}
	Mul        = Op{"MUL", 0x4e209c00, false}
	Negate     = Op{"NEG", 0x6e20b800, false}
	Min        = Op{name: "VUMIN"}
	MulLow     = Op{"UMULL", 0x2e20c000, false}
	MulHigh    = Op{"UMULL2", 0x6e20c000, false}
	WidenPairs = Op{"UADDLP", 0x6e202800, false}
	Narrow     = Op{"XTN", 0x0e212800, false}
	AddLow     = Op{"UADDW", 0x2e201000, false}
	AddHigh    = Op{"UADDW2", 0x6e201000, false}
	CountOnes  = Op{"VCNT", 0, true}
	Reverse32  = Op{name: "VREV32"}
	Reverse64  = Op{name: "VREV64"}
	ZipLow     = Op{name: "VZIP1"}
	ZipHigh    = Op{name: "VZIP2"}
	Evens      = Op{name: "VUZP1"}
	Odds       = Op{name: "VUZP2"}
	// ShiftBy shifts each lane left by the low byte of the second source's, or right if that is negative.
	ShiftBy = Op{"USHL", 0x6e204400, false}
	// InsertIf and InsertUnless take the bits of their first source into the destination, as the second says.
	InsertIf     = Op{"VBIT", 0, true}
	InsertUnless = Op{"VBIF", 0, true}
	// Shuffle picks the bytes of its first source that the second numbers.
	Shuffle = Op{"TBL", 0x4e000000, true}
)

// The instructions that take an immediate.
var (
	ShiftLeft  = Op{name: "VSHL"}
	ShiftRight = Op{name: "VUSHR"}
	// InsertRight keeps the bits of the destination that its shift empties.
	InsertRight = Op{name: "VSRI"}
	// Extract takes 16 bytes from so many into its two sources.
	Extract = Op{"VEXT", 0, true}
)

// File is an assembly file. The zero value is empty.
type File struct {
	text, body strings.Builder
	constants  []byte
}

// Line adds an instruction to the function under construction.
func (f *File) Line(format string, args ...any) { fmt.Fprintf(&f.body, "\t"+format+"\n", args...) }

// Label adds a label.
func (f *File) Label(name string) { fmt.Fprintf(&f.body, "\n%s:\n", name) }

// Do sets to from one or two sources.
func (f *File) Do(op Op, lane Lane, to V, sources ...V) { f.do(op, lane, "", to, sources) }

// DoWith is Do for an instruction with an immediate.
func (f *File) DoWith(op Op, lane Lane, immediate int, to V, sources ...V) {
	f.do(op, lane, fmt.Sprintf("$%d, ", immediate), to, sources)
}

func (f *File) do(op Op, lane Lane, operands string, to V, sources []V) {
	if op.bitwise {
		lane = B
	}
	word := op.encoding | uint32(lane)<<22 | uint32(to)
	for i, source := range slices.Backward(sources) {
		operands, word = operands+source.As(lane)+", ", word|uint32(source)<<[]int{5, 16}[i]
	}
	if op.encoding != 0 {
		f.Line("WORD $%#08x // %s %s%s", word, op.name, operands, to.As(lane))
	} else {
		f.Line("%s %s%s", op.name, operands, to.As(lane))
	}
}

// Load reads a vector.
func (f *File) Load(to V, from string) { f.Line("FMOVQ %s, F%d", from, to) }

// Store writes a vector.
func (f *File) Store(from V, to string) { f.Line("FMOVQ F%d, %s", from, to) }

func list(first V, n int) string {
	var names []string
	for v := range V(n) {
		names = append(names, (first + v).As(B))
	}
	return "[" + strings.Join(names, ", ") + "]"
}

// LoadNext reads up to four vectors into registers from first on, and moves the pointer past them.
func (f *File) LoadNext(first V, n int, from R) {
	f.Line("VLD1.P %d(%v), %s", 16*n, from, list(first, n))
}

// StoreNext is LoadNext for writing.
func (f *File) StoreNext(first V, n int, to R) { f.Line("VST1.P %s, %d(%v)", list(first, n), 16*n, to) }

// Broadcast reads one element into every lane.
func (f *File) Broadcast(to V, lane Lane, from R) { f.Line("VLD1R (%v), [%s]", from, to.As(lane)) }

// Argument loads one of the function's, which starts so many bytes into them.
func (f *File) Argument(to R, name string, offset int) {
	f.Line("MOVD %s+%d(FP), %v", name, offset, to)
}

// Repeat counts a register down by step, and jumps back while it is not zero. It leaves the flags alone.
func (f *File) Repeat(left R, step int, label string) {
	f.Line("SUB $%d, %v", step, left)
	f.Line("CBNZ %v, %s", left, label)
}

// Constant returns the offset of a vector among the file's, whose words repeat until they fill it.
func (f *File) Constant(words ...uint32) int {
	var vector []byte
	for i := range 4 {
		vector = binary.LittleEndian.AppendUint32(vector, words[i%len(words)])
	}
	for at := 0; at < len(f.constants); at += len(vector) {
		if slices.Equal(f.constants[at:][:len(vector)], vector) {
			return at
		}
	}
	f.constants = append(f.constants, vector...)
	return len(f.constants) - len(vector)
}

// PointAtConstants makes r the base of the offsets that Constant gives.
func (f *File) PointAtConstants(r R) {
	f.Constant(0)
	f.Line("MOVD $constants<>(SB), %v", r)
}

// PointAtFrame makes r the start of the function's own memory, on a multiple of 16.
func (f *File) PointAtFrame(r R) { f.Line("ADD $16, RSP, %v", r) }

// End makes a function of the lines so far, with so many bytes of its own memory and of arguments.
func (f *File) End(name string, frame, arguments int) {
	if frame > 0 {
		frame = (frame + 31) &^ 15
	}
	fmt.Fprintf(&f.text, "\nTEXT ·%s(SB), $%d-%d\n%s\tRET\n", name, frame, arguments, &f.body)
	f.body.Reset()
}

// Assembly returns the file's text, from its first include on.
func (f *File) Assembly() []byte {
	text := []byte("#include \"textflag.h\"\n" + f.text.String())
	if f.constants == nil {
		return text
	}
	text = append(text, '\n')
	for at := 0; at < len(f.constants); at += 8 {
		text = fmt.Appendf(text, "DATA constants<>+%d(SB)/8, $%#016x\n", at, binary.LittleEndian.Uint64(f.constants[at:]))
	}
	return fmt.Appendf(text, "GLOBL constants<>(SB), RODATA|NOPTR, $%d\n", len(f.constants))
}

// Create saves the file as generated code.
func (f *File) Create(path string) error {
	return os.WriteFile(path, append([]byte("// Code generated by go generate. DO NOT EDIT.\n\n//go:build !purego\n\n"), f.Assembly()...), 0o666)
}
