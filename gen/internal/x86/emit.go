package x86

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/drtsearch/drtsearch/gen/internal/dataflow"
)

// Shape holds what was found by benchmark.
func (k *kernel) Shape() dataflow.Shape {
	if k.evex {
		return dataflow.Shape{Registers: 32, Bytes: 64, Residents: 25, Distance: 6, ReadsMemory: true, ReadsBroadcast: true}
	}
	return dataflow.Shape{Registers: 16, Bytes: 32, Residents: 15, Distance: 4, ReadsMemory: true}
}

// address numbers the bases in the order in which they appear.
func (k *kernel) address(mem operand.Mem) dataflow.Address {
	base := mem.Offset(-mem.Disp)
	if !slices.Contains(k.bases, base) {
		k.bases = append(k.bases, base)
	}
	return dataflow.Address{Base: slices.Index(k.bases, base), Offset: mem.Disp}
}

func (k *kernel) memory(at dataflow.Address) operand.Mem { return k.bases[at.Base].Offset(at.Offset) }

func (k *kernel) leaf(mem operand.Mem, broadcast bool) *value {
	return k.Leaf(k.address(mem), broadcast)
}

func (k *kernel) write(v *value, to operand.Mem) { k.Write(v, k.address(to)) }

func (k *kernel) register(i int) operand.Op {
	size := reg.S256
	if k.evex {
		size = reg.S512
	}
	return reg.LookupPhysical(reg.KindVector, reg.Index(i), size)
}

func (k *kernel) move(from, to operand.Op) {
	if k.evex {
		k.VMOVDQU32(from, to)
	} else {
		k.VMOVDQU(from, to)
	}
}

func (k *kernel) Move(from, to int) { k.move(k.register(from), k.register(to)) }

func (k *kernel) Save(from int, to dataflow.Address) { k.move(k.register(from), k.memory(to)) }

func (k *kernel) Fetch(from dataflow.Address, broadcast bool, to int) {
	if broadcast {
		k.VPBROADCASTD(k.memory(from), k.register(to))
	} else {
		k.move(k.memory(from), k.register(to))
	}
}

func (k *kernel) Compute(v *value, registers []int, memory *value, to int) {
	var sources []operand.Op
	for _, r := range registers {
		sources = append(sources, k.register(r))
	}
	if memory != nil {
		sources = append(sources, k.memory(*memory.Memory))
	}
	if v.Op.InPlace() {
		sources = sources[1:]
	}
	k.emit(v, sources, memory != nil && memory.Broadcast, k.register(to))
}

// emit writes v's instruction. Its sources are in Intel's order.
func (k *kernel) emit(v *value, sources []operand.Op, broadcast bool, dst operand.Op) {
	var operands []operand.Op
	if v.Immediate != nil {
		operands = append(operands, operand.U8(*v.Immediate))
	}
	for _, source := range slices.Backward(sources) {
		operands = append(operands, source)
	}
	construct := v.Op.(*opcode).vex
	if k.evex {
		construct = v.Op.(*opcode).evex
	}
	instruction, err := construct(append(operands, dst)...)
	if err != nil {
		panic("x86: " + err.Error())
	}
	if broadcast {
		instruction.Suffixes = []string{"BCST"}
	}
	k.Instruction(instruction)
}

func (k *kernel) LoadRounds() { k.rounds = k.Load(k.Param("rounds"), k.GP64()) }

func (k *kernel) CountDown(jumpAtZero bool, label string) {
	if k.DECQ(k.rounds); jumpAtZero {
		k.JZ(operand.LabelRef(label))
	} else {
		k.JNZ(operand.LabelRef(label))
	}
}

func (k *kernel) Jump(label string) { k.JMP(operand.LabelRef(label)) }
