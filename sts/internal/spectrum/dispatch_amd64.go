//go:build !purego

package spectrum

import "github.com/drtsearch/drtsearch/internal/cpu"

func activeKernels() *kernels {
	return [...]*kernels{cpu.Generic: &kernelsGeneric, cpu.AVX2: &kernelsAVX2, cpu.AVX512: &kernelsAVX512}[cpu.Active()]
}
