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
	switch cpu.Active() {
	case cpu.AVX512:
		drainAVX512(&totals[0], &planes[0][0][0], len(planes))
	case cpu.AVX2:
		drainAVX2(&totals[0], &planes[0][0][0], len(planes))
	default:
		drainGeneric(totals, planes)
	}
}

// excesses does as many of the counts as the vector code can.
func excesses(counts []uint64, samples uint64) (squares, greatest uint64, done int) {
	if cpu.Active() == cpu.Generic || len(counts) < 8 || samples >= 1<<31 {
		return 0, 0, 0
	}
	var r [8]uint64
	excessesAVX2(&r, &counts[0], len(counts)/8, samples)
	return r[0] + r[1] + r[2] + r[3], max(r[4], r[5], r[6], r[7]), len(counts) &^ 7
}
