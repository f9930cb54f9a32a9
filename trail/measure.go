package trail

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/numeric"
	"github.com/drtsearch/drtsearch/internal/parallel"
)

const (
	// The samples are cut into parts. For a linear trail each has one key, as the sign of its correlation depends on that.
	parts = 64
	// A trail is measured if it should stand out by 2^leastMargin, and on as many samples as give 2^mostMargin.
	leastMargin, mostMargin = 6, 14
	blockBatches            = 16
)

func (r *run) measureAll(ctx context.Context, rounds []Round) (err error) {
	for i := 0; i < len(rounds) && err == nil; i++ {
		if rounds[i].Trail == nil {
			continue
		}
		needed := *rounds[i].Weight
		if r.Kind == Linear {
			needed = 2*needed + 2 // The keys share the samples.
		}
		if available := bits.Len64(r.Samples) - 1; needed+leastMargin <= available && available >= mostMargin {
			r.Progress(fmt.Sprint("measuring the trail through round ", rounds[i].Round))
			rounds[i].Measured, err = r.measure(ctx, rounds[i].Trail, 1<<min(needed+mostMargin, available))
		}
	}
	return err
}

// experiment is a program that takes the form's inputs, and then a first state in place of its own if the trail may start anywhere.
func (p *problem) experiment() (program spec.Program, inputs []spec.Word, start []int) {
	program, inputs = p.form.Program, p.form.Inputs
	if program.Outputs = p.state; p.startsChosen() {
		return program, inputs, p.form.Flips
	}
	spare := len(inputs) + len(p.state)
	for _, s := range program.Steps() {
		spare = max(spare, s.Target+1)
	}
	var keep, restore []spec.Step
	for i, variable := range p.state {
		start = append(start, len(inputs)+i)
		keep, restore = append(keep, spec.Step{Target: spare + i, Value: spec.Var(start[i])}), append(restore, spec.Step{Target: variable, Value: spec.Var(spare + i)})
	}
	program.Inputs, program.Setup = len(inputs)+len(start), slices.Concat(keep, program.Setup, restore)
	return program, slices.Concat(inputs, slices.Repeat([]spec.Word{{Role: spec.Public}}, len(start))), start
}

// sampler runs the cipher between a trail's ends. Its slices have an entry for each ciphers.Lanes of one batch.
type sampler struct {
	kernel ciphers.Kernel
	// first and last are the ends. varying marks the inputs that change from sample to sample, and constants has the cipher's own.
	first, last []uint32
	varying     []bool
	constants   map[int]uint32
}

func (r *run) newSampler(t *Trail) (*sampler, error) {
	program, inputs, start := r.experiment()
	kernel, err := r.cipher.ProgramKernel(program, r.params, len(t.Steps))
	s, width := &sampler{kernel: kernel, constants: map[int]uint32{}}, int(r.cipher.Width)
	for i, word := range inputs {
		at := slices.Index(start, i)
		for shift := 0; shift < width; shift += 32 {
			if word.Role == spec.Constant {
				s.constants[len(s.first)] = []uint32{word.Value, word.High}[shift/32]
			}
			s.first, s.varying = append(s.first, 0), append(s.varying, at >= 0 || r.Kind == Differential && word.Role != spec.Constant)
			if at >= 0 {
				s.first[len(s.first)-1] = uint32(t.Input[at] >> shift)
			}
		}
	}
	for _, word := range t.Steps[len(t.Steps)-1].State {
		for shift := 0; shift < width; shift += 32 {
			s.last = append(s.last, uint32(word>>shift))
		}
	}
	return s, err
}

// count returns how many of so many samples agree with the trail's ends.
func (s *sampler) count(ctx context.Context, kind Kind, seed diffusion.Seed, samples uint64) (agreeing float64, err error) {
	random, in, out := rand.NewChaCha8(seed), len(s.first), len(s.last)
	block, results, partners := make([]ciphers.Lanes, blockBatches*in), make([]ciphers.Lanes, blockBatches*out), make([]ciphers.Lanes, blockBatches*out)
	offset, partner := make([]uint32, in), make([]uint32, in)
	for i := range offset {
		var isConstant bool
		if offset[i], isConstant = s.constants[i]; !isConstant && !s.varying[i] {
			offset[i] = uint32(random.Uint64())
		}
		partner[i] = offset[i] ^ s.first[i]
	}
	for ; samples > 0 && ctx.Err() == nil; samples -= blockBatches * ciphers.LaneCount {
		for i := range block {
			for lane := 0; lane < ciphers.LaneCount && s.varying[i%in]; lane += 2 {
				x := random.Uint64()
				block[i][lane], block[i][lane+1] = uint32(x), uint32(x>>32)
			}
		}
		if s.kernel.Apply(results, block, offset); kind == Differential {
			s.kernel.Apply(partners, block, partner)
		}
		for batch := range blockBatches {
			var faults ciphers.Lanes
			if kind == Differential {
				faults = mismatches(results[batch*out:], partners[batch*out:], s.last)
			} else {
				addParity(&faults, block[batch*in:], s.first)
				addParity(&faults, results[batch*out:], s.last)
			}
			for _, fault := range faults {
				if fault == 0 {
					agreeing++
				}
			}
		}
	}
	return agreeing, ctx.Err()
}

func mismatches(a, b []ciphers.Lanes, differences []uint32) (wrong ciphers.Lanes) {
	for i, difference := range differences {
		for lane := range wrong {
			wrong[lane] |= a[i][lane] ^ b[i][lane] ^ difference
		}
	}
	return wrong
}

func addParity(parities *ciphers.Lanes, words []ciphers.Lanes, masks []uint32) {
	for i, mask := range masks {
		for lane := 0; lane < len(parities) && mask != 0; lane++ {
			parities[lane] ^= uint32(bits.OnesCount32(words[i][lane]&mask) % 2)
		}
	}
}

func (r *run) measure(ctx context.Context, t *Trail, samples uint64) (*Measurement, error) {
	s, err := r.newSampler(t)
	if err != nil {
		return nil, err
	}
	seed, n := diffusion.NewSeed(r.Seed).Derive("trail", uint64(len(t.Steps))), float64(samples/parts)
	values, err := parallel.Map(ctx, r.Jobs, numeric.UpTo(parts), func(part int) (float64, error) {
		agreeing, err := s.count(ctx, r.Kind, seed.Derive("part", uint64(part)), samples/parts)
		if r.Kind == Differential {
			return agreeing / n, err
		}
		// Sampling adds 1/n to a squared correlation.
		correlation := 2*agreeing/n - 1
		return (float64(correlation*correlation) - 1/n) / (1 - 1/n), err
	})
	if err != nil {
		return nil, err
	}
	mean, spread := numeric.MeanAndError(values)
	switch {
	case r.Kind == Differential:
	case mean > 4*math.Sqrt(2.0/parts)/n:
		mean, spread = math.Sqrt(mean), spread/2/math.Sqrt(mean)
	default:
		mean, spread = 0, 0
	}
	return &Measurement{numeric.Round(mean), numeric.Round(spread), samples}, nil
}
