package sts

import (
	"fmt"
	"math"
	"slices"

	"github.com/drtsearch/drtsearch/sts/internal/count"
	"github.com/drtsearch/drtsearch/sts/internal/tail"
)

const (
	templateBlocks = 8
	maxTemplates   = 148
)

// aperiodicTemplates returns the templates of m bits that cannot overlap
// themselves. Of more than 148, it takes evenly spaced ones, as STS 2.1.2 does.
func aperiodicTemplates(m int) []uint32 {
	var all []uint32
	for template := range uint32(1) << m {
		overlap := 1
		for overlap < m && template>>(m-overlap) != template&(1<<overlap-1) {
			overlap++
		}
		if overlap == m {
			all = append(all, template)
		}
	}
	chosen := make([]uint32, min(len(all), maxTemplates))
	for i := range chosen {
		chosen[i] = all[i*(len(all)/len(chosen))]
	}
	return chosen
}

// designNonOverlapping follows SP 800-22, 2.7. Matches of an aperiodic template
// never overlap, so one table of all patterns serves every template.
func designNonOverlapping(c Config, n int) design {
	m, block := c.NonOverlappingM, n/templateBlocks
	templates := aperiodicTemplates(m)
	p := math.Ldexp(1, -m)
	mean, variance := float64(block-m+1)*p, float64(block)*(p-float64(2*m-1)*p*p)
	d := design{
		minLength: templateBlocks * (minExpected<<m + m - 1),
		needs:     fmt.Sprintf("%d expected matches a block at m = %d", minExpected, m),
	}
	for _, template := range templates {
		d.labels = append(d.labels, fmt.Sprintf("%0*b", m, template))
	}
	d.build = func(w *workspace) (func(), scorer) {
		windows, squares := count.NewWindows(m, block), make([]float64, len(templates))
		return nil, func(results []Result, _ bool) {
			clear(squares)
			for i := range templateBlocks {
				windows.Count(w.bits, i*block, (i+1)*block)
				for j, template := range templates {
					excess := float64(windows.Counts[template]) - mean
					squares[j] += float64(excess * excess)
				}
			}
			for j, sum := range squares {
				results[j] = resultOf(tail.ChiSquare(templateBlocks, sum/variance))
			}
		}
	}
	return d
}

const (
	overlappingBlock   = 1032
	overlappingClasses = 6
)

// designOverlapping follows SP 800-22, 2.8.
func designOverlapping(c Config, _ int) design {
	m := c.OverlappingM
	nist, exact := approximateOverlaps(m), exactOverlaps(m)
	blocks := min(math.Ceil(minExpected/slices.Min(exact)), MaxLength/overlappingBlock+1)
	d := design{
		minLength: int(blocks) * overlappingBlock,
		needs:     fmt.Sprintf("%d expected blocks in each class at m = %d", minExpected, m),
		corrects:  true,
	}
	d.build = func(w *workspace) (func(), scorer) {
		classes, finder := make([]int, overlappingClasses), w.runFinder()
		return func() { finder.Overlapping(classes, w.bits, overlappingBlock, m) }, fitScorer(classes, nist, exact)
	}
	return d
}

// approximateOverlaps is the compound Poisson law of SP 800-22, 3.8, which STS 2.1.2 uses.
func approximateOverlaps(m int) []float64 {
	eta := math.Ldexp(float64(overlappingBlock-m+1), -m-1)
	probabilities := []float64{math.Exp(-eta)}
	for u := 1; u < overlappingClasses-1; u++ {
		sum := 0.0 // Panjer's recursion, for clumps of geometric size.
		for size := 1; size <= u; size++ {
			sum += math.Ldexp(float64(size)*probabilities[u-size], -size)
		}
		probabilities = append(probabilities, eta*sum/float64(u))
	}
	return withRest(probabilities)
}

// exactOverlaps follows a block bit by bit, through the matches so far and the run of ones at its end.
func exactOverlaps(m int) []float64 {
	type byMatches [overlappingClasses - 1]float64
	now, next := make([]byMatches, m), make([]byMatches, m)
	now[0][0] = 1
	for range overlappingBlock {
		clear(next)
		for run := range now {
			for matches, p := range now[run] {
				next[0][matches] += p / 2
				if run < m-1 {
					next[run+1][matches] += p / 2
				} else if matches+1 < len(byMatches{}) {
					next[run][matches+1] += p / 2
				}
			}
		}
		now, next = next, now
	}
	var total byMatches
	for run := range now {
		for matches, p := range now[run] {
			total[matches] += p
		}
	}
	return withRest(total[:])
}
