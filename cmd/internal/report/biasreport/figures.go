// Package biasreport holds what the reports of search and eval share: measured
// biases as text, as charts and as heat maps.
package biasreport

import (
	"fmt"
	"math"
	"math/bits"
	"strconv"
	"strings"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/shell"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/search"
)

// CleanRound writes a first clean round, of which 0 means none.
func CleanRound(round int) string {
	if round == 0 {
		return "none"
	}
	return strconv.Itoa(round)
}

// Estimate prints a value to the first digit of its error, and that digit in brackets: 0.00531(2).
func Estimate(e search.Estimate) string {
	if e.Error <= 0 {
		return fmt.Sprintf("%.3f", e.Value)
	}
	decimals := max(0, int(math.Ceil(-math.Log10(e.Error/0.95))))
	scale := math.Pow10(decimals)
	if math.Abs(e.Value)*scale < 0.5 {
		e.Value = 0 // not "-0.00"
	}
	return fmt.Sprintf("%.*f(%.0f)", decimals, e.Value, math.Max(1, e.Error*scale))
}

// PeakCell gives the worst bias, or the noise floor that it is under.
func PeakCell(p diffusion.Peak) string {
	if p.Clean() {
		return fmt.Sprintf("<%.2g", p.NoiseFloor)
	}
	return Estimate(search.Estimate{Value: p.WorstBias, Error: p.WorstBiasError()})
}

// MeanSquareCell gives a bound in place of a value that noise could explain.
func MeanSquareCell(s diffusion.Summary) string {
	if bound := 4 * max(s.MeanSquareNoise, s.MeanSquareError); s.MeanSquare < bound {
		return fmt.Sprintf("<%.1e", bound)
	}
	return Estimate(search.Estimate{Value: s.MeanSquare, Error: s.MeanSquareError})
}

// SamplesText writes a large power of two as one.
func SamplesText(n uint64) string {
	if n >= 1024 && n&(n-1) == 0 {
		return fmt.Sprintf("2^%d", bits.TrailingZeros64(n))
	}
	return render.Grouped(n)
}

// FormHeading names a form and says what its round is.
func FormHeading(name, unit string) render.Heading {
	if !strings.ContainsAny(unit, "0123456789") {
		unit = "one " + unit
	}
	return render.Heading(fmt.Sprintf("Form %s (a round is %s)", name, unit))
}

// NotSecurity ends every report of biases.
const NotSecurity = "These are statistics of reduced rounds. They do not show that any set is secure, or that the full " +
	"ciphers differ at all. Do not protect data with a variant."

// CommandStart begins the command that repeats a run on a cipher.
func CommandStart(command string, cipher *ciphers.Cipher) shell.Command {
	if cipher.Design() != nil {
		return shell.Command{"drtsearch", command, "--design", cipher.Name + ".go"}
	}
	return shell.Command{"drtsearch", command, "--cipher", cipher.Name}
}

// Reproduce is the section with a run's command, and the design file that it names.
func Reproduce(command render.Command, cipher *ciphers.Cipher) render.Document {
	doc := render.Document{render.Heading("Reproduce"), command}
	if d := cipher.Design(); d != nil {
		doc = append(doc, render.Paragraph("This is "+cipher.Name+".go:"), render.Command(d.Source))
	}
	return doc
}
