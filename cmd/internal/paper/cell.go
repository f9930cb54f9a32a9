package paper

import (
	"context"
	"crypto/aes"
	"crypto/cipher"
	"io"
	"slices"

	"github.com/drtsearch/drtsearch/sts"
)

// A run tests the first Sequences sequences of SequenceBits bits of a keystream.
const (
	Sequences    = 1000
	SequenceBits = 1 << 20
)

// An item is marginal if two more failed sequences would make it a fault, or if
// its uniformity is within a factor of ten of the threshold.
const (
	marginalSequences  = 2
	marginalUniformity = 10 * sts.UniformityThreshold
)

// controlNonceBytes leaves AES-CTR a 64-bit counter of its own, as Salsa20 has.
// With the IV as the whole first block, methods 3 and 4 would give shifted
// copies of one stream.
const controlNonceBytes = 8

// KeyAndIV returns the run's key and IV.
func (s Spec) KeyAndIV() (key, iv []byte) {
	ivBytes := controlNonceBytes
	if c := s.cipher(); c != nil {
		ivBytes = slices.Max(c.IVSizes)
	}
	return keyAndIV(s.Method, s.Case, ivBytes)
}

func (s Spec) keystream() (io.Reader, error) {
	key, iv := s.KeyAndIV()
	if s.Operator == Control {
		block, err := aes.NewCipher(key)
		if err != nil {
			return nil, err
		}
		return cipher.StreamReader{S: cipher.NewCTR(block, append(iv, make([]byte, aes.BlockSize-len(iv))...)), R: zeros{}}, nil
	}
	c := s.cipher()
	params, err := c.ParseParams(s.Params)
	if err != nil {
		return nil, err
	}
	return c.NewStream(params, key, iv, 0)
}

type zeros struct{}

func (zeros) Read(p []byte) (int, error) {
	clear(p)
	return len(p), nil
}

// compute makes the run on the given number of threads, and calls tested after each sequence.
func (s Spec) compute(ctx context.Context, jobs int, tested func()) (Cell, error) {
	stream, err := s.keystream()
	if err != nil {
		return Cell{}, err
	}
	config := sts.DefaultConfig()
	config.Profile = sts.Paper
	report, err := sts.Run(ctx, stream, config, sts.Options{
		Length: SequenceBits, Sequences: Sequences, Jobs: jobs, Progress: func(int) { tested() },
	})
	if err != nil {
		return Cell{}, err
	}
	return newCell(s, report.Items), nil
}

func newCell(spec Spec, items []sts.Summary) Cell {
	cell := Cell{Spec: spec}
	for _, item := range items {
		test := Test(item.Test)
		if item.Starred() {
			cell.Faults[test]++
		}
		if item.Starred() || item.Passed-marginalSequences < item.MinPassed || item.Uniformity < marginalUniformity {
			cell.Marginal = append(cell.Marginal,
				Item{test, item.Label, item.Passed, item.Total, item.MinPassed, sixPlaces(item.Uniformity), item.Starred()})
		}
	}
	return cell
}
