package diffusion

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"math/bits"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/cpu/cputest"
	"github.com/drtsearch/drtsearch/internal/numeric"
)

// toyKernel maps two words to eight, one sample at a time.
type toyKernel func(x, y uint32) [8]uint32

func (f toyKernel) Apply(dst, src []ciphers.Lanes, flip []uint32) {
	for batch := range len(src) / 2 {
		for lane := range ciphers.LaneCount {
			for word, value := range f(src[2*batch][lane]^flip[0], src[2*batch+1][lane]^flip[1]) {
				dst[8*batch+word][lane] = value
			}
		}
	}
}

func (f toyKernel) experiment(differences ...Difference) Experiment {
	inputs := []ciphers.Word{{Role: ciphers.Key}, {Role: ciphers.Public}}
	return Experiment{Kernel: f, Inputs: inputs, Outputs: 8, Differences: differences, Seed: NewSeed(1)}
}

func ideal(x, y uint32) (out [8]uint32) {
	digest := sha256.Sum256(binary.LittleEndian.AppendUint64(nil, uint64(x)<<32|uint64(y)))
	for i := range out {
		out[i] = binary.LittleEndian.Uint32(digest[4*i:])
	}
	return out
}

func weak(x, y uint32) [8]uint32 {
	return [8]uint32{x + y, x & y, x | y, x * y, x - y, x ^ y, x * x, y * y}
}

func measure(t *testing.T, e Experiment, samples uint64) Summary {
	t.Helper()
	s, err := e.Measure(t.Context(), samples, 2)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestCountMatchesALoopOverTheSamples(t *testing.T) {
	cputest.Each(t, func(t *testing.T) {
		for _, samples := range []int{1, 255, 256, chunkSamples + 300} {
			e := toyKernel(weak).experiment(Difference{1, 0}, Difference{0x100, 0x80000001})
			var got Matrix
			if err := e.Count(t.Context(), &got, uint64(samples)); err != nil {
				t.Fatal(err)
			}
			inputs := make([]ciphers.Lanes, 2*(samples/ciphers.LaneCount+1))
			Experiment{Inputs: e.Inputs}.fill(inputs, new(generator).seed(e.Seed))
			want := make([]uint64, 2*256)
			for sample := range samples {
				x, y := inputs[sample/16*2][sample%16], inputs[sample/16*2+1][sample%16]
				for row, d := range e.Differences {
					a, b := weak(x, y), weak(x^d[0], y^d[1])
					for column := range 256 {
						want[256*row+column] += uint64((a[column/32] ^ b[column/32]) >> (column % 32) & 1)
					}
				}
			}
			if !slices.Equal(got.Counts, want) {
				t.Errorf("%d samples: counts differ", samples)
			}
		}
	})
}

func TestSummaryOfAnAdder(t *testing.T) {
	// Flipping bit 0 of x changes bit i of x + y with probability 2^-i.
	adder := toyKernel(func(x, y uint32) [8]uint32 { out := ideal(x, y); out[3] = x + y; return out })
	s := measure(t, adder.experiment(Difference{1, 0}), 1<<16+5)
	meanSquare, entropy := 1.0/256, 224.0
	for i := 1; i < 32; i++ {
		p := math.Ldexp(1, -i)
		meanSquare += (1 - 2*p) * (1 - 2*p) / 256
		entropy -= p*math.Log2(p) + (1-p)*math.Log2(1-p)
	}
	if s.Samples != 1<<16+5 || s.WorstBias != 1 || s.WorstCell.String() != "0:0 → 3:0" || s.BiasedCells != 31 {
		t.Errorf("got %+v", s)
	}
	if math.Abs(s.MeanSquare-meanSquare) > 4*s.MeanSquareError || s.MeanSquareError > 1e-4 {
		t.Errorf("mean square %v ± %v, want %v", s.MeanSquare, s.MeanSquareError, meanSquare)
	}
	a := s.Avalanche
	if math.Abs(a.Weight-114) > 0.15 || math.Abs(a.Entropy-entropy) > 0.1 || a.Dependence < 224+14 || a.Dependence > 224+24 {
		t.Errorf("avalanche %+v, want weight 114 and entropy %v", a, entropy)
	}
}

func TestAnIdealFunctionIsClean(t *testing.T) {
	s := measure(t, toyKernel(ideal).experiment(SingleBits(2, []int{1})...), 1<<12)
	if !s.Clean() || s.BiasedCells != 0 || s.WorstBias < s.NoiseFloor/2 || math.Abs(s.MeanSquare) > 4*s.MeanSquareNoise {
		t.Errorf("got %+v", s)
	}
}

func TestStandardErrorMatchesTheScatterBetweenSeeds(t *testing.T) {
	e := cipherExperiment(t, "salsa20", "original", 3)
	var estimates, errors []float64
	for seed := range uint64(24) {
		e.Seed = NewSeed(seed)
		s := measure(t, e, 4096)
		estimates, errors = append(estimates, s.MeanSquare), append(errors, s.MeanSquareError)
	}
	_, scatter := numeric.MeanAndError(estimates)
	claimed, _ := numeric.MeanAndError(errors)
	if ratio := claimed / (scatter * math.Sqrt(24)); ratio < 0.65 || ratio > 1.6 {
		t.Errorf("the claimed error is %.2f times the scatter", ratio)
	}
}

func TestResultsDependOnTheSeedAlone(t *testing.T) {
	e := cipherExperiment(t, "salsa20", "paper", 3)
	want := measure(t, e, 1000)
	cputest.Each(t, func(t *testing.T) {
		if got, err := e.Measure(t.Context(), 1000, 5); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, %v; want %+v", got, err, want)
		}
	})
}

