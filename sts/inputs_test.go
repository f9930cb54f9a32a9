package sts

import (
	"encoding/binary"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"testing"
)

// salsaStream is the Salsa20 keystream behind the files in testdata: key 00 01 … 0f,
// IV 00 01 … 07. The key has 128 bits, which x/crypto's stream does not take.
func salsaStream(length int) []byte {
	input := [16]uint32{
		0x61707865, 0x03020100, 0x07060504, 0x0b0a0908, 0x0f0e0d0c, 0x3120646e, 0x03020100, 0x07060504,
		0, 0, 0x79622d36, 0x03020100, 0x07060504, 0x0b0a0908, 0x0f0e0d0c, 0x6b206574,
	}
	var stream []byte
	for ; 8*len(stream) < length; input[8]++ {
		x := input
		for round := range 20 {
			step := [2]int{4, 1}[round%2]
			for diagonal := 0; diagonal < 16; diagonal += 5 {
				at := func(i int) *uint32 { return &x[diagonal&^(3*step)|(diagonal&(3*step)+i*step)&(3*step)] }
				for i, rotation := range [4]int{7, 9, 13, 18} {
					*at(i + 1) ^= bits.RotateLeft32(*at(i)+*at(i + 3), rotation)
				}
			}
		}
		for i := range x {
			stream = binary.LittleEndian.AppendUint32(stream, x[i]+input[i])
		}
	}
	return stream
}

func randomBytes(seed uint64, n int) []byte {
	data := make([]byte, n)
	_, _ = idealGenerator(seed).Read(data) // It never fails.
	return data
}

func idealGenerator(seed uint64) *rand.ChaCha8 {
	var key [32]byte
	for i := range 8 {
		key[i] = byte(seed >> (8 * i))
	}
	return rand.NewChaCha8(key)
}

// expansion returns the first bits of a constant in binary, integer part included.
func expansion(name string, length int) []byte {
	precision := uint(length + 64)
	scaled := func(x *big.Int) *big.Int { return new(big.Int).Lsh(x, precision) }
	root := func(n int64) *big.Int {
		x, _ := new(big.Float).SetPrec(precision + 64).Sqrt(new(big.Float).SetInt(scaled(scaled(big.NewInt(n))))).Int(nil)
		return x
	}
	var x *big.Int
	switch name {
	case "sqrt2":
		x = root(2)
	case "sqrt3":
		x = root(3)
	case "e":
		_, q, t := sumSeries(0, int64(length/12), func(k int64) (p, q, a *big.Int) {
			return big.NewInt(1), big.NewInt(max(k, 1)), big.NewInt(1)
		})
		x = t.Quo(scaled(t), q)
	case "pi": // The Chudnovskys' series.
		_, q, t := sumSeries(0, int64(length/47+2), func(k int64) (p, q, a *big.Int) {
			a = big.NewInt(13591409 + 545140134*k)
			if k == 0 {
				return big.NewInt(1), big.NewInt(1), a
			}
			q = big.NewInt(k * k * k)
			return big.NewInt(-(6*k - 5) * (2*k - 1) * (6*k - 1)), q.Mul(q, big.NewInt(10939058860032000)), a
		})
		x = root(10005 * 426880 * 426880)
		x.Quo(x.Mul(x, q), t)
	}
	return x.Rsh(x, uint(x.BitLen()-length)).Bytes()
}

// sumSeries gives t/q, the sum over [from, to) of a(k) times the running product of p/q.
func sumSeries(from, to int64, term func(k int64) (p, q, a *big.Int)) (p, q, t *big.Int) {
	if to-from == 1 {
		p, q, t = term(from)
		return p, q, t.Mul(t, p)
	}
	p, q, t = sumSeries(from, (from+to)/2, term)
	p2, q2, t2 := sumSeries((from+to)/2, to, term)
	t.Add(t.Mul(t, q2), t2.Mul(t2, p))
	return p.Mul(p, p2), q.Mul(q, q2), t
}

func configFor(profile Profile, tests ...Test) Config {
	c := DefaultConfig()
	c.Profile, c.Tests = profile, tests
	return c
}

func mustTester(t testing.TB, c Config, length int) *Tester {
	t.Helper()
	tester, err := NewTester(c, length)
	if err != nil {
		t.Fatal(err)
	}
	return tester
}
