// Package counter counts, for each bit of each word, the samples in which two
// arrays differ. Counts are kept bit-sliced, so that a sample costs about one
// carry-save adder a word, and are spread into integers only now and then.
package counter

//go:generate go run ./gen -out counter_amd64.s -stubs stubs_amd64.go -pkg counter
//go:generate go run ./neon

const (
	laneCount = 16
	// Batches is how many batches of 16 samples one Add takes.
	Batches = 16
	// MaxAdds is how many Adds fit between two Drains.
	MaxAdds = (1<<planeCount - 1) / Batches

	planeCount = 8
)

// Planes counts one word: plane p holds bit p of the count of every lane and bit.
type Planes [planeCount][laneCount]uint32

// Add counts the bits of a ^ b, each Batches batches of len(planes) words.
func Add(planes []Planes, a, b [][laneCount]uint32) {
	n := Batches * len(planes)
	add(planes, a[:n], b[:n])
}

// Drain adds the counts, summed over the lanes, to totals[32*word+bit] and clears them.
func Drain(totals []uint64, planes []Planes) {
	drain(totals[:32*len(planes)], planes)
}
