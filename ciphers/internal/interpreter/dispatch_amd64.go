//go:build !purego

package interpreter

import (
	"unsafe"

	"github.com/drtsearch/drtsearch/internal/cpu"
)

// routines holds the back ends' routines for words of up to 32 bits, and of 64.
var routines = [...][2]func(code *uint32, count int, table, rows *uint64, dst, src, flip *uint32, outputs, inputs int){
	cpu.AVX2:   {run32AVX2, run64AVX2},
	cpu.AVX512: {run32AVX512, run64AVX512},
}

func (k *Kernel) run(rows []uint64, dst, src []lanes, flip []uint32) {
	if cpu.Active() == cpu.Generic {
		k.runGeneric(rows, dst, src, flip)
		return
	}
	routines[cpu.Active()][k.width/64]((*uint32)(&k.instructions[0].Op), len(k.instructions), (*uint64)(unsafe.Pointer(unsafe.SliceData(k.table))),
		&rows[0], &dst[0][0], &src[0][0], &flip[0], k.outputs, k.inputs)
}
