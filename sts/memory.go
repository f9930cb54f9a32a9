package sts

import (
	"slices"

	"github.com/drtsearch/drtsearch/sts/internal/spectrum"
)

// Memory estimates the bytes that [Run] needs, so that a caller can refuse what
// would not fit. It is 0 for settings that Run refuses, and leaves out kept p-values.
//
// Input so far from random that the FFT test's float32 transform cannot settle
// its bins takes up to 11 bytes a bit more.
func Memory(c Config, o Options) int64 {
	if c.validateFor(o.Length) != nil {
		return 0
	}
	runs := func(test Test) bool { return len(c.Tests) == 0 || slices.Contains(c.Tests, test) }
	// The sequence as read and as words, its running sums, and its runs of ones.
	each := int64(o.Length) / 2
	for test, width := range map[Test]int{Serial: c.SerialM, ApproximateEntropy: c.ApproximateEntropyM + 1, NonOverlappingTemplate: c.NonOverlappingM} {
		if runs(test) {
			each += 5 << width
		}
	}
	const tables = 2 << 20
	need := int64(o.jobs()) * (each + tables)
	if runs(FFT) {
		need += spectrum.Memory(o.Length, o.jobs())
	}
	return need
}
