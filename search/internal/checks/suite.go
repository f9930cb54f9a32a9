package checks

import (
	"bytes"
	"context"
	"io"
	"math/rand/v2"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/numeric"
	"github.com/drtsearch/drtsearch/search/internal/scoring"
	"github.com/drtsearch/drtsearch/sts"
)

const (
	suiteSequences    = 16
	suiteSequenceBits = 1 << 20
)

// runSuite runs all 15 tests on sequences that fill draws. A rejection counts
// only if a second batch repeats it, which squares the false-alarm rate.
func runSuite(ctx context.Context, fill func(sequence []byte, index int) error) (Outcome, error) {
	data := make([]byte, suiteSequences*suiteSequenceBits/8)
	outcome, index := &SuiteOutcome{Sequences: suiteSequences}, 0
	for range 2 {
		for sequence := range slices.Chunk(data, suiteSequenceBits/8) {
			if err := fill(sequence, index); err != nil {
				return Outcome{}, err
			}
			index++
		}
		report, err := sts.Run(ctx, bytes.NewReader(data), sts.DefaultConfig(), sts.Options{Length: suiteSequenceBits, Jobs: 1})
		if err != nil {
			return Outcome{}, err
		}
		outcome.Rejected, outcome.FailedItems = report.Verdict.Rejected, len(report.Verdict.Failed)
		if !outcome.Rejected {
			break
		}
	}
	return Outcome{Suite: outcome}, nil
}

func reducedSuite(ctx context.Context, form *ciphers.Form, params ciphers.Params, rounds int, seed diffusion.Seed) (Outcome, error) {
	kernel, err := form.Kernel(params, rounds)
	if err != nil {
		return Outcome{}, err
	}
	var w scoring.StreamWorkspace
	return runSuite(ctx, func(sequence []byte, index int) error {
		scoring.SteppingStream{Form: form, Kernel: kernel, Seed: seed}.Sequence(sequence, index, &w)
		return nil
	})
}

// fullSuiteProbe tests the real keystream, one random key and IV a sequence.
func fullSuiteProbe(cipher *ciphers.Cipher, seed diffusion.Seed) *probe {
	keySize, ivSize := slices.Max(cipher.KeySizes), slices.Max(cipher.IVSizes)
	measure := func(ctx context.Context, params ciphers.Params, _ int) (Outcome, error) {
		random, material := rand.NewChaCha8(seed), make([]byte, keySize+ivSize)
		return runSuite(ctx, func(sequence []byte, _ int) error {
			if _, err := random.Read(material); err != nil {
				return err
			}
			stream, err := cipher.NewStream(params, material[:keySize], material[keySize:], 0)
			if err != nil {
				return err
			}
			_, err = io.ReadFull(stream, sequence)
			return err
		})
	}
	return &probe{name: SuiteFull, id: "full-suite", sites: numeric.UpTo(len(cipher.Sites)), end: 1, measure: measure}
}
