//go:build (!amd64 && !arm64) || purego

package counter

func add(planes []Planes, a, b [][laneCount]uint32) { addGeneric(planes, a, b) }

func drain(totals []uint64, planes []Planes) { drainGeneric(totals, planes) }

func excesses([]uint64, uint64) (squares, greatest uint64, done int) { return 0, 0, 0 }

func distance(_, _ []uint64) (count uint64, done int) { return 0, 0 }
