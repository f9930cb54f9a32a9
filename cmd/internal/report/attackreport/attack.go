// Package attackreport shows the result of drtsearch attack.
package attackreport

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/drtsearch/drtsearch/attack"
	"github.com/drtsearch/drtsearch/cmd/internal/attackrun"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/report/biasreport"
)

// Write prints what the attacks found.
func Write(w io.Writer, format render.Format, r *attackrun.Result) error {
	return render.Write(w, format, r, data(r), document(r, false))
}

// WriteDetails is Write with every mask and neutral bit.
func WriteDetails(w io.Writer, format render.Format, r *attackrun.Result) error {
	return render.Write(w, format, r, data(r), document(r, true))
}

func title(r *attackrun.Result) string {
	return fmt.Sprintf("Attacks on %s with %s", r.Cipher().Title, r.Config.Params)
}

func ofForm(r *attackrun.Result, form attackrun.Form) attack.Report {
	return attack.Report{
		Distinguishers: slices.DeleteFunc(slices.Clone(r.Distinguishers), func(d attack.Distinguisher) bool { return d.Form != form.Name }),
		KeyRecovery:    r.KeyRecovery, // Only a cipher with one form has any.
	}
}

const (
	distinguisherLegend = "A distinguisher flips the bits of the difference, and finds the parity of the mask biased in the state after so many rounds. " +
		"Bits are word:bit. It takes about so many pairs of inputs to see. Brackets hold the standard error in the last digit."
	estimateLegend = " An estimate is too faint to measure: it is a bias measured within round @N, times the squared correlation of linear approximations from there."
	recoveryLegend = "Key recovery guesses all but the neutral key bits, runs backward from the keystream to round @N, and looks for the bias of the forward part. " +
		"The backward bias is the share of that which the wrong neutral bits leave. Both are medians over keys. " +
		"Early rounds can cost more, as one mask then depends on little of the key."
)

func document(r *attackrun.Result, details bool) render.Document {
	doc := render.Document{render.Heading(title(r))}
	if r.Interrupted {
		doc = append(doc, render.Paragraph("INTERRUPTED: this is only what was finished. The attacks may reach further."))
	}
	if r.Config.Mask != nil {
		return append(doc, given(r)...)
	}
	for _, form := range r.Forms {
		found := ofForm(r, form)
		if r.Interrupted && len(found.Distinguishers) == 0 {
			continue
		}
		if len(r.Forms) > 1 {
			doc = append(doc, biasreport.FormHeading(form.Name, form.Unit))
		}
		if doc = append(doc, render.Paragraph(summary(r, form, found))); len(found.Distinguishers) > 0 {
			doc = append(doc, biasreport.DistinguisherTable(found.Distinguishers, details))
		}
	}
	legend := distinguisherLegend
	if slices.ContainsFunc(r.Distinguishers, func(d attack.Distinguisher) bool { return !d.Measured }) {
		legend += estimateLegend
	}
	if doc = append(doc, render.Paragraph(legend)); len(r.KeyRecovery) > 0 {
		doc = append(doc, biasreport.RecoveryTable(r.KeyRecovery, details), render.Paragraph(recoveryLegend))
	}
	if !details {
		return append(doc, render.Paragraph(biasreport.AttackFloor+" --details prints every mask and neutral bit."))
	}
	for _, k := range r.KeyRecovery {
		doc = append(doc, neutralBits(k))
	}
	return append(doc, render.Paragraph(biasreport.AttackFloor))
}

func neutralBits(k attack.KeyRecovery) render.Paragraph {
	return render.Paragraph(fmt.Sprintf("The %d neutral bits for %d rounds, at a threshold of %.2g: %s.",
		len(k.NeutralBits), k.Round, k.Threshold, strings.ReplaceAll(render.Ranges(k.NeutralBits), ",", ", ")))
}

