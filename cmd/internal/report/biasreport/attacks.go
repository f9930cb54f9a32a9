package biasreport

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/plotter"

	"github.com/drtsearch/drtsearch/attack"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/render/webpage"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/search"
)

// AttackFloor follows every report of attacks.
const AttackFloor = "These attacks are a floor on what an expert can do."

// Power writes a cost from its logarithm.
func Power(log2 float64) string { return fmt.Sprintf("2^%.0f", log2) }

// Bias writes a measured bias with its standard error, and an estimated one roughly.
func Bias(d attack.Distinguisher) string {
	if d.Measured && math.Abs(d.Bias) < 1e-3 {
		return fmt.Sprintf("%.2e ± %.1e", d.Bias, d.Error)
	} else if d.Measured {
		return Estimate(search.Estimate{Value: d.Bias, Error: d.Error})
	}
	return fmt.Sprintf("%.1e", d.Bias)
}

// bitsCell gives a long mask by its size, unless all is to be shown.
func bitsCell(bits diffusion.Bits, all bool) string {
	const longest = 22
	if text := bits.String(); all || len(text) <= longest {
		return text
	}
	return fmt.Sprint(len(bits), " bits")
}

// DistinguisherTable has one row a round.
func DistinguisherTable(found []attack.Distinguisher, wholeMasks bool) render.Table {
	table := render.Table{Columns: slices.Concat(render.Right("round"), render.Left("difference", "mask"), render.Right("bias", "pairs"), render.Left("from"))}
	for _, d := range found {
		from := SamplesText(d.Samples) + " pairs"
		if d.Parts != nil {
			from = fmt.Sprintf("estimate: %.2g @%d × 2^-%d", d.Parts.Bias, d.Parts.Round, 2*d.Parts.LinearWeight)
		}
		table.Add(strconv.Itoa(d.Round), bitsCell(d.Difference, wholeMasks), bitsCell(d.Mask, wholeMasks), Bias(d), Power(d.Log2Data), from)
	}
	return table
}

// RecoveryTable has one row a round.
func RecoveryTable(found []attack.KeyRecovery, wholeMasks bool) render.Table {
	table := render.Table{Columns: slices.Concat(render.Right("rounds", "time", "pairs", "neutral"), render.Left("forward part"), render.Right("bias", "backward"))}
	for _, k := range found {
		table.Add(strconv.Itoa(k.Round), fmt.Sprintf("2^%.1f", k.Log2Time), Power(k.Log2Data), strconv.Itoa(len(k.NeutralBits)),
			fmt.Sprintf("%s → %s @%d", bitsCell(k.Difference, wholeMasks), bitsCell(k.Mask, wholeMasks), k.ForwardRounds),
			fmt.Sprintf("%.2g", k.ForwardBias), fmt.Sprintf("%.2g", k.BackwardBias))
	}
	return table
}

// AttackCurve is what the attacks found on one form of one set.
type AttackCurve struct {
	Name string
	Ink  webpage.Ink
	attack.Report
}

// AttackCharts draw the cost of each attack against rounds.
func AttackCharts(curves []AttackCurve) []*webpage.Chart {
	data := webpage.NewChart("The pairs that the best distinguisher found needs. Small marks are estimates. Higher is better for the cipher.", "rounds", "log2 of pairs")
	time := webpage.NewChart("The time of the best key recovery found. The dashed line is trying every key.", "rounds", "log2 of time")
	lastSeen, lastRecovered, keyBits := 1, 0, 0
	for _, c := range curves {
		var all, measured, times plotter.XYs
		for _, d := range c.Distinguishers {
			if all, lastSeen = append(all, plotter.XY{X: float64(d.Round), Y: d.Log2Data}), max(lastSeen, d.Round); d.Measured {
				measured = append(measured, all[len(all)-1])
			}
		}
		for _, k := range c.KeyRecovery {
			times, lastRecovered, keyBits = append(times, plotter.XY{X: float64(k.Round), Y: k.Log2Time}), max(lastRecovered, k.Round), k.KeyBits
		}
		data.Line(c.Name, c.Ink, all)
		data.Dots("", c.Ink, 1.5, all)
		data.Dots("", c.Ink, 3, measured)
		time.Line(c.Name, c.Ink, times)
		time.Dots("", c.Ink, 3, times)
	}
	data.X.Tick.Marker, data.Y.Min = webpage.WholeTicks(1, lastSeen, 1+lastSeen/16), 0
	if lastRecovered == 0 {
		return []*webpage.Chart{data}
	}
	time.Limit("", plotter.XYs{{X: 2, Y: float64(keyBits)}, {X: float64(lastRecovered), Y: float64(keyBits)}})
	time.X.Tick.Marker = webpage.WholeTicks(2, lastRecovered, 1+lastRecovered/16)
	return []*webpage.Chart{data, time}
}
