package attack

import (
	"encoding/binary"
	"io"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/drtsearch/drtsearch/internal/must"
)

// This attacker shares nothing with the package: it has ChaCha's keystream, and undoes the rounds by hand.

type chachaKey [8]uint32

func (k chachaKey) with(positions []int, values int) chachaKey {
	for i, bit := range positions {
		k[bit/32] = k[bit/32]&^(1<<(bit%32)) | uint32(values>>i&1)<<(bit%32)
	}
	return k
}

// sample is a nonce, and the first block of its keystream.
type sample struct {
	nonce [2]uint32
	block [16]uint32
}

func encrypt(target *Target, key chachaKey, nonce [2]uint32, rounds int) sample {
	stream := must.Get(target.cipher.NewStream(target.params, must.Get(binary.Append(nil, binary.LittleEndian, key)), must.Get(binary.Append(nil, binary.LittleEndian, nonce)), rounds))
	s, block := sample{nonce: nonce}, make([]byte, 64)
	must.Get(io.ReadFull(stream, block))
	must.Get(binary.Decode(block, binary.LittleEndian, s.block[:]))
	return s
}

func (s sample) stateAt(round, rounds int, guess chachaKey) [16]uint32 {
	first := [16]uint32{0x61707865, 0x3320646e, 0x79622d32, 0x6b206574, 14: s.nonce[0], s.nonce[1]}
	copy(first[4:], guess[:])
	x := s.block
	for i := range x {
		x[i] -= first[i]
	}
	for r := rounds - 1; r >= round; r-- {
		for i := range 4 {
			a, b, c, d := &x[i], &x[4+(i+r%2)%4], &x[8+(i+2*(r%2))%4], &x[12+(i+3*(r%2))%4]
			for _, by := range [2][2]int{{7, 8}, {12, 16}} {
				*b = bits.RotateLeft32(*b, -by[0]) ^ *c
				*c -= *d
				*d = bits.RotateLeft32(*d, -by[1]) ^ *a
				*a -= *b
			}
		}
	}
	return x
}

func TestTheAttackRecoversKeysAsOftenAsItsCostSays(t *testing.T) {
	skipIfSlow(t)
	const rounds, forward, keys = 5, 2, 100
	target, random := builtIn("chacha", "original"), rand.New(rand.NewPCG(1, 1))
	k := must.Get(target.Recover(t.Context(), Choice{patternOf(forward, "14:31", "10:0"), 0.9}, quick(rounds), Options{}))
	bias := k.ForwardBias * k.BackwardBias
	// The attacker lacks three bits that are not neutral and four that are, but guesses all the neutral ones as zero at first.
	significant, neutral := []int{0, 100, 150}, k.NeutralBits[:4]
	if !k.Works || k.BackwardBias > 0.7 || slices.ContainsFunc(significant, func(bit int) bool { return slices.Contains(k.NeutralBits, bit) }) {
		t.Fatalf("the test needs neutral bits that cost something, and others that are not neutral: %+v", k)
	}
	passMark := math.Sqrt(float64(k.Alpha) * math.Log(4))
	attack := func(pairs int) (recovered bool) {
		var key chachaKey
		for i := range key {
			key[i] = random.Uint32()
		}
		data := make([][2]sample, pairs)
		for i := range data {
			nonce := [2]uint32{random.Uint32(), random.Uint32()}
			data[i] = [2]sample{encrypt(target, key, nonce, rounds), encrypt(target, key, [2]uint32{nonce[0] ^ 1<<31, nonce[1]}, rounds)}
		}
		known := key.with(significant, 0).with(neutral, 0)
		for values := range 1 << len(significant) {
			guess, agreeing := known.with(significant, values), 0
			zeroed := guess.with(k.NeutralBits, 0)
			for _, pair := range data {
				agreeing += 1 - 2*int((pair[0].stateAt(forward, rounds, zeroed)[10]^pair[1].stateAt(forward, rounds, zeroed)[10])&1)
			}
			for rest := 0; rest < 1<<len(neutral) && math.Copysign(1, bias)*float64(agreeing) > passMark*math.Sqrt(float64(pairs)); rest++ {
				if found := guess.with(neutral, rest); encrypt(target, found, data[0][0].nonce, rounds) == data[0][0] {
					return found == key
				}
			}
		}
		return false
	}
	// With the stated data half of all keys should fall, or more. Without its margin of three standard deviations, just half should.
	even := passMark * passMark / (bias * bias)
	for _, c := range []struct {
		pairs       float64
		least, most int
	}{{math.Exp2(k.Log2Data), 50, keys}, {even, 35, 65}, {even / 8, 0, 15}} {
		recovered := 0
		for range keys {
			if attack(int(c.pairs)) {
				recovered++
			}
		}
		if t.Logf("%.0f pairs recover %d keys of %d", c.pairs, recovered, keys); recovered < c.least || recovered > c.most {
			t.Errorf("want %d to %d, from %+v", c.least, c.most, k)
		}
	}
}
