//go:build !purego

package interpreter

import "github.com/drtsearch/drtsearch/internal/cpu"

//go:noescape
func run32NEON(code *uint32, count int, table, rows *uint64, dst, src, flip *uint32, outputs, inputs int)

//go:noescape
func run64NEON(code *uint32, count int, table, rows *uint64, dst, src, flip *uint32, outputs, inputs int)

var routines = [...][2]routine{cpu.NEON: {run32NEON, run64NEON}}
