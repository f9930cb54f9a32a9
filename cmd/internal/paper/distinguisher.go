package paper

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/must"
)

// The number of steps that MeasureDistinguishers takes is a multiple of a cycle,
// in which HC-128 updates both tables once.
const (
	cycleSteps   = 2 * tableWords
	MinSteps     = 1 << 16
	DefaultSteps = 1 << 25
	MaxSteps     = 1 << 36
)

// maskSamples is how often in a run the tables are sampled for MaskBias.
const maskSamples = 32

// BitRates gives, for each bit of a word from the lowest, how often something held.
type BitRates [32]float64

// Distinguisher measures what the distinguishing attack on HC-128 rests on.
//
// Let E(w)[i] = w[i] ^ w[i-1024] ^ L0(w[i-1023]) ^ L1(w[i-3]) ^ L2(w[i-10]), for
// the operators L of the table update. Of the updated words, E is the carries of
// the two additions. A keystream word is an updated word XOR a mask, so for
// linear L, E(keystream) = E(masks) ^ carries.
type Distinguisher struct {
	Name   string `json:"name,omitempty"` // of a named set
	Params string `json:"params"`
	Steps  int64  `json:"steps"`
	// Update is how often the table update equals its XOR approximation.
	Update BitRates `json:"update"`

	// Equations counts the steps whose five terms come from the same table in the same way: 10 <= j < 511.
	Equations int64 `json:"equations"`
	// Violations counts those at which E(keystream) is not E(masks) ^ carries.
	Violations int64 `json:"violations"`
	// Equation is how often E(keystream) equals E(masks).
	Equation BitRates `json:"equation"`
	// Unadapted is the same with the original rotations for L, whatever the cipher uses.
	Unadapted BitRates `json:"unadapted_equation"`

	// MaskBias is the mean of 2^16 times the squared bias of a bit of L(mask),
	// over the mask's 2^16 inputs. The attack's estimate takes it to be 1.
	MaskBias      float64 `json:"mask_bias"`
	MaskBiasError float64 `json:"mask_bias_standard_error"`
}

// UniformUpdate returns how often a sum of three uniform words equals their XOR.
func UniformUpdate() BitRates {
	var rates BitRates
	for bit := range rates {
		rates[bit] = sixPlaces((1 + math.Ldexp(2, -2*bit)) / 3)
	}
	return rates
}

// Gap returns the largest distance of a rate in Update or Equation from UniformUpdate.
func (d Distinguisher) Gap() float64 {
	largest := 0.0
	for bit, rate := range UniformUpdate() {
		largest = max(largest, math.Abs(d.Update[bit]-rate), math.Abs(d.Equation[bit]-rate))
	}
	return largest
}

// CheckSteps returns an error unless MeasureDistinguishers accepts steps.
func CheckSteps(steps int64) error {
	if steps < MinSteps || steps > MaxSteps {
		return fmt.Errorf("give a number of steps from %d to %d (2^16 to 2^36), not %d", MinSteps, int64(MaxSteps), steps)
	}
	return nil
}

// MeasureDistinguishers runs HC-128 with its original parameters, the paper's and
// each other set, under the first key of method 5. It rounds steps down to a
// multiple of 1,024, and reports the fraction done.
// With an error it returns the sets that were finished.
func MeasureDistinguishers(ctx context.Context, others []ciphers.Params, steps int64, progress func(float64)) ([]Distinguisher, error) {
	if err := CheckSteps(steps); err != nil {
		return nil, err
	}
	sets := []ciphers.Params{must.Get(HC128().ParseParams("original")), must.Get(HC128().ParseParams("paper"))}
	for _, params := range others {
		if !slices.ContainsFunc(sets, func(p ciphers.Params) bool { return slices.Equal(p, params) }) {
			sets = append(sets, params)
		}
	}
	results := make([]Distinguisher, len(sets))
	for i, params := range sets {
		var err error
		results[i], err = measure(ctx, params, sets[0], steps, func(done float64) { progress((float64(i) + done) / float64(len(sets))) })
		if err != nil {
			return results[:i], err
		}
	}
	return results, nil
}

