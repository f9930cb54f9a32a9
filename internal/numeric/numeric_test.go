package numeric

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestRoundAgreesWithPrinting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	values := []float64{0, math.Inf(1), math.MaxFloat64, math.SmallestNonzeroFloat64}
	for range 50000 {
		scale := math.Pow10(random.IntN(50) - 35)
		tie := (float64(random.IntN(1e7)) + 0.5) * scale
		values = append(values, random.NormFloat64()*scale, tie, math.Nextafter(tie, 0), scale*(1+random.NormFloat64()*1e-7))
	}
	for _, x := range values {
		if want, _ := strconv.ParseFloat(fmt.Sprintf("%.7g", x), 64); Round(x) != want {
			t.Fatalf("Round(%v) is %v, want %v", x, Round(x), want)
		}
	}
}
