package attack

import (
	"math"

	"github.com/drtsearch/drtsearch/internal/numeric"
)

// Cost is that of Aumasson, Fischer, Khazaei, Meier and Rechberger (FSE 2008), with the time to find the neutral bits added.
// It suffices for about half of all keys. A wrong guess passes with probability 2^−Alpha.
type Cost struct {
	Log2Time float64 `json:"log2_time"`
	// TimeError is the standard error of Log2Time, from the choice of keys and samples.
	TimeError float64 `json:"log2_time_error"`
	Log2Data  float64 `json:"log2_data"`
	Alpha     int     `json:"alpha"`
}

// leastCost minimises 2^(keyBits−neutral)·data + 2^(keyBits−α) + 2^neutral over α.
func leastCost(keyBits, neutral int, bias float64) Cost {
	bias = max(math.Abs(bias), 1e-30)
	best := Cost{Log2Time: math.Inf(1)}
	for alpha := 1; alpha <= keyBits; alpha++ {
		data := 2 * math.Log2((math.Sqrt(float64(alpha)*math.Log(4))+3*math.Sqrt(1-bias*bias))/bias)
		time := numeric.Round(log2Sum(log2Sum(float64(keyBits-neutral)+data, float64(keyBits-alpha)), float64(neutral)))
		if time < best.Log2Time {
			best = Cost{Log2Time: time, Log2Data: numeric.Round(data), Alpha: alpha}
		}
	}
	return best
}

// log2Sum is log2(2^a + 2^b), for keys of any length.
func log2Sum(a, b float64) float64 { return max(a, b) + math.Log2(1+math.Exp2(-math.Abs(a-b))) }

// MaxThreshold is the neutrality over which a key bit always counts as neutral. A wrong guess at
// such a bit passes like the right one, so to count it among those that the attack finds would flatter the cost.
const MaxThreshold = 0.9

// unfindable counts the bits over MaxThreshold. Their agreements are in falling order.
func unfindable(agreements []float64) (n int) {
	for n < len(agreements) && agreements[n]*agreements[n] > MaxThreshold {
		n++
	}
	return n
}

// guessCost chooses how many key bits to leave out, as if they were independent. Their agreements are in falling order.
func guessCost(agreements []float64, forwardBias float64) (neutral int, log2Time float64) {
	const (
		typicalData   = 6        // the logarithm of data·bias²
		leastBackward = 1.0 / 64 // well above what can be measured
	)
	log2Time = math.Inf(1)
	backward, least := 1.0, unfindable(agreements)
	for n, agreement := range agreements {
		// A guess of zero is wrong half the time, in both members of a pair.
		if backward *= (1 + agreement) * (1 + agreement) / 4; backward < leastBackward && n >= least {
			break
		}
		data := typicalData + log2Data(forwardBias*backward)
		if time := numeric.Round(max(float64(len(agreements)-n-1)+data, float64(n+1))); time < log2Time && n+1 >= least {
			neutral, log2Time = n+1, time
		}
	}
	return neutral, log2Time
}
