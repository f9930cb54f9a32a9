package scoring

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/differences"
	"github.com/drtsearch/drtsearch/internal/numeric"
	"github.com/drtsearch/drtsearch/sts"
)

// SteppingStream is the output of a reduced form while one input word counts.
//
// A plain keystream counts only in the low bits of one word under one key, and
// ranks parameters by luck. Here each sequence has a key of its own, and
// successive sequences count in every byte of every scored input word.
type SteppingStream struct {
	Form   *ciphers.Form
	Kernel ciphers.Kernel
	Seed   diffusion.Seed
}

// laneBytes is how much of each ciphers.Lanes a word uses.
func (s SteppingStream) laneBytes() int { return int(min(s.Form.Width, 32)) / 8 }

// maxPassLength bounds the cost of a pass, however many bytes can be chosen.
const maxPassLength = 16

// places lists where the count starts, as byte·words + word. With too many for one pass they are shuffled, and each pass takes the next few.
func (s SteppingStream) places() []int {
	places := numeric.UpTo(s.laneBytes() * len(s.Form.Flips))
	if len(places) > maxPassLength {
		return differences.Shuffled(places)
	}
	return places
}

// Sequence fills out with sequence number index.
func (s SteppingStream) Sequence(out []byte, index int, w *StreamWorkspace) {
	inputs, outputs, size := len(s.Form.Inputs), s.Form.Outputs, s.laneBytes()
	random, places := rand.NewChaCha8(s.Seed.Derive("sequence", uint64(index))), s.places()
	place := places[index%len(places)]
	word, shift := s.Form.Flips[place%len(s.Form.Flips)], 8*(place/len(s.Form.Flips))

	// A run under one key ends before its word wraps, or a permutation's lack of repeats would show.
	batchBytes := size * outputs * ciphers.LaneCount
	runBatches := max(1, 1<<min(8*size, 4*size*outputs-2, 30)/ciphers.LaneCount)
	batches := min(runBatches, (len(out)+batchBytes-1)/batchBytes)
	w.counters = append(w.counters[:0], make([]ciphers.Lanes, batches*inputs)...)
	w.blocks = append(w.blocks[:0], make([]ciphers.Lanes, batches*outputs)...)
	w.run = append(w.run[:0], make([]byte, batches*batchBytes+3)...)
	for block := range uint32(batches * ciphers.LaneCount) {
		w.counters[int(block)/ciphers.LaneCount*inputs+word][block%ciphers.LaneCount] = block<<shift | block>>(8*size-shift)
	}
	for base := make([]uint32, inputs); len(out) > 0; out = out[copy(out, w.run[:batches*batchBytes]):] {
		for i, word := range s.Form.Inputs {
			if base[i] = word.Value; word.Role != ciphers.Constant {
				base[i] = uint32(random.Uint64())
			}
		}
		s.Kernel.Apply(w.blocks, w.counters, base)
		// Each word is written as four bytes, of which the next covers any that are not its own.
		rest := w.run
		for batch := range slices.Chunk(w.blocks, outputs) {
			for lane := range ciphers.LaneCount {
				for i := range batch {
					binary.LittleEndian.PutUint32(rest, batch[i][lane])
					rest = rest[size:]
				}
			}
		}
	}
}

const scoredSequenceBits = 1 << 16

// StreamWorkspace is the memory that one goroutine reuses from sequence to sequence.
type StreamWorkspace struct {
	counters, blocks []ciphers.Lanes
	bytes            [scoredSequenceBits / 8]byte
	run              []byte
	tester           *sts.Tester
}

var streamWorkspaces = sync.Pool{New: func() any { return new(StreamWorkspace) }}

func scoredTests() sts.Config {
	c := sts.DefaultConfig()
	c.Profile = sts.Corrected
	c.Tests = []sts.Test{
		sts.Frequency, sts.BlockFrequency, sts.CumulativeSums, sts.Runs,
		sts.LongestRun, sts.Rank, sts.ApproximateEntropy, sts.Serial,
	}
	c.SerialM, c.ApproximateEntropyM = 9, 8
	return c
}

// score grades the given number of passes. A sequence's grade is
// log2((1 + mean of −ln p) / 2): about 0 for an ideal stream, and one more for
// each doubling of the evidence against it, far past where p underflows.
func (s SteppingStream) score(passes int) (Estimate, error) {
	w := streamWorkspaces.Get().(*StreamWorkspace)
	defer streamWorkspaces.Put(w)
	if w.tester == nil {
		var err error
		if w.tester, err = sts.NewTester(scoredTests(), scoredSequenceBits); err != nil {
			return Estimate{}, err
		}
	}
	grades, passLength := make([]float64, passes), min(len(s.places()), maxPassLength)
	for index := range passes * passLength {
		s.Sequence(w.bytes[:], index, w)
		results, evidence := w.tester.Test(w.bytes[:]), 0.0
		for _, result := range results {
			evidence -= result.LogP
		}
		grades[index/passLength] += math.Log2((1+evidence/float64(len(results)))/2) / float64(passLength)
	}
	if passes == 1 {
		return Estimate{Value: numeric.Round(grades[0])}, nil
	}
	return rounded(numeric.MeanAndError(grades)), nil
}
