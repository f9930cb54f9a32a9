//go:build !purego

package counter

import "github.com/drtsearch/drtsearch/internal/cpu"

//go:noescape
func addNEON(planes, a, b *uint32, words int)

//go:noescape
func drainNEON(totals *uint64, planes *uint32, words int)

func add(planes []Planes, a, b [][laneCount]uint32) {
	if cpu.Active() == cpu.Generic {
		addGeneric(planes, a, b)
		return
	}
	addNEON(&planes[0][0][0], &a[0][0], &b[0][0], len(planes))
}

func drain(totals []uint64, planes []Planes) {
	if cpu.Active() == cpu.Generic {
		drainGeneric(totals, planes)
		return
	}
	drainNEON(&totals[0], &planes[0][0][0], len(planes))
}

func excesses([]uint64, uint64) (squares, greatest uint64, done int) { return 0, 0, 0 }

func distance(_, _ []uint64) (count uint64, done int) { return 0, 0 }
