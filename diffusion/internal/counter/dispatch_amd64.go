//go:build !purego

package counter

import "github.com/drtsearch/drtsearch/internal/cpu"

func add(planes []Planes, a, b [][laneCount]uint32) {
	switch cpu.Active() {
	case cpu.AVX512:
		addAVX512(&planes[0][0][0], &a[0][0], &b[0][0], len(planes))
	case cpu.AVX2:
		addAVX2(&planes[0][0][0], &a[0][0], &b[0][0], len(planes))
	default:
		addGeneric(planes, a, b)
	}
}

func drain(totals []uint64, planes []Planes) {
	if cpu.Active() == cpu.Generic {
		drainGeneric(totals, planes)
		return
	}
	drainAVX2(&totals[0], &planes[0][0][0], len(planes))
}
