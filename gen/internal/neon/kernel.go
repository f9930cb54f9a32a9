// Package neon is the back end for ARM's 128-bit vectors.
package neon

import (
	"math/bits"

	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/internal/dataflow"
	"github.com/drtsearch/drtsearch/gen/internal/golang"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/arm64"
)

// The general registers. A dataflow.Address has one as its base.
const (
	dst arm64.R = iota
	src
	third // the flips, or a stream's state
	shifts
	end
	rounds
	constants
	frame
	scratch
	part
	firstFree
)

const vectorBytes = 16

// File is one assembly file.
type File struct{ arm64.File }

// kernel is a function under construction.
type kernel struct {
	*arm64.File
	dataflow.Builder
	ops  []drt.Op
	word drt.Width
	// amounts has, for a parametric kernel, where in the frame each shift's is. reserved is the bytes that they take.
	amounts  map[dataflow.RowShift]dataflow.Address
	reserved int
	// roundsAt is the offset of that argument.
	roundsAt int
}

type value = dataflow.Value

func at(base arm64.R, offset int) dataflow.Address {
	return dataflow.Address{Base: int(base), Offset: offset}
}

// The arguments of a form's or a stream's kernel, and of a batch's, take so many bytes.
const fullArguments, batchArguments = 104, 56

// begin loads the arguments. src has elements of so many bytes, and thirdName is empty for a batch.
func (f *File) begin(steps []spec.Step, ops []drt.Op, elementBytes int, thirdName string) *kernel {
	k := &kernel{File: &f.File, ops: ops, word: 32, amounts: map[dataflow.RowShift]dataflow.Address{}, roundsAt: 48}
	k.Argument(dst, "dst_base", 0)
	k.Argument(src, "src_base", 24)
	k.Argument(end, "src_len", 32)
	k.Line("ADD %v<<%d, %v, %[1]v", end, bits.TrailingZeros(uint(elementBytes)), src)
	k.PointAtConstants(constants)
	k.PointAtFrame(frame)
	if thirdName != "" {
		k.Argument(third, thirdName+"_base", 48)
		k.roundsAt = 72
	}
	if ops != nil {
		return k
	}
	// A shift goes by the low byte of its amount, with a sign. So long ones are cut to 32, and those to the right negated.
	k.Argument(shifts, "shifts_base", 80)
	k.Load(1, constants.At(k.Constant(32)))
	for _, shift := range dataflow.RowShifts(steps) {
		k.Load(0, shifts.At(32*shift.Row))
		if k.Do(arm64.Min, arm64.S, 0, 0, 1); shift.Kind == spec.KindShr {
			k.Do(arm64.Negate, arm64.S, 0, 0)
		}
		k.Store(0, frame.At(k.reserved))
		k.amounts[shift], k.reserved = at(frame, k.reserved), k.reserved+vectorBytes
	}
	return k
}

// advance moves dst and src on, and jumps to label unless src is at its end.
func (k *kernel) advance(dstBytes, srcBytes int, label string) {
	k.Line("ADD $%d, %v", dstBytes, dst)
	k.Line("ADD $%d, %v", srcBytes, src)
	k.Line("CMP %v, %v", end, src)
	k.Line("BLO %s", label)
}

// Form adds the kernel that runs p on one or more batches of 16 lanes. ops is nil for a parametric one.
func (f *File) Form(name string, p spec.Program, ops []drt.Op, shape golang.FormShape) {
	k := f.begin(p.Steps(), ops, golang.RowBytes, "flip")
	// The flips are spread over the lanes once, and not for every vector.
	flips, flipped := k.reserved, shape.Flipped(p)
	for i := range flipped {
		k.Fetch(at(third, 4*i), true, 0)
		k.Store(0, frame.At(flips+i*vectorBytes))
	}
	k.reserved += flipped * vectorBytes
	k.End(name, k.batches(p, shape == golang.Rest, func(i int, word *value) *value {
		if i >= flipped {
			return word
		}
		return k.Xor(word, k.Leaf(at(frame, flips+i*vectorBytes), false))
	}), fullArguments)
}

// Batch adds the kernel that runs p on one or more batches, in which each word fills 64 bytes at its own size.
func (f *File) Batch(name string, p spec.Program, ops []drt.Op) {
	k := f.begin(nil, append([]drt.Op{}, ops...), int(p.Bits())/8, "")
	k.word = p.Bits()
	k.End(name, k.batches(p, false, func(_ int, word *value) *value { return word }), batchArguments)
}

// batches returns the bytes of frame that it needs.
func (k *kernel) batches(p spec.Program, peeled bool, input func(i int, word *value) *value) int {
	const wordBytes = golang.RowBytes
	a := dataflow.NewAllocator(k, at(frame, k.reserved))
	k.Label("batch")
	k.Line("MOVD $%d, %v", wordBytes/vectorBytes, part)
	k.Label("vector")
	inputs := dataflow.Variables{}
	for i := range p.Inputs {
		inputs[i] = input(i, k.Leaf(at(src, i*wordBytes), false))
	}
	a.Program(p, peeled, inputs, func(outputs []*value) {
		for i, v := range outputs {
			k.Write(v, at(dst, i*wordBytes))
		}
	})
	k.Line("ADD $%d, %v", vectorBytes, dst)
	k.Line("ADD $%d, %v", vectorBytes, src)
	k.Repeat(part, 1, "vector")
	k.advance((len(p.Outputs)-1)*wordBytes, (p.Inputs-1)*wordBytes, "batch")
	return a.FrameEnd()
}

// Shape keeps 16 words of state and 8 amounts in registers. The distance suits cores with four vector units; it is not from a benchmark.
func (k *kernel) Shape() dataflow.Shape {
	return dataflow.Shape{Registers: 32, Bytes: vectorBytes, Residents: 24, Distance: 4}
}

func (k *kernel) Move(from, to int) { k.Do(arm64.Move, arm64.B, arm64.V(to), arm64.V(from)) }

func (k *kernel) Save(from int, to dataflow.Address) {
	k.Store(arm64.V(from), arm64.R(to.Base).At(to.Offset))
}

func (k *kernel) Fetch(from dataflow.Address, broadcast bool, to int) {
	if !broadcast {
		k.Load(arm64.V(to), arm64.R(from.Base).At(from.Offset))
		return
	}
	k.Line("ADD $%d, %v, %v", from.Offset, arm64.R(from.Base), scratch)
	k.Broadcast(arm64.V(to), arm64.S, scratch)
}

func (k *kernel) Compute(v *value, registers []int, _ *value, to int) {
	op := v.Op.(opcode)
	var sources []arm64.V
	for _, r := range registers {
		sources = append(sources, arm64.V(r))
	}
	if op.InPlace() {
		sources = sources[1:]
	}
	if v.Immediate != nil {
		k.DoWith(op.Op, op.lane, *v.Immediate, arm64.V(to), sources...)
	} else {
		k.Do(op.Op, op.lane, arm64.V(to), sources...)
	}
}

func (k *kernel) LoadRounds() { k.Argument(rounds, "rounds", k.roundsAt) }

func (k *kernel) CountDown(jumpAtZero bool, label string) {
	k.Line("SUB $1, %v", rounds)
	k.Line("%s %v, %s", map[bool]string{true: "CBZ", false: "CBNZ"}[jumpAtZero], rounds, label)
}

func (k *kernel) Jump(label string) { k.Line("B %s", label) }
