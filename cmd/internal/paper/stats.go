package paper

import (
	"math"
	"math/big"
)

// Quantiles of the standard normal distribution.
const (
	z975 = 1.959963984540054 // two-sided 5%
	z80  = 0.8416212335729143
)

// Share is a count of runs with some property, out of a number of runs.
type Share struct {
	Count int `json:"count"`
	Of    int `json:"of"`
}

// Rate returns the share as a fraction.
func (s Share) Rate() float64 { return float64(s.Count) / float64(s.Of) }

// Interval returns Wilson's 95% confidence interval for the rate.
func (s Share) Interval() (low, high float64) {
	k, n := float64(s.Count), float64(s.Of)
	const zz = z975 * z975
	centre, radius := (k+zz/2)/(n+zz), z975*math.Sqrt(k*(n-k)/n+zz/4)/(n+zz)
	return max(0, centre-radius), min(1, centre+radius)
}

// Contrast compares the rates of two independent groups of runs.
type Contrast struct {
	Baseline Share `json:"baseline"`
	Variant  Share `json:"variant"`
	// Difference is the variant's rate less the baseline's. Low and High are its
	// 95% confidence interval, by Newcombe's hybrid score method.
	Difference float64 `json:"difference"`
	Low        float64 `json:"low"`
	High       float64 `json:"high"`
	// P is the two-sided p-value of Fisher's exact test.
	P float64 `json:"p"`
	// RunsNeeded is the size of each group at which a test at the 5% level would
	// find such a difference four times in five. It is absent for equal rates.
	RunsNeeded int `json:"runs_needed,omitempty"`
}

// NewContrast compares two shares, neither of which may be out of zero runs.
func NewContrast(baseline, variant Share) Contrast {
	b, v := baseline.Rate(), variant.Rate()
	bLow, bHigh := baseline.Interval()
	vLow, vHigh := variant.Interval()
	return Contrast{
		Baseline: baseline, Variant: variant,
		Difference: sixPlaces(v - b),
		Low:        sixPlaces(v - b - math.Hypot(v-vLow, bHigh-b)),
		High:       sixPlaces(v - b + math.Hypot(vHigh-v, b-bLow)),
		P:          fisher(baseline, variant),
		RunsNeeded: runsNeeded(b, v),
	}
}

// sixPlaces drops the last bits, which differ between processors.
func sixPlaces(x float64) float64 { return math.Round(x*1e6) / 1e6 }

// fisher sums the tables with these margins that are no likelier than the one
// seen. Integers settle ties exactly, and equal groups always have them.
func fisher(a, b Share) float64 {
	hits := a.Count + b.Count
	ways := func(inA int) *big.Int {
		n := new(big.Int).Binomial(int64(a.Of), int64(inA))
		return n.Mul(n, new(big.Int).Binomial(int64(b.Of), int64(hits-inA)))
	}
	seen, extreme, all := ways(a.Count), new(big.Int), new(big.Int)
	for inA := max(0, hits-b.Of); inA <= min(hits, a.Of); inA++ {
		n := ways(inA)
		all.Add(all, n)
		if n.Cmp(seen) <= 0 {
			extreme.Add(extreme, n)
		}
	}
	p, _ := new(big.Rat).SetFrac(extreme, all).Float64()
	return p
}

// runsNeeded is the normal approximation with the continuity correction, which
// brings it close to the power of the exact test.
func runsNeeded(p, q float64) int {
	gap, mean := math.Abs(p-q), (p+q)/2
	if gap == 0 {
		return 0
	}
	root := (z975*math.Sqrt(2*mean*(1-mean)) + z80*math.Sqrt(p*(1-p)+q*(1-q))) / gap
	corrected := root + math.Sqrt(root*root+4/gap)
	return int(math.Ceil(corrected * corrected / 4))
}
