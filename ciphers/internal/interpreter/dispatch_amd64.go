//go:build !purego

package interpreter

import "github.com/drtsearch/drtsearch/internal/cpu"

var routines = [...][2]routine{cpu.AVX2: {run32AVX2, run64AVX2}, cpu.AVX512: {run32AVX512, run64AVX512}}
