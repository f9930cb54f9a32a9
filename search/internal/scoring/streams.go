package scoring

import (
	"encoding/binary"
	"math"
	"math/bits"
	"math/rand/v2"
	"sync"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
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

// passLength is the number of sequences that visit each byte of each word once.
func (s SteppingStream) passLength() int { return 4 * len(s.Form.Flips) }

// Sequence fills out, whose length is a multiple of 8 KiB, with sequence number index.
func (s SteppingStream) Sequence(out []byte, index int, w *StreamWorkspace) {
	inputs, outputs := len(s.Form.Inputs), s.Form.Outputs
	random := rand.NewChaCha8(s.Seed.Derive("sequence", uint64(index)))
	base := make([]uint32, inputs)
	for i, word := range s.Form.Inputs {
		if base[i] = word.Value; word.Role != ciphers.Constant {
			base[i] = uint32(random.Uint64())
		}
	}
	word, shift := s.Form.Flips[index%len(s.Form.Flips)], 8*(index/len(s.Form.Flips)%4)

	batches := len(out) / (4 * outputs * ciphers.LaneCount)
	w.counters = append(w.counters[:0], make([]ciphers.Lanes, batches*inputs)...)
	w.blocks = append(w.blocks[:0], make([]ciphers.Lanes, batches*outputs)...)
	for block := range batches * ciphers.LaneCount {
		w.counters[block/ciphers.LaneCount*inputs+word][block%ciphers.LaneCount] = bits.RotateLeft32(uint32(block), shift)
	}
	s.Kernel.Apply(w.blocks, w.counters, base)
	for i := range w.blocks {
		at := 4 * (i/outputs*outputs*ciphers.LaneCount + i%outputs)
		for lane, value := range &w.blocks[i] {
			binary.LittleEndian.PutUint32(out[at+4*outputs*lane:], value)
		}
	}
}

const scoredSequenceBits = 1 << 16

// StreamWorkspace is the memory that one goroutine reuses from sequence to sequence.
type StreamWorkspace struct {
	counters, blocks []ciphers.Lanes
	bytes            [scoredSequenceBits / 8]byte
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
	grades := make([]float64, passes)
	for index := range passes * s.passLength() {
		s.Sequence(w.bytes[:], index, w)
		results, evidence := w.tester.Test(w.bytes[:]), 0.0
		for _, result := range results {
			evidence -= result.LogP
		}
		grades[index/s.passLength()] += math.Log2((1+evidence/float64(len(results)))/2) / float64(s.passLength())
	}
	if passes == 1 {
		return Estimate{Value: numeric.Round(grades[0])}, nil
	}
	return rounded(numeric.MeanAndError(grades)), nil
}
