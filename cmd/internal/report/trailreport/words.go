package trailreport

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/trailrun"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/trail"
)

// line is the state of a trail at one point.
type line struct {
	label, weight string
	words         []trail.Word
}

// linesOf starts with the input, if that is part of the state.
func linesOf(r *trailrun.Result, t *trail.Trail) (lines []line) {
	if !r.HasSetup {
		input := make([]trail.Word, len(r.StateWords))
		for i, number := range r.StateWords {
			if at := slices.Index(r.InputWords, number); at >= 0 {
				input[i] = t.Input[at]
			}
		}
		lines = append(lines, line{"input", "", input})
	}
	for i, step := range t.Steps {
		lines = append(lines, line{strconv.Itoa(i + 1), strconv.Itoa(step.Weight), step.State})
	}
	return lines
}

func bitsText(numbers []int, words []trail.Word) string {
	var bits diffusion.Bits
	for i, word := range words {
		for bit := range 64 {
			if word>>bit&1 == 1 {
				bits = append(bits, diffusion.Bit{Word: numbers[i], Bit: bit})
			}
		}
	}
	return bits.String()
}

func caption(round trail.Round) string {
	if round.Optimal {
		return fmt.Sprintf("A lightest trail through round %d, of weight %d", round.Round, *round.Weight)
	}
	return fmt.Sprintf("The best trail found through round %d, of weight %d (not proven lightest)", round.Round, *round.Weight)
}

// trailSection has a column for each word if they fit a terminal, and otherwise lists the words that are not zero.
func trailSection(r *trailrun.Result, round trail.Round) render.Document {
	if round.Trail == nil {
		return nil
	}
	const labels = len("round  weight")
	digits := int(r.Cipher().Width) / 4
	fits := labels+len(r.StateWords)*(2+max(digits, len("x[10]"))) <= render.LineWidth
	table := render.Table{Columns: render.Right("round", "weight")}
	if fits {
		for _, number := range r.StateWords {
			table.Columns = append(table.Columns, render.Right(fmt.Sprintf("x[%d]", number))...)
		}
	} else {
		table.Columns = append(table.Columns, render.Left("word=value, of those that are not 0")...)
	}
	for _, l := range linesOf(r, round.Trail) {
		cells, listed := []string{l.label, l.weight}, ""
		for i, word := range l.words {
			if cells = append(cells, fmt.Sprintf("%0*x", digits, uint64(word))); word != 0 {
				listed += fmt.Sprintf(" %d=%s", r.StateWords[i], cells[2+i])
			}
		}
		if !fits {
			cells = append(cells[:2], cmp.Or(listed, " none")[1:])
		}
		table.Add(cells...)
	}
	input := cmp.Or(bitsText(r.InputWords, round.Trail.Input), "zero")
	return render.Document{render.Paragraph(fmt.Sprintf("%s, in hexadecimal. Its input, as word:bit, is %s.", caption(round), input)), table}
}

// data has a row for each step of each round's trail, from its input as step 0, and one for each longer bound.
func data(r *trailrun.Result) render.Table {
	table := render.Table{Columns: render.Left("kind", "round", "weight", "lower_bound", "optimal", "impossible", "measured", "measured_error", "samples",
		"interrupted", "step", "step_weight", "bits")}
	rounds := slices.Clone(r.Rounds)
	for _, bound := range r.Longer {
		rounds = append(rounds, trail.Round{Bound: bound})
	}
	for _, round := range rounds {
		measured := make([]string, 3)
		if m := round.Measured; m != nil {
			measured = []string{render.Number(m.Value), render.Number(m.Error), strconv.FormatUint(m.Samples, 10)}
		}
		add := func(step ...string) {
			table.Add(slices.Concat([]string{string(r.Config.Kind), strconv.Itoa(round.Round), weightCell(round, ""), strconv.Itoa(round.LowerBound),
				strconv.FormatBool(round.Optimal), strconv.FormatBool(round.Impossible)}, measured, []string{strconv.FormatBool(r.Interrupted)}, step)...)
		}
		if round.Trail == nil {
			add("", "", "")
			continue
		}
		add("0", "0", bitsText(r.InputWords, round.Trail.Input))
		for i, step := range round.Trail.Steps {
			add(strconv.Itoa(i+1), strconv.Itoa(step.Weight), bitsText(r.StateWords, step.State))
		}
	}
	return table
}
