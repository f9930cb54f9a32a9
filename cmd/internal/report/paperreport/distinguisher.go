package paperreport

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/drtsearch/drtsearch/cmd/internal/paper"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
)

type distinguisherJSON struct {
	Version int                   `json:"version"`
	Uniform paper.BitRates        `json:"uniform_words"`
	Sets    []paper.Distinguisher `json:"sets"`
}

// WriteDistinguishers prints measurements of HC-128's table update, all of one length.
func WriteDistinguishers(w io.Writer, format render.Format, sets []paper.Distinguisher) error {
	uniform := paper.UniformUpdate()
	data := render.Table{Columns: render.Left("params", "bit", "uniform_words", "update", "equation", "unadapted_equation")}
	var bits []int
	for bit := range uniform {
		bits = append(bits, bit)
	}
	for _, set := range sets {
		for _, bit := range bits {
			data.Add(set.Params, strconv.Itoa(bit), fmt.Sprint(uniform[bit]),
				fmt.Sprint(set.Update[bit]), fmt.Sprint(set.Equation[bit]), fmt.Sprint(set.Unadapted[bit]))
		}
	}
	doc := append(DistinguisherTables(sets, bits), render.Paragraph(distinguisherConclusion(sets)))
	return render.Write(w, format, distinguisherJSON{paper.Version, uniform, sets}, data, doc)
}

// DistinguisherTables gives the rates of the chosen bits, and each set's totals.
func DistinguisherTables(sets []paper.Distinguisher, bits []int) render.Document {
	uniform := paper.UniformUpdate()
	rates := render.Table{Columns: render.Right("bit", "uniform words")}
	totals := render.Table{Columns: append(render.Left("set", "parameters"), render.Right("equations", "violations", "largest gap", "mask bias")...)}
	for i, set := range sets {
		name := set.Name
		if name == "" {
			name = fmt.Sprintf("set %d", i+1)
		}
		rates.Columns = append(rates.Columns, render.Right(name+": update", "equation", "unadapted")...)
		totals.Add(name, set.Params, fmt.Sprint(set.Equations), fmt.Sprint(set.Violations),
			fmt.Sprintf("%.4f", set.Gap()), fmt.Sprintf("%.2f ± %.2f", set.MaskBias, set.MaskBiasError))
	}
	for _, bit := range bits {
		row := []string{strconv.Itoa(bit), fmt.Sprintf("%.4f", uniform[bit])}
		for _, set := range sets {
			for _, measured := range []paper.BitRates{set.Update, set.Equation, set.Unadapted} {
				row = append(row, fmt.Sprintf("%.4f", measured[bit]))
			}
		}
		rates.Add(row...)
	}
	return render.Document{rates, totals, render.Paragraph(fmt.Sprintf(
		"Update is how often a bit of the table update equals its XOR approximation, in %d steps (standard error at most %.5f). "+
			"Equation is how often the distinguisher's equation, written with the set's own operators, holds in that bit of the real keystream; "+
			"unadapted is the same with the original rotations left in the equation. "+
			"A violation is a step at which the equation's error is not exactly the update's carries. "+
			"The gap is the largest distance, over all 32 bits, of update or equation from the rate for uniform words. "+
			"Mask bias is the mean squared bias of a bit of an operator's image of the mask h1 or h2, in units of 2^-16, with its standard error; "+
			"the attack's estimate takes it to be 1.",
		sets[0].Steps, rateError(sets[0].Steps)))}
}

func rateError(samples int64) float64 { return 0.5 / math.Sqrt(float64(samples)) }

func distinguisherConclusion(sets []paper.Distinguisher) string {
	// Five standard errors allow for the 64 rates of each set.
	departs := func(set paper.Distinguisher) bool {
		return set.Violations > 0 || set.Gap() > 5*rateError(set.Equations)
	}
	if i := slices.IndexFunc(sets, departs); i >= 0 {
		return "With " + sets[i].Params + " the equation departs from its behaviour on uniform words by more than sampling explains. " +
			"This measurement does not say whether that helps or hinders the attack."
	}
	return "With every set the equation holds on real keystream, and in each bit as often as for uniform words, within sampling error. " +
		"So these operators change the equation's terms, but not the approximation that carries the attack beyond the lowest bit. " +
		"The attack itself needs far more keystream than can be generated, and was not run."
}
