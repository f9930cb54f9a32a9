//go:build !purego

package cpu

import "golang.org/x/sys/cpu"

func detect() []Level {
	x, all := &cpu.X86, Architectures["amd64"]
	if !x.HasAVX2 || !x.HasFMA || !x.HasBMI1 || !x.HasBMI2 || !x.HasPOPCNT {
		return all[:1]
	}
	if x.HasAVX512F && x.HasAVX512BW && x.HasAVX512DQ && x.HasAVX512VL && x.HasAVX512CD {
		return all
	}
	return all[:2]
}
