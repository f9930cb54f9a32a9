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

// distance does as much of the runs as the vector code can.
func distance(a, b []uint64) (count uint64, done int) {
	const turnWords = 32
	var c [8]uint64
	switch turns := len(a) / turnWords; {
	case turns == 0 || cpu.Active() == cpu.Generic:
		return 0, 0
	case cpu.Active() == cpu.AVX512:
		distanceAVX512(&c, &a[0], &b[0], turns)
	default:
		distanceAVX2(&c, &a[0], &b[0], turns)
	}
	return c[0] + c[1] + c[2] + c[3] + c[4] + c[5] + c[6] + c[7], len(a) - len(a)%turnWords
}
