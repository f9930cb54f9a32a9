//go:build !purego

package cpu

func detect() []Level { return Architectures["arm64"] }
