package report

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/search"
)

// WriteSearch prints the result of a search.
func WriteSearch(w io.Writer, format Format, r *search.Result) error {
	return Write(w, format, r, searchData(r), SearchDocument(r))
}

// SearchDocument is the table of a search, and what it does and does not show.
func SearchDocument(r *search.Result) Document {
	doc := Document{Heading(SearchTitle(r))}
	if r.Interrupted {
		doc = append(doc, Paragraph("INTERRUPTED: these are the best sets so far, measured briefly and not checked. They are no recommendation."))
	}
	return slices.Concat(doc, SearchTables(r), Document{
		Paragraph(searchLegend(r)), Heading("What this shows"), Paragraph(SearchFindings(r)), Paragraph(searchLimits(r)),
	})
}

// SearchTables is the headline table, one for each of several forms, and the failed checks.
func SearchTables(r *search.Result) Document {
	doc := Document{SearchTable(r)}
	if len(r.Forms) > 1 {
		for i, form := range r.Forms {
			table := labelledTable(r)
			addFormColumns(&table, r, i)
			doc = append(doc, formHeading(form.Name, form.Unit), table)
		}
	}
	if flaws := flawTable(r); len(flaws.Rows) > 0 {
		doc = append(doc, Heading("Checks that are worse than the original's"), flaws)
	}
	return doc
}

// SearchTitle names the cipher and the search.
func SearchTitle(r *search.Result) string {
	c := r.Config
	title := fmt.Sprintf("%s: %s search of the %s space, seed %d", cipherTitle(c.Cipher), c.Strategy, c.Space, c.Seed)
	if c.Fix != "" {
		title += ", fixing " + c.Fix
	}
	if r.Interrupted {
		return title
	}
	return fmt.Sprintf("%s (%s evaluations in a space of %s)", title, grouped(r.Search.Evaluations), grouped(r.Search.SpaceSize))
}

func cipherTitle(name string) string {
	if cipher, err := ciphers.Lookup(name); err == nil {
		return cipher.Title
	}
	return name
}

func formHeading(name, unit string) Heading {
	if !strings.ContainsAny(unit, "0123456789") {
		unit = "one " + unit
	}
	return Heading(fmt.Sprintf("Form %s (a round is %s)", name, unit))
}

func allRows(r *search.Result) []search.Row { return slices.Concat(r.Recommended, r.Baselines) }

// RowLabel is a row's rank, with "=" if it is shared, or its name.
func RowLabel(r *search.Result, row search.Row) string {
	switch {
	case row.Name == search.Control:
		return "rotations"
	case row.Name != "":
		return string(row.Name)
	case tiedAt(r, row.Rank) > 1:
		return strconv.Itoa(row.Rank) + "="
	default:
		return strconv.Itoa(row.Rank)
	}
}

func tiedAt(r *search.Result, rank int) (n int) {
	for _, row := range r.Recommended {
		if row.Rank == rank {
			n++
		}
	}
	return n
}

func labelledTable(r *search.Result) Table {
	table := Table{Columns: Left("rank", "parameters")}
	for _, row := range allRows(r) {
		table.Add(RowLabel(r, row), row.Params.String())
	}
	return table
}

func addRowColumn(table *Table, r *search.Result, title string, cell func(search.Row) string) {
	table.Columns = append(table.Columns, Right(title)...)
	for i, row := range allRows(r) {
		table.Rows[i] = append(table.Rows[i], cell(row))
	}
}

// SearchTable is the headline table. A cipher with several forms has their figures in tables of their own.
func SearchTable(r *search.Result) Table {
	table := labelledTable(r)
	if len(r.Forms) == 1 {
		addFormColumns(&table, r, 0)
	} else {
		addRowColumn(&table, r, "clean at", func(row search.Row) string {
			rounds := make([]string, len(row.Forms))
			for i, profile := range row.Forms {
				rounds[i] = cleanRound(profile.FirstCleanRound)
			}
			return strings.Join(rounds, "/")
		})
	}
	addRowColumn(&table, r, "score", func(row search.Row) string { return estimate(row.Score) })
	if r.Recommended[0].Checks != nil {
		addRowColumn(&table, r, "checks", checksCell)
	}
	if r.Recommended[0].Cost != nil {
		addRowColumn(&table, r, "speed", func(row search.Row) string { return ratio(row.Cost.RelativeSpeed) })
		addRowColumn(&table, r, "time to clean", func(row search.Row) string { return ratio(row.Cost.TimeToClean) })
	}
	return table
}

func addFormColumns(table *Table, r *search.Result, form int) {
	round := r.Forms[form].Round
	scored := func(row search.Row) search.Round { return row.Forms[form].Rounds[round-1] }
	addRowColumn(table, r, "clean at", func(row search.Row) string { return cleanRound(row.Forms[form].FirstCleanRound) })
	// At the scored round most ciphers still have a certain bit, whatever the set.
	if slices.ContainsFunc(allRows(r), func(row search.Row) bool { return scored(row).WorstBias < 0.99 }) {
		addRowColumn(table, r, fmt.Sprintf("worst bias @%d", round), func(row search.Row) string { return peakCell(scored(row).Peak) })
	}
	addRowColumn(table, r, fmt.Sprintf("worst bias @%d", round+1), func(row search.Row) string {
		return peakCell(row.Forms[form].Rounds[round].Peak)
	})
	addRowColumn(table, r, fmt.Sprintf("mean square @%d", round), func(row search.Row) string { return meanSquareCell(scored(row).Summary) })
	addRowColumn(table, r, fmt.Sprintf("STS @%d", round), func(row search.Row) string { return estimate(row.Forms[form].STS) })
}

func checksCell(row search.Row) string {
	if row.Checks == nil {
		return ""
	}
	if flaws := len(row.Flaws()); flaws > 0 {
		return fmt.Sprintf("%d worse", flaws)
	}
	return "pass"
}

// searchData has one row for each set and form.
func searchData(r *search.Result) Table {
	table := Table{Columns: Left("rank", "name", "params", "score", "score_error", "form", "scored_round", "first_clean_round",
		"samples", "mean_square_bias", "mean_square_error", "worst_bias", "next_round_worst_bias", "noise_floor",
		"sts_score", "sts_error", "checks", "checks_worse", "relative_speed", "relative_time_to_clean", "interrupted")}
	for _, row := range allRows(r) {
		var rank, speed, timeToClean string
		if row.Rank > 0 {
			rank = strconv.Itoa(row.Rank)
		}
		if row.Cost != nil {
			speed, timeToClean = number(row.Cost.RelativeSpeed), number(row.Cost.TimeToClean)
		}
		for i, form := range r.Forms {
			p := row.Forms[i]
			scored, guard := p.Rounds[form.Round-1], p.Rounds[form.Round]
			table.Add(rank, string(row.Name), row.Params.String(), number(row.Score.Value), number(row.Score.Error),
				form.Name, strconv.Itoa(form.Round), strconv.Itoa(p.FirstCleanRound), strconv.FormatUint(scored.Samples, 10),
				number(scored.MeanSquare), number(scored.MeanSquareError), number(scored.WorstBias), number(guard.WorstBias),
				number(guard.NoiseFloor), number(p.STS.Value), number(p.STS.Error), strconv.Itoa(len(row.Checks)),
				strconv.Itoa(len(row.Flaws())), speed, timeToClean, strconv.FormatBool(r.Interrupted))
		}
	}
	return table
}
