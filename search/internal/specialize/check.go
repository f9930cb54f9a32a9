package specialize

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
)

const (
	streamBytes = 16 << 10
	lanesBytes  = 4 * ciphers.LaneCount
)

func randomWords(random *rand.Rand, words []uint32) []uint32 {
	for i := range words {
		words[i] = random.Uint32()
	}
	return words
}

// Check compares every set's forms, and its keystream if the batch has streams,
// with the parametric code.
func (b *Batch) Check() error {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range b.sets {
		for _, f := range b.cipher.Forms {
			// An odd and an even count leave the kernel by different exits.
			for _, rounds := range []int{3, 4, f.MaxRounds} {
				if err := b.checkForm(i, f, min(rounds, f.MaxRounds), random); err != nil {
					return err
				}
			}
		}
		if !b.formsOnly && b.cipher.Design() == nil {
			if err := b.checkStream(i, random); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *Batch) checkForm(i int, f *ciphers.Form, rounds int, random *rand.Rand) error {
	const batches = 2
	specialised, err := b.Kernel(i, f, rounds)
	if err != nil {
		return err
	}
	parametric, err := f.Kernel(b.sets[i], rounds)
	if err != nil {
		return err
	}
	src, flip := make([]ciphers.Lanes, batches*len(f.Inputs)), randomWords(random, make([]uint32, len(f.Inputs)))
	for w := range src {
		randomWords(random, src[w][:])
	}
	got, want := make([]ciphers.Lanes, batches*f.Outputs), make([]ciphers.Lanes, batches*f.Outputs)
	specialised.Apply(got, src, flip)
	parametric.Apply(want, src, flip)
	return b.verdict(slices.Equal(got, want), i, "form "+f.Name)
}

func (b *Batch) checkStream(i int, random *rand.Rand) error {
	c := b.cipher
	keySize, ivSize := slices.Max(c.KeySizes), slices.Max(c.IVSizes)
	r := request{
		action: actionKeystream, set: i, rounds: c.Rounds,
		small: randomWords(random, make([]uint32, (keySize+ivSize)/4)), out: make([]ciphers.Lanes, streamBytes/lanesBytes),
	}
	b.call(r)
	reference, err := c.NewReferenceStream(b.sets[i], bytesOf(r.small)[:keySize], bytesOf(r.small)[keySize:], 0)
	if err != nil {
		return err
	}
	want := make([]byte, streamBytes)
	if _, err := io.ReadFull(reference, want); err != nil {
		return err
	}
	return b.verdict(bytes.Equal(bytesOf(r.out), want), i, "keystream")
}

func (b *Batch) verdict(equal bool, i int, what string) error {
	if err := b.Err(); err != nil || equal {
		return err
	}
	return fmt.Errorf("the specialised %s of %s %s differs from the parametric one", what, b.cipher.Name, b.sets[i])
}
