// Package trailreport shows the result of drtsearch trail.
package trailreport

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/report/biasreport"
	"github.com/drtsearch/drtsearch/cmd/internal/trailrun"
	"github.com/drtsearch/drtsearch/search"
	"github.com/drtsearch/drtsearch/trail"
)

// Write prints the weight of each round, and the longest trails.
func Write(w io.Writer, format render.Format, r *trailrun.Result) error {
	doc := summary(r)
	for _, round := range longest(r) {
		doc = append(doc, trailSection(r, round)...)
	}
	return render.Write(w, format, r, data(r), append(doc, render.Paragraph(assumptions(r)+" --details prints every round's trail.")))
}

// WriteDetails is Write with the trail of every round.
func WriteDetails(w io.Writer, format render.Format, r *trailrun.Result) error {
	doc := summary(r)
	for _, round := range r.Rounds {
		doc = append(doc, trailSection(r, round)...)
	}
	return render.Write(w, format, r, data(r), append(doc, render.Paragraph(assumptions(r))))
}

func title(r *trailrun.Result) string {
	name := r.Cipher().Title
	if len(r.Cipher().Forms) > 1 {
		name += ", form " + r.Config.Form + ","
	}
	return fmt.Sprintf("%s with %s: %s trails", name, r.Config.Params, r.Config.Kind)
}

// longest returns the last proven round, and the first that is not proven.
func longest(r *trailrun.Result) []trail.Round {
	open := slices.IndexFunc(r.Rounds, func(round trail.Round) bool { return !round.Optimal })
	if open < 0 {
		return r.Rounds[len(r.Rounds)-1:]
	}
	return r.Rounds[max(open-1, 0) : open+1]
}

// terms returns what a trail has in a word, and what its weight is the logarithm of.
func terms(r *trailrun.Result) (value, strength string) {
	if r.Config.Kind == trail.Linear {
		return "mask", "correlation"
	}
	return "difference", "probability"
}

func summary(r *trailrun.Result) render.Document {
	value, strength := terms(r)
	table := render.Table{Columns: append(render.Right("round", "weight"), render.Left("proof")...)}
	legend := fmt.Sprintf("A trail gives the %s of each word, round by round. One of weight w has a %s of 2^-w, so heavier is better for the cipher.", value, strength)
	measured := slices.ContainsFunc(r.Rounds, func(round trail.Round) bool { return round.Measured != nil })
	if measured {
		table.Columns = append(table.Columns, render.Right("measured")...)
		legend += ` "measured" is the weight that the cipher itself shows between the trail's two ends, with the standard error in its last digit.`
	}
	for _, round := range r.Rounds {
		table.Add([]string{strconv.Itoa(round.Round), weightCell(round, "none"), proofCell(round), measuredCell(round.Measured)}[:len(table.Columns)]...)
	}
	return render.Document{render.Heading(title(r)), render.Paragraph(strings.Join(findings(r), " ")), table, render.Paragraph(legend)}
}

func findings(r *trailrun.Result) (sentences []string) {
	if r.Interrupted {
		sentences = append(sentences, "INTERRUPTED: this is what was proven so far.")
	}
	last := r.Rounds[len(r.Rounds)-1]
	for _, round := range longest(r) {
		switch {
		case round.Optimal:
			sentences = append(sentences, fmt.Sprintf("The lightest trail through round %d weighs %d, and it is proven that none is lighter.", round.Round, *round.Weight))
		case round.Impossible:
			sentences = append(sentences, fmt.Sprintf("It is proven that no trail through round %d has the given ends.", round.Round))
		default:
			sentences = append(sentences, fmt.Sprintf("Round %d is NOT settled: every trail weighs at least %d, and the best found weighs %s.", round.Round, round.LowerBound, weightCell(round, "more, if any exists")))
		}
	}
	if n := len(r.Longer); n > 0 && r.Longer[n-1].LowerBound > 0 && !last.Impossible {
		sentences = append(sentences, fmt.Sprintf("Adding up the bounds of shorter stretches, every trail through the full %d rounds weighs at least %d.", r.Longer[n-1].Round, r.Longer[n-1].LowerBound))
	}
	if rounds := disagreeing(r); rounds != nil {
		sentences = append(sentences, fmt.Sprintf("Caution: for round %s the cipher itself differs from the trail's weight by more than 1. "+
			"Other trails may share its ends, or its operations are not independent.", render.Ranges(rounds)))
	}
	return sentences
}

// disagreeing lists the rounds whose measured value is off by more than a factor of 2, beyond noise.
func disagreeing(r *trailrun.Result) (rounds []int) {
	for _, round := range r.Rounds {
		if m := round.Measured; m != nil && round.Weight != nil {
			measured, expected := search.Estimate{Value: m.Value, Error: m.Error}, math.Ldexp(1, -*round.Weight)
			if measured.Below(search.Estimate{Value: expected / 2}) || (search.Estimate{Value: 2 * expected}).Below(measured) {
				rounds = append(rounds, round.Round)
			}
		}
	}
	return rounds
}

func weightCell(round trail.Round, none string) string {
	if round.Weight == nil {
		return none
	}
	return strconv.Itoa(*round.Weight)
}

func proofCell(round trail.Round) string {
	switch {
	case round.Optimal:
		return "lightest"
	case round.Impossible:
		return "no trail exists"
	}
	return fmt.Sprintf("best found; at least %d", round.LowerBound)
}

func measuredCell(m *trail.Measurement) string {
	switch {
	case m == nil:
		return ""
	case m.Value == 0:
		return "not seen"
	case m.Error == 0:
		return fmt.Sprintf("%.3g", math.Abs(math.Log2(m.Value)))
	}
	return biasreport.Estimate(search.Estimate{Value: -math.Log2(m.Value), Error: m.Error / m.Value / math.Ln2})
}

func assumptions(r *trailrun.Result) string {
	text := "Weights assume that all operations have independent, random inputs, an added constant too."
	if r.Bitwise {
		text += " The two sides of an AND or OR count as independent, which they are not if both come from one word."
	}
	switch value, _ := terms(r); {
	case r.Config.Input != nil:
		text += fmt.Sprintf(" The input %s is fixed.", value)
	case r.Config.Kind == trail.Differential && !r.Config.AnyInput && (r.HasSetup || len(r.InputWords) < len(r.StateWords)):
		text += fmt.Sprintf(" Differences start in the words that the attacker chooses (%s); --any-input frees them.", render.Ranges(r.InputWords))
	}
	if r.Config.Output != nil {
		text += " The output is fixed for the last round alone."
	}
	return text + " Many trails can add up, so a bound on one does not show that a cipher is secure."
}
