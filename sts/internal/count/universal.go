package count

import "math"

// Gaps measures the distances between equal blocks, for Maurer's test.
type Gaps struct {
	width int
	last  []uint32
	// logs holds log2 of the common distances in fixed point, so that sums are exact.
	logs []uint64
	// long is where a kernel leaves the distances past logs.
	long [gapBatch]uint32
}

const (
	logUnit = 1 << 48
	// gapBatch logarithms, each under 32, fit 64 bits.
	gapBatch = 2048
)

func fixedLog(gap uint32) uint64 { return uint64(math.Round(math.Log2(float64(gap)) * logUnit)) }

// NewGaps returns a Gaps for blocks of at most 16 bits.
func NewGaps(width int) *Gaps {
	g := &Gaps{width: width, last: make([]uint32, 1<<width), logs: make([]uint64, 16<<width)}
	for gap := 1; gap < len(g.logs); gap++ {
		g.logs[gap] = fixedLog(uint32(gap))
	}
	return g
}

// SumLogs returns the sum, over all blocks but the first skip, of log2 of the
// distance to the previous equal block, or to the start.
func (g *Gaps) SumLogs(b *Bits, skip int) float64 {
	clear(g.last)
	sum := 0.0
	for done, total := 0, b.n/g.width; done < total; {
		end := min(done+gapBatch, total)
		if done < skip {
			end = min(end, skip)
		}
		if logs := g.batch(b, done, end); done >= skip {
			sum += float64(logs) / logUnit
		}
		done = end
	}
	return sum
}

func (g *Gaps) batchGo(b *Bits, from, to int) (sum uint64) {
	last, logs, width := g.last, g.logs, uint(g.width)&63
	perWindow := 64 / g.width
	for from < to {
		w := b.window(from * g.width)
		for end := min(from+perWindow, to); from < end; w <<= width {
			from++
			block := w >> (-width & 63)
			gap := uint32(from) - last[block]
			last[block] = uint32(from)
			if uint(gap) < uint(len(logs)) {
				sum += logs[gap]
			} else {
				sum += fixedLog(gap)
			}
		}
	}
	return sum
}
