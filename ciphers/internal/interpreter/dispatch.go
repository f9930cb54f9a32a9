package interpreter

import (
	"unsafe"

	"github.com/drtsearch/drtsearch/internal/cpu"
)

// routine runs the code on one row. Each architecture lists, in routines, its back ends' for words of up to 32 bits and of 64.
type routine = func(code *uint32, count int, table, rows *uint64, dst, src, flip *uint32, outputs, inputs int)

func (k *Kernel) run(rows []uint64, dst, src []lanes, flip []uint32) {
	if cpu.Active() == cpu.Generic {
		k.runGeneric(rows, dst, src, flip)
		return
	}
	routines[cpu.Active()][k.width/64]((*uint32)(&k.instructions[0].Op), len(k.instructions), (*uint64)(unsafe.Pointer(unsafe.SliceData(k.table))),
		&rows[0], &dst[0][0], &src[0][0], &flip[0], k.outputs, k.inputs)
}
