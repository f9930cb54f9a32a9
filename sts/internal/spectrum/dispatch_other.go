//go:build !amd64 || purego

package spectrum

func activeKernels() *kernels { return &kernelsGeneric }
