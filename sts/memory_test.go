package sts

import (
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/drtsearch/drtsearch/internal/must"
)

func TestMemoryIsNearWhatARunAllocates(t *testing.T) {
	if testing.Short() {
		t.Skip("tests long sequences")
	}
	wide, light := DefaultConfig(), DefaultConfig()
	wide.Tests, wide.SerialM, light.Tests = []Test{Serial}, 22, []Test{Frequency, LongestRun}
	for length, config := range map[int]Config{1 << 24: DefaultConfig(), 2e7: DefaultConfig(), 1_000_003: DefaultConfig(), 1 << 26: wide, 1 << 27: light} {
		options := Options{Length: length, Sequences: 1, Jobs: 1}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		must.Get(Run(t.Context(), rand.NewChaCha8([32]byte{}), config, options))
		runtime.ReadMemStats(&after)
		if got, used := Memory(config, options), int64(after.TotalAlloc-before.TotalAlloc); got < used || got > used*3/2 {
			t.Errorf("%d bits: %d bytes estimated, %d allocated", length, got, used)
		}
	}
}
