package searchreport

import (
	"fmt"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/report/biasreport"
	"github.com/drtsearch/drtsearch/search"
)

// shortLegend explains the short table.
func shortLegend(r *search.Result) string {
	sentences := []string{"A set has one operator for each rotation of the cipher: 7:9 is (x<<7)^(x>>9), and r7 rotates left by 7."}
	if r.Control != nil {
		sentences = append(sentences, `"rotations" is the best set found without DRT.`)
	}
	switch original, _ := r.Baseline(search.Original); {
	case original.Attacks == nil:
		sentences = append(sentences, "Lower scores are better.")
	case len(r.Forms) > 1:
		sentences = append(sentences, `"distinguish" is the last round that an attack tells from random, by measure or estimate.`)
	case recovered(original) > 0:
		sentences = append(sentences, `"distinguish" and "key found" are the last rounds that the attacks reach, with the pairs and the time they need; ~ is an estimate.`)
	default:
		sentences = append(sentences, `"distinguish" is the last round that an attack tells from random, with the pairs it needs; ~ is an estimate.`)
	}
	sentences = append(sentences, `"clean" is the first round with no single output bit biased. Fewer rounds are better, and = is a tie.`)
	if r.Recommended[0].Trails != nil {
		sentences = append(sentences, "A lighter trail, which is a likelier path through the rounds, counts as a worse check.")
	}
	if len(r.Forms) > 1 {
		sentences = append(sentences, "Figures are for the reduced forms "+perForm(r.Forms, func(f search.ScoredForm) string { return f.Name })+".")
	}
	return strings.Join(sentences, " ")
}

// legend explains the detailed tables.
func legend(r *search.Result) string {
	first := r.Recommended[0]
	legend := fmt.Sprintf("Measured on %s fresh samples. @N is after N rounds; \"clean at\" is the first round with no single bit biased "+
		"above the noise floor, and < marks a figure under that floor. Brackets give the standard error in the last digit. "+
		"Lower scores are better; an ideal stream has STS 0.",
		biasreport.SamplesText(first.Forms[0].Rounds[r.Forms[0].Round].Samples))
	if r.Control != nil {
		legend += fmt.Sprintf(" The search among rotations had %s evaluations.", render.Grouped(r.Control.Evaluations))
	}
	if first.Cost != nil {
		legend += " Speed and time to clean are relative to the original, on this machine, and do not affect the rank."
	}
	if len(flawTable(r).Rows) > 0 {
		legend += " " + string(biasreport.CheckLegend)
	}
	return legend
}

func limits(r *search.Result) string {
	text := "Nothing here shows that a set is secure. Do not protect data with a variant."
	if r.Recommended[0].Attacks != nil {
		text = biasreport.AttackFloor + " " + text
	}
	if !r.Search.Swept && r.Config.Strategy != search.Exhaustive || r.Interrupted {
		text += " The search may have missed better sets."
	}
	return text
}
