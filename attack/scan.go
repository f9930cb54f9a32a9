package attack

import (
	"context"
	"math"
	"slices"

	"github.com/drtsearch/drtsearch/attack/internal/graph"
	"github.com/drtsearch/drtsearch/attack/internal/linear"
	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/differences"
	"github.com/drtsearch/drtsearch/internal/numeric"
	"github.com/drtsearch/drtsearch/internal/parallel"
)

// Samples here are for an effort of 1.
const (
	familyLimit, familySamples = 1 << 13, 256
	keptSingles, keptOthers    = 128, 32
	// While the slowest difference has the first mean square, so many of its bits are certain that few samples show all.
	saturatedSquare, faintSquare = 0.2, 0.025

	glanceSamples, broadSamples  = 1 << 10, 1 << 14
	deepDifferences, deepSamples = 24, 1 << 16
	pairDifferences, pairSamples = 2, 1 << 14
	// maxInnerNodes and maxPairColumns bound the cost of a large round.
	maxInnerNodes, maxPairColumns = 48, 1024
)

// start is a parity within some round that a difference leaves biased, by at least so much.
type start struct {
	round      int
	difference diffusion.Difference
	terms      []graph.Term
	bias       float64
}

// countRows is Experiment.Count on several threads. Each few rows are passed to use, with the number of the first.
func countRows(ctx context.Context, e diffusion.Experiment, samples uint64, jobs int, use func(first int, m *diffusion.Matrix)) error {
	all, size := e.Differences, min(max(len(e.Differences)/4, 4), 64)
	return parallel.For(ctx, jobs, (len(all)+size-1)/size, func(i int) error {
		some, m := e, new(diffusion.Matrix)
		some.Differences = all[i*size : min((i+1)*size, len(all))]
		err := some.Count(ctx, m, samples)
		use(i*size, m)
		return err
	})
}

// slowest returns the n differences that have spread the least after so many rounds, and the first one's mean square.
func (r *run) slowest(ctx context.Context, family []diffusion.Difference, round, n int) ([]diffusion.Difference, float64, error) {
	kernel, err := r.form.Kernel(r.params, round)
	if err != nil || len(family) == 0 {
		return nil, 0, err
	}
	squares := make([]float64, len(family))
	err = countRows(ctx, diffusion.OfForm(r.form, kernel, family, r.seed.Derive("family", 0)), familySamples, r.Jobs, func(first int, m *diffusion.Matrix) {
		for row := range m.Rows() {
			squares[first+row] = m.Row(row).MeanSquare()
		}
	})
	return pick(family, numeric.Greatest(squares, n)), slices.Max(squares), err
}

func pick[T any](items []T, indexes []int) []T {
	picked := make([]T, len(indexes))
	for i, index := range indexes {
		picked[i] = items[index]
	}
	return picked
}

// chooseDifferences tries single bits, pairs of bits, and the masks that an operator compresses to one bit.
func (r *run) chooseDifferences(ctx context.Context) ([]diffusion.Difference, error) {
	if len(r.Difference) > 0 {
		given, err := r.Difference.In(r.form)
		return []diffusion.Difference{given}, err
	}
	singles, round := diffusion.FormBits(r.form, r.form.Flips), 0
	var kept []diffusion.Difference
	for round < r.lastRound() {
		slowest, square, err := r.slowest(ctx, singles, round+1, keptSingles)
		if err != nil {
			return nil, err
		}
		if round > 0 && square < faintSquare {
			break
		}
		kept, round = slowest, round+1
	}
	compressed := differences.Compressed[diffusion.Difference](pick(r.params, r.form.Sites), r.width(), len(r.form.Inputs), r.form.Flips)
	compressed = slices.DeleteFunc(compressed, func(d diffusion.Difference) bool { return len(d.Bits()) <= 2 })
	others, _, err := r.slowest(ctx, append(differences.Pairs(singles, familyLimit), differences.Sample(compressed, familyLimit)...), round, keptOthers)
	return append(kept, others...), err
}

// scanner looks for starts in one round after another.
type scanner struct {
	*run
	// differences are in the order of their strength in the last round that showed any.
	differences []diffusion.Difference
	// faint is set after a round with little bias. Only the strongest differences last another.
	faint bool
}

// roundScan watches each bit of some nodes, and then each two neighbouring bits.
type roundScan struct {
	round      int
	nodes      []int
	experiment diffusion.Experiment
	// ignored marks the columns whose own value is biased, whatever the difference.
	ignored []bool
	// best has the strongest start of each column, if any.
	best []start
}

