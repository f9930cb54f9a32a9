package designreport

import (
	"cmp"
	"encoding/binary"
	"encoding/hex"
	"fmt"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/gen/spec"
)

// Run is a design on one input.
type Run struct {
	Params ciphers.Params `json:"params"`
	Rounds int            `json:"rounds"`
	// Words are in hexadecimal, since JSON's numbers cannot hold 64 bits.
	First []string `json:"first_state"`
	Last  []string `json:"last_state"`
	// Block is the sum of the two as bytes, in a design with a counter.
	Block string `json:"block,omitempty"`
	// Output is a generator's word after each round.
	Output []string `json:"output,omitempty"`
}

// roundsShown is how many rounds are run of a design that has no Rounds.
const roundsShown = 4

// NewRun runs a design on its input words. Zero rounds means its Rounds.
func NewRun(c *ciphers.Cipher, p ciphers.Params, inputs []uint64, rounds int) (Run, error) {
	d := c.Design()
	run := Run{Params: p, Rounds: cmp.Or(rounds, c.Rounds, min(roundsShown, c.Forms[0].MaxRounds))}
	first, err := c.Start(p, inputs)
	if err != nil {
		return run, err
	}
	last, err := c.Permute(p, first, run.Rounds)
	if err != nil {
		return run, err
	}
	size := int(d.Width) / 8
	inHex := func(words []uint64) (texts []string) {
		for _, word := range words {
			texts = append(texts, fmt.Sprintf("%0*x", 2*size, word))
		}
		return texts
	}
	bytesOf := func(words ...uint64) (bytes []byte) {
		for _, word := range words {
			bytes = append(bytes, binary.LittleEndian.AppendUint64(nil, word)[:size]...)
		}
		return bytes
	}
	run.First, run.Last = inHex(first), inHex(last)
	for i := 0; d.Counts() && i < d.Words; i++ {
		run.Block += hex.EncodeToString(bytesOf(first[i] + last[i]))
	}
	if !d.Generates() {
		return run, nil
	}
	array := func(name spec.ArrayName) []byte {
		at, words := d.Array(name)
		return bytesOf(inputs[at:][:words]...)
	}
	stream, err := c.NewStream(p, append(array(spec.ArrayKey), array(spec.ArrayState)...), append(array(spec.ArrayNonce), array(spec.ArrayBlock)...), 0)
	for i := 0; i < run.Rounds && err == nil; i++ {
		var word [8]byte
		_, err = stream.Read(word[:size])
		run.Output = append(run.Output, inHex([]uint64{binary.LittleEndian.Uint64(word[:])})...)
	}
	return run, err
}
