package searchreport

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/report/biasreport"
	"github.com/drtsearch/drtsearch/search"
)

// headline is the answer in one line.
func headline(r *search.Result) string {
	name := r.Cipher().Title
	if r.Interrupted {
		return name + ": the search was INTERRUPTED, and recommends nothing"
	}
	if winner, found := r.Winner(); found {
		return fmt.Sprintf("%s: the best set found is %v", name, winner.Params)
	}
	return name + ": keep the original"
}

// Evidence says in plain words what the advice rests on.
func Evidence(r *search.Result) string {
	if r.Interrupted {
		return "These are the best sets so far, measured briefly, and neither checked nor attacked."
	}
	original, _ := r.Baseline(search.Original)
	winner, found := r.Winner()
	if !found {
		return strings.Join(slices.Concat([]string{whyNone(r, original)}, trailSentences(r, original), searchSentences(r)), " ")
	}
	sentences := append([]string{attackSentence(winner, original), cleanSentence(winner, original), checksSentence(winner)}, trailSentences(r, winner)...)
	if winner.Cost != nil {
		sentences = append(sentences, speedSentence(*winner.Cost))
	}
	if control, searched := r.Baseline(search.Control); searched {
		sentences = append(sentences, controlSentence(winner, control))
	}
	if tied := tiedAt(r, winner.Rank); tied > 1 {
		sentences = append(sentences, fmt.Sprintf("The %d sets of rank %d are tied: their order means nothing.", tied, winner.Rank))
	}
	return strings.Join(append(sentences, searchSentences(r)...), " ")
}

func whyNone(r *search.Result, original search.Row) string {
	var flawed, reached, lighter, noBetter int
	for _, row := range r.Recommended {
		switch {
		case row.ReachedFurther(original):
			reached++
		case len(row.Flaws()) > 0:
			flawed++
		case len(row.Lighter()) > 0:
			lighter++
		default:
			noBetter++
		}
	}
	var reasons []string
	for i, n := range []int{reached, flawed, lighter, noBetter} {
		if n > 0 {
			reasons = append(reasons, fmt.Sprintf([]string{"an attack gets further into %d", "a check is worse for %d", "a trail is lighter for %d", "the score is not measurably better for %d"}[i], n))
		}
	}
	return fmt.Sprintf("No set that was found beats it on everything. Of the finalists (%d), %s.", len(r.Recommended), render.Listed(reasons, "and"))
}

func searchSentences(r *search.Result) (sentences []string) {
	if n := len(r.Retries); n > 0 {
		found := 0
		for _, retry := range r.Retries {
			found += retry.Finalists
		}
		sentences = append(sentences, fmt.Sprintf("The search went on against what refuted its finalists (counterexamples: %d; new finalists: %d).", len(r.Retries[n-1].Counterexamples), found))
	}
	if r.HeldSites != nil {
		sentences = append(sentences, fmt.Sprintf("No difference reaches these sites by round %d, which is the one scored, so they keep the original's operators: %s.",
			r.Forms[0].Round, render.Ranges(r.HeldSites)))
	}
	return sentences
}

// perForm joins one figure for each form, as in 5/7/7.
func perForm[T any](forms []T, figure func(T) string) string {
	figures := make([]string, len(forms))
	for i, form := range forms {
		figures[i] = figure(form)
	}
	return strings.Join(figures, "/")
}

func distinguished(row search.Row) string {
	return perForm(row.Attacks, func(f search.FormAttacks) string {
		rounds, _ := f.Reach()
		return strconv.Itoa(rounds)
	})
}

func recovered(row search.Row) int {
	_, rounds := row.Attacks[0].Reach()
	return rounds
}

func cleanAt(row search.Row) string {
	return perForm(row.Forms, func(p search.Profile) string { return biasreport.CleanRound(p.FirstCleanRound) })
}

func attackSentence(winner, original search.Row) string {
	if winner.Attacks == nil {
		return "It diffuses faster than the original by the score, and was not attacked."
	}
	text := fmt.Sprintf("The attacks tell it from random through round %s (the original: %s)", distinguished(winner), distinguished(original))
	if recovered(original) > 0 {
		text += fmt.Sprintf(", and recover its key through round %d (the original: %d)", recovered(winner), recovered(original))
	}
	if !original.ReachedFurther(winner) {
		return text + ". So it gains no round against them, though it diffuses faster by the score."
	}
	return text + "."
}

func cleanSentence(winner, original search.Row) string {
	return fmt.Sprintf("Its first round with no detectable bias in any single bit is %s (the original: %s).", cleanAt(winner), cleanAt(original))
}

func checksSentence(winner search.Row) string {
	if winner.Checks == nil {
		return "It was put through no further checks."
	}
	return fmt.Sprintf("None of %d further checks finds it worse than the original.", len(winner.Checks))
}

func controlSentence(winner, control search.Row) string {
	switch {
	case winner.Name == search.Control:
		return "It has only rotations: no set that was found with DRT beats the original on everything."
	case winner.ReachedFurther(control):
		return "The best rotations found hold out better against an attack."
	case control.ReachedFurther(winner):
		return "The attacks get further into the best rotations found."
	case winner.Score.Below(control.Score):
		return "Its score is also better than that of the best rotations found."
	case control.Score.Below(winner.Score):
		return "The best rotations found have a better score."
	}
	return "The best rotations found score as well, so DRT shows no gain over them."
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

// shownFinalists is how many the short table has, unless the winner comes later.
const shownFinalists = 3

// Table is the short table: the first few finalists and the baselines.
func Table(r *search.Result) render.Table {
	table := labelledTable(r)
	if original, _ := r.Baseline(search.Original); original.Attacks != nil {
		addRowColumn(&table, r, "distinguish", DistinguishedCell)
		if slices.ContainsFunc(allRows(r), func(row search.Row) bool { return recovered(row) > 0 }) {
			addRowColumn(&table, r, "key found", recoveredCell)
		}
	} else {
		addRowColumn(&table, r, "score", func(row search.Row) string { return biasreport.Estimate(row.Score) })
	}
	addRowColumn(&table, r, "clean", cleanAt)
	if hasChecks(r) {
		addRowColumn(&table, r, "checks", checksCell)
	}
	if r.Recommended[0].Cost != nil {
		addRowColumn(&table, r, "speed", SpeedCell)
	}
	winner, _ := r.Winner()
	shown := max(shownFinalists, 1+slices.IndexFunc(r.Recommended, func(row search.Row) bool { return slices.Equal(row.Params, winner.Params) }))
	table.Rows = slices.Delete(table.Rows, min(shown, len(r.Recommended)), len(r.Recommended))
	return table
}

// DistinguishedCell is the last round that a distinguisher reaches. With one form it has the pairs needed, and ~ for an estimate.
func DistinguishedCell(row search.Row) string {
	found := row.Attacks[0].Distinguishers
	if len(row.Attacks) > 1 || len(found) == 0 {
		return distinguished(row)
	}
	last, mark := found[len(found)-1], ""
	if !last.Measured {
		mark = "~"
	}
	return fmt.Sprintf("%d (%s%s)", last.Round, mark, biasreport.Power(last.Log2Data))
}

func recoveredCell(row search.Row) string {
	found := row.Attacks[0].KeyRecovery
	if len(found) == 0 {
		return "none"
	}
	return fmt.Sprintf("%d (%s)", recovered(row), biasreport.Power(found[len(found)-1].Log2Time))
}