func measure(ctx context.Context, params, rotations ciphers.Params, steps int64, progress func(float64)) (Distinguisher, error) {
	key, iv := keyAndIV(5, 1, 16)
	stream, err := HC128().NewStream(params, key, iv, 0)
	if err != nil {
		return Distinguisher{}, err
	}
	m := &probe{cipher: newOpenHC128(newHC128Sites(params), key, iv), rotations: newHC128Sites(rotations), stream: stream}
	cycles := steps / cycleSteps
	var maskBiases []float64
	for cycle := range cycles {
		if err := m.cycle(cycle == 0); err != nil {
			return Distinguisher{}, err
		}
		if cycle%(cycles/maskSamples) == 0 {
			maskBiases = append(maskBiases, m.cipher.maskBias())
		}
		if cycle%1024 == 0 {
			if err := ctx.Err(); err != nil {
				return Distinguisher{}, err
			}
			progress(float64(cycle) / float64(cycles))
		}
	}
	mean, deviation := stat.MeanStdDev(maskBiases, nil)
	return Distinguisher{
		Name: setName(params), Params: params.String(), Steps: m.update.words, Update: m.update.rates(),
		Equations: m.equation.words, Violations: m.violations, Equation: m.equation.rates(), Unadapted: m.unadapted.rates(),
		MaskBias: sixPlaces(mean), MaskBiasError: sixPlaces(stat.StdErr(deviation, float64(len(maskBiases)))),
	}, nil
}

func setName(params ciphers.Params) string {
	for _, set := range HC128().Named() {
		if slices.Equal(set.Params, params) {
			return set.Name
		}
	}
	return ""
}

// window holds a word for each step of the last cycle, then of this one.
type window [2 * cycleSteps]uint32

// combine is the E of Distinguisher's comment.
func (w *window) combine(g *feedback, i int) uint32 {
	return w[i] ^ w[i-1024] ^ g[0].of(w[i-1023]) ^ g[1].of(w[i-3]) ^ g[2].of(w[i-10])
}

// probe runs an open cipher beside the real stream, whose words alone fill keystream.
type probe struct {
	cipher    *openHC128
	rotations hc128Sites
	stream    io.Reader

	buffer                      [4 * cycleSteps]byte
	keystream, masks            window
	update, equation, unadapted zeroCounter
	violations                  int64
}

func (p *probe) cycle(first bool) error {
	if _, err := io.ReadFull(p.stream, p.buffer[:]); err != nil {
		return err
	}
	copy(p.keystream[:], p.keystream[cycleSteps:])
	copy(p.masks[:], p.masks[cycleSteps:])
	for step := range cycleSteps {
		side, j, i := step/tableWords, step%tableWords, cycleSteps+step
		mask, carries := p.cipher.step(side, j)
		p.keystream[i], p.masks[i] = binary.LittleEndian.Uint32(p.buffer[4*step:]), mask
		p.update.add(carries)
		if first || j < 10 || j == tableWords-1 {
			continue
		}
		own, rotations := &p.cipher.g[side], &p.rotations.g[side]
		gap := p.keystream.combine(own, i) ^ p.masks.combine(own, i)
		p.equation.add(gap)
		if gap != carries {
			p.violations++
		}
		p.unadapted.add(p.keystream.combine(rotations, i) ^ p.masks.combine(rotations, i))
	}
	return nil
}

// maskBias is Distinguisher.MaskBias for the present tables, over all six operators and 32 bits.
func (c *openHC128) maskBias() float64 {
	var squares []float64
	for side, g := range c.g {
		for _, op := range g {
			var counter zeroCounter
			for z := range 1 << 16 {
				counter.add(op.of(c.mask(side, uint8(z), uint8(z>>8))))
			}
			for bit := range 32 {
				excess := 2*counter.zeros(bit) - counter.words
				squares = append(squares, float64(excess*excess)/float64(counter.words))
			}
		}
	}
	return stat.Mean(squares, nil)
}

// zeroCounter counts how often each bit of a word is 0, by a histogram of each byte.
type zeroCounter struct {
	bytes [4][256]int64
	words int64
}

func (c *zeroCounter) add(word uint32) {
	c.bytes[0][uint8(word)]++
	c.bytes[1][uint8(word>>8)]++
	c.bytes[2][uint8(word>>16)]++
	c.bytes[3][word>>24]++
	c.words++
}

func (c *zeroCounter) zeros(bit int) (count int64) {
	for value, n := range c.bytes[bit/8] {
		if value>>(bit%8)&1 == 0 {
			count += n
		}
	}
	return count
}

func (c *zeroCounter) rates() (rates BitRates) {
	for bit := range rates {
		rates[bit] = sixPlaces(float64(c.zeros(bit)) / float64(c.words))
	}
	return rates
}