func (s *scanner) newScan(ctx context.Context, round int, rounds graph.Rounds, extender *linear.Extender) (*roundScan, error) {
	scan := &roundScan{round: round, nodes: slices.Clone(rounds.Outputs)}
	for node := len(rounds.Nodes) - 1; node >= rounds.Last && len(scan.nodes) < len(rounds.Outputs)+maxInnerNodes; node-- {
		n := rounds.Nodes[node]
		moved := n.Kind == spec.KindShl || n.Kind == spec.KindShr || n.Kind == spec.KindSite && s.params[n.N].IsRotation()
		if !moved && extender.Reaches(node) && !slices.Contains(scan.nodes, node) {
			scan.nodes = append(scan.nodes, node)
		}
	}
	var outputs []*spec.Expr
	for _, node := range scan.nodes {
		outputs = append(outputs, spec.Var(node), spec.Var(node).Xor(spec.Var(node).Shl(1)))
	}
	e := diffusion.OfForm(s.form, s.kernel(rounds.Graph, outputs...), s.differences[:1], s.seed.Derive("scan", uint64(round)))
	e.Outputs, e.OutputWords = len(outputs)*s.halves(), nil
	scan.experiment, scan.best, scan.ignored = e, make([]start, e.Columns()), make([]bool, e.Columns())

	var m diffusion.Matrix
	e.Kernel = unpaired{e.Kernel}
	err := e.Count(ctx, &m, 4*glanceSamples)
	for column, floor := 2*len(rounds.Outputs)*s.width(), m.NoiseFloor(); column < m.Columns; column++ {
		scan.ignored[column] = m.Bias(0, column) > floor
	}
	return scan, err
}

// unpaired makes an experiment count the bits themselves, in place of their differences.
type unpaired struct{ ciphers.Kernel }

func (k unpaired) Apply(dst, src []ciphers.Lanes, flip []uint32) {
	if k.Kernel.Apply(dst, src, flip); slices.Max(flip) != 0 {
		clear(dst)
	}
}

// measure notes the biases of the first n differences, and sorts those by their strength. It returns the greatest mean square.
func (s *scanner) measure(ctx context.Context, scan *roundScan, n int, samples uint64) (float64, error) {
	e := scan.experiment
	e.Differences, e.Seed = slices.Clone(s.differences[:min(n, len(s.differences))]), e.Seed.Derive("samples", samples)
	rows := make([]*diffusion.Matrix, len(e.Differences))
	if err := countRows(ctx, e, samples, s.Jobs, func(first int, m *diffusion.Matrix) {
		for row := range m.Rows() {
			rows[first+row] = m.Row(row)
		}
	}); err != nil {
		return 0, err
	}
	floor := diffusion.NoiseFloor(len(rows)*e.Columns(), 1) * s.chance(samples)
	strengths := make([]float64, len(rows))
	for i, row := range rows {
		for column := range row.Columns {
			bias := row.Bias(0, column)
			if bias <= floor || scan.ignored[column] {
				continue
			}
			strengths[i] += float64(bias * bias)
			// The best of many is lucky, so it is taken at two standard errors less.
			if bias = numeric.Round(bias - 2*standardError(bias, samples)); bias > scan.best[column].bias {
				word, bit := column/s.width(), column%s.width()
				mask := uint64(1)<<bit | uint64(word%2)<<bit>>1
				scan.best[column] = start{scan.round, e.Differences[i], []graph.Term{{Node: scan.nodes[word/2], Mask: mask}}, bias}
			}
		}
	}
	copy(s.differences, pick(e.Differences, numeric.Greatest(strengths, len(rows))))
	return slices.Max(strengths) / float64(e.Columns()), nil
}

// scan returns the starts that lie in the last of the rounds.
func (s *scanner) scan(ctx context.Context, round int, rounds graph.Rounds, extender *linear.Extender) ([]start, error) {
	scan, err := s.newScan(ctx, round, rounds, extender)
	if err != nil {
		return nil, err
	}
	square, err := s.measure(ctx, scan, len(s.differences), glanceSamples)
	if err == nil && square < saturatedSquare && !s.faint {
		square, err = s.measure(ctx, scan, len(s.differences), s.scaled(broadSamples))
	}
	if err == nil && square < faintSquare {
		deep := deepDifferences
		if s.faint {
			deep /= 3
		}
		if _, err = s.measure(ctx, scan, deep, s.scaled(deepSamples)); err == nil {
			err = s.addWorstPair(ctx, scan, rounds)
		}
		s.faint = true
	}
	return slices.DeleteFunc(scan.best, func(s start) bool { return s.bias == 0 }), err
}

// addWorstPair tries every two output bits, which needs no approximation of the last round.
func (s *scanner) addWorstPair(ctx context.Context, scan *roundScan, rounds graph.Rounds) error {
	kernel, err := s.form.Kernel(s.params, scan.round)
	if err != nil || len(rounds.Outputs)*s.width() > maxPairColumns {
		return err
	}
	found, err := parallel.Map(ctx, s.Jobs, s.differences[:min(pairDifferences, len(s.differences))], func(d diffusion.Difference) (start, error) {
		peak, err := diffusion.OfForm(s.form, kernel, []diffusion.Difference{d}, scan.experiment.Seed).WorstPair(ctx, pairSamples)
		if err != nil || peak.Clean() {
			return start{}, err
		}
		mask, err := s.maskOf(peak.WorstCell.Output)
		return start{scan.round, d, termsOf(rounds.Outputs, mask), numeric.Round(math.Abs(peak.WorstBias - 2*peak.WorstBiasError()))}, err
	})
	scan.best = append(scan.best, found...)
	return err
}
