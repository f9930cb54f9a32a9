package sts

import (
	"fmt"
	"math"

	"github.com/drtsearch/drtsearch/sts/internal/count"
	"github.com/drtsearch/drtsearch/sts/internal/tail"
)

// designCumulativeSums follows SP 800-22, 2.13.
func designCumulativeSums(_ Config, n int) design {
	d := design{labels: []string{"forward", "backward"}, minLength: minBits, needs: minBitsNeed}
	d.build = func(w *workspace) (func(), scorer) {
		return nil, func(results []Result, _ bool) {
			low, high, end := w.bits.WalkRange()
			for i, reach := range [2]int{max(high, -low), max(high-end, end-low)} {
				results[i] = resultOf(tail.Excursion(float64(reach) / math.Sqrt(float64(n))))
			}
		}
	}
	return d
}

// minCycles is max(500, 0.005·√n) of SP 800-22 for every n up to MaxLength.
const minCycles = 500

// designExcursions follows SP 800-22, 2.14.
func designExcursions(Config, int) design {
	return designStates(count.CycleReach, func(e *count.Excursions, x int) Result {
		leave := 1 / (2 * math.Abs(float64(x)))
		probabilities := [6]float64{1 - leave}
		stay := leave
		for k := 1; k < 5; k++ {
			probabilities[k] = stay * leave
			stay *= 1 - leave
		}
		probabilities[5] = stay
		return fit(e.ByVisits[count.CycleReach+x][:], probabilities[:])
	})
}

// designExcursionsVariant follows SP 800-22, 2.15.
func designExcursionsVariant(Config, int) design {
	return designStates(count.VisitReach, func(e *count.Excursions, x int) Result {
		variance := float64(e.Cycles) * float64(4*max(x, -x)-2)
		return resultOf(tail.Normal(float64(e.Visits[count.VisitReach+x]-e.Cycles) / math.Sqrt(variance)))
	})
}

// designStates makes one item of each state within reach of zero.
func designStates(reach int, score func(e *count.Excursions, x int) Result) design {
	d := design{minLength: 2*minCycles - 1, needs: "500 excursion cycles"}
	var states []int
	for x := -reach; x <= reach; x++ {
		if x != 0 {
			states, d.labels = append(states, x), append(d.labels, fmt.Sprintf("x=%+d", x))
		}
	}
	d.build = func(w *workspace) (measure func(), _ scorer) {
		if w.excursions == nil {
			w.excursions = new(count.Excursions)
			measure = func() { w.bits.Excursions(w.excursions) }
		}
		return measure, func(results []Result, _ bool) {
			for i, x := range states {
				if w.excursions.Cycles < minCycles {
					results[i] = Result{Status: TooFewCycles}
				} else {
					results[i] = score(w.excursions, x)
				}
			}
		}
	}
	return d
}