func TestWorstPairFindsAPlantedPair(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		bitAt := func(i int) Bit { return Bit{i / 32, i % 32} }
		first, second := bitAt(rapid.IntRange(0, 127).Draw(r, "first")), bitAt(rapid.IntRange(128, 255).Draw(r, "second"))
		planted := toyKernel(func(x, y uint32) [8]uint32 {
			out := ideal(x, y)
			out[second.Word] = out[second.Word]&^(1<<second.Bit) | out[first.Word]>>first.Bit&1<<second.Bit
			return out
		})
		peak, err := planted.experiment(Difference{0, 4}).WorstPair(t.Context(), 100)
		if err != nil || peak.Samples != 128 || peak.WorstBias != 1 || !slices.Equal(peak.WorstCell.Output, []Bit{first, second}) {
			r.Fatalf("got %+v, %v", peak, err)
		}
	})
}

func TestShapes(t *testing.T) {
	words := []ciphers.Word{{Role: ciphers.Constant, Value: 7}, {Role: ciphers.Key}, {Role: ciphers.Public}}
	for shape, density := range map[Shape]float64{Uniform: 0.5, Sparse: 1.0 / 16, Dense: 15.0 / 16, Repeated: 0.5} {
		inputs := make([]ciphers.Lanes, 3*64)
		Experiment{Shape: shape, Inputs: words}.fill(inputs, new(generator).seed(NewSeed(1)))
		ones := 0
		for batch := range slices.Chunk(inputs, 3) {
			if batch[0][5] != 7 || (batch[1] == batch[2]) != (shape == Repeated) {
				t.Fatalf("shape %d: %x", shape, batch)
			}
			for _, x := range batch[2] {
				ones += bits.OnesCount32(x)
			}
		}
		if got := float64(ones) / (64 * 16 * 32); math.Abs(got-density) > 0.015 {
			t.Errorf("shape %d has density %v, want %v", shape, got, density)
		}
	}
}

func TestMeanSquareOfHugeCounts(t *testing.T) {
	m := Matrix{Samples: MaxSamples, Columns: 2, Counts: []uint64{0, MaxSamples / 4 * 3}}
	if got, want := m.MeanSquare(), (1+0.25)/2; math.Abs(got-want) > 1e-12 {
		t.Errorf("got %v, want %v", got, want)
	}
}