func summary(r *attackrun.Result, form attackrun.Form, found attack.Report) string {
	if len(found.Distinguishers) == 0 {
		return "No distinguisher was found, even for one round."
	}
	last, measured := found.Distinguishers[len(found.Distinguishers)-1], 0
	for _, d := range found.Distinguishers {
		if d.Measured {
			measured = d.Round
		}
	}
	text := fmt.Sprintf("The state is told from random through round %d, with about %s pairs.", last.Round, biasreport.Power(last.Log2Data))
	if !last.Measured {
		text += fmt.Sprintf(" That is an estimate; it is measured through round %d.", measured)
	}
	switch {
	case len(found.KeyRecovery) > 0:
		k := found.KeyRecovery[len(found.KeyRecovery)-1]
		text += fmt.Sprintf(" The key is recovered through round %d, in time 2^%.1f against 2^%d for trying every key.", k.Round, k.Log2Time, k.KeyBits)
	case form.Recoverable && !r.Interrupted:
		text += " No key recovery was found."
	case len(r.Forms) == 1 && !form.Recoverable:
		text += " Key recovery does not apply: it needs a key, rounds with an inverse, and a feed-forward."
	}
	if last.Round == r.Config.Rounds {
		text += " Later rounds were not tried."
	}
	return text
}

func given(r *attackrun.Result) render.Document {
	if r.Config.ForwardRounds > 0 {
		k := r.KeyRecovery[0]
		verdict := fmt.Sprintf("This choice recovers the key through round %d, in time 2^%.1f ± %.1f against 2^%d for trying every key.", k.Round, k.Log2Time, k.TimeError, k.KeyBits)
		if !k.Works {
			verdict = "This choice gives no attack: a bias is within noise, or it costs more time or pairs than there are."
		}
		return render.Document{render.Paragraph(verdict), biasreport.RecoveryTable(r.KeyRecovery, true), neutralBits(k), render.Paragraph(recoveryLegend)}
	}
	d := r.Distinguishers[0]
	verdict := fmt.Sprintf("It takes about %s pairs to see.", biasreport.Power(d.Log2Data))
	if !d.Detected {
		verdict = "Chance could explain that: no bias is detected. Four times the --samples halves the error."
	}
	return render.Document{
		render.Paragraph(fmt.Sprintf("After round %d the bias is %s, from %s pairs. %s", d.Round, biasreport.Bias(d), biasreport.SamplesText(d.Samples), verdict)),
		render.Paragraph(fmt.Sprintf("The difference is %v and the mask %v, as word:bit. Brackets or ± give the standard error.", d.Difference, d.Mask)),
	}
}

// data has one row for each attack.
func data(r *attackrun.Result) render.Table {
	table := render.Table{Columns: render.Left("attack", "form", "round", "difference", "mask", "bias", "bias_error", "measured", "samples",
		"log2_data", "forward_rounds", "neutral_bits", "backward_bias", "log2_time", "works", "interrupted")}
	for _, d := range r.Distinguishers {
		table.Add("distinguisher", d.Form, strconv.Itoa(d.Round), d.Difference.String(), d.Mask.String(), render.Number(d.Bias), render.Number(d.Error),
			strconv.FormatBool(d.Measured), strconv.FormatUint(d.Samples, 10), render.Number(d.Log2Data), "", "", "", "", strconv.FormatBool(d.Detected), strconv.FormatBool(r.Interrupted))
	}
	for _, k := range r.KeyRecovery {
		table.Add("key recovery", r.Forms[0].Name, strconv.Itoa(k.Round), k.Difference.String(), k.Mask.String(), render.Number(k.ForwardBias), "", "true", "",
			render.Number(k.Log2Data), strconv.Itoa(k.ForwardRounds), render.Ranges(k.NeutralBits), render.Number(k.BackwardBias), render.Number(k.Log2Time),
			strconv.FormatBool(k.Works), strconv.FormatBool(r.Interrupted))
	}
	return table
}
