package searchreport

import (
	"fmt"
	"slices"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/report/biasreport"
	"github.com/drtsearch/drtsearch/search"
)

func legend(r *search.Result) string {
	first := r.Recommended[0]
	legend := fmt.Sprintf("Measured on %s fresh samples. @N is after N rounds; \"clean at\" is the first round with no bias "+
		"above the noise floor, and < marks a figure under that floor. Brackets give the standard error in the last digit. "+
		"Lower scores are better; an ideal stream has STS 0. Ranks marked = are ties.",
		biasreport.SamplesText(first.Forms[0].Rounds[r.Forms[0].Round].Samples))
	if r.Control != nil {
		legend += fmt.Sprintf(" \"rotations\" is the control: the best that %s evaluations find without DRT.", render.Grouped(r.Control.Evaluations))
	}
	if first.Cost != nil {
		legend += " Speed and time to clean are relative to the original, on this machine, and do not affect the rank."
	}
	if len(flawTable(r).Rows) > 0 {
		legend += " " + string(biasreport.CheckLegend)
	}
	return legend
}

var baselineTitles = map[search.Baseline]string{
	search.Original: "the original",
	search.Paper:    "the paper's set",
	search.Control:  "the best rotations found",
}

// Findings says in plain words how the first set compares.
func Findings(r *search.Result) string {
	first := r.Recommended[0]
	var beaten, level, ahead []string
	for _, baseline := range r.Baselines {
		switch title := baselineTitles[baseline.Name]; {
		case first.Score.Below(baseline.Score):
			beaten = append(beaten, title)
		case baseline.Score.Below(first.Score):
			ahead = append(ahead, title)
		default:
			level = append(level, title)
		}
	}
	var clauses []string
	if beaten != nil {
		clauses = append(clauses, "beats "+render.Listed(beaten, "and"))
	}
	if level != nil {
		clauses = append(clauses, "does not measurably beat "+render.Listed(level, "or"))
	}
	if ahead != nil {
		clauses = append(clauses, "does not beat, but scores worse than, "+render.Listed(ahead, "and"))
	}
	var sentences []string
	if len(first.Flaws()) > 0 {
		sentences = append(sentences, "No finalist beats the original outright: each is worse on some check.")
	}
	sentences = append(sentences, fmt.Sprintf("On the score, %v %s.", first.Params, strings.Join(clauses, "; it ")), cleanSentence(r))
	if tied := tiedAt(r, 1); tied > 1 {
		sentences = append(sentences, fmt.Sprintf("The first %d sets are tied: their order means nothing.", tied))
	}
	sentences = append(sentences, checksSentence(first))
	if r.HeldSites != nil {
		sentences = append(sentences, fmt.Sprintf("No difference reaches these sites by round %d, which is the one scored, so they keep the original's operators: %s.",
			r.Forms[0].Round, render.Ranges(r.HeldSites)))
	}
	if first.Cost != nil {
		sentences = append(sentences, speedSentence(*first.Cost))
	}
	return strings.Join(sentences, " ")
}

func speedSentence(cost search.Cost) string {
	speed, same := search.Estimate{Value: cost.RelativeSpeed, Error: max(cost.RelativeSpeedError, leastSpeedError)}, search.Estimate{Value: 1}
	switch {
	case cost.RelativeSpeedError == 0 && cost.RelativeSpeed != 1:
		return fmt.Sprintf("Its code was timed at %.2f times the original's speed, with no estimate of the error.", speed.Value)
	case speed.Below(same) || same.Below(speed):
		return fmt.Sprintf("Its code runs at %.2f ± %.2f times the original's speed.", speed.Value, speed.Error)
	}
	return fmt.Sprintf("Its code's speed, %.2f ± %.2f times the original's, is not measurably different.", speed.Value, speed.Error)
}

func cleanSentence(r *search.Result) string {
	first := r.Recommended[0]
	original, _ := r.Baseline(search.Original)
	var parts []string
	for i, form := range r.Forms {
		part := fmt.Sprintf("%s (the original: %s)", biasreport.CleanRound(first.Forms[i].FirstCleanRound), biasreport.CleanRound(original.Forms[i].FirstCleanRound))
		if len(r.Forms) > 1 {
			part += " in " + form.Name
		}
		parts = append(parts, part)
	}
	return "Its first round with no detectable bias is " + render.Listed(parts, "and") + "."
}

func checksSentence(row search.Row) string {
	if row.Checks == nil {
		return "It was not checked on anything that it was not selected for."
	}
	flaws := row.Flaws()
	if len(flaws) == 0 {
		return fmt.Sprintf("None of %d checks that it was not selected for finds it worse than the original.", len(row.Checks))
	}
	var names []string
	for _, flaw := range flaws {
		if !slices.Contains(names, string(flaw.Check)) {
			names = append(names, string(flaw.Check))
		}
	}
	return fmt.Sprintf("It is worse than the original on %d of %d checks that it was not selected for: %s.",
		len(flaws), len(row.Checks), render.Listed(names, "and"))
}

func limits(r *search.Result) string {
	if (r.Search.Swept || r.Config.Strategy == search.Exhaustive) && !r.Interrupted {
		return biasreport.NotSecurity
	}
	return biasreport.NotSecurity + " The search may have missed better sets."
}
