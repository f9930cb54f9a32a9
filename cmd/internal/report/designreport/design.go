// Package designreport shows what drtsearch understands of a design.
package designreport

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/numeric"
)

type designJSON struct {
	Version    int            `json:"version"`
	Name       string         `json:"name"`
	Kind       kind           `json:"kind"`
	WordBits   drt.Width      `json:"word_bits"`
	Words      int            `json:"words"`
	Rounds     int            `json:"rounds,omitempty"`
	Inputs     []inputJSON    `json:"inputs"`
	Measured   []int          `json:"measured_words"`
	Invertible bool           `json:"invertible"`
	Original   ciphers.Params `json:"original"`
	Sites      []siteJSON     `json:"sites"`
	Run        Run            `json:"run"`
}

type kind string

type inputJSON struct {
	Name  spec.ArrayName `json:"name"`
	Words int            `json:"words"`
}

type siteJSON struct {
	Place      string `json:"place"`
	Operator   string `json:"operator"`
	FirstRound int    `json:"first_round,omitempty"`
}

func kindOf(d *spec.Design) kind {
	_, keyWords := d.Array(spec.ArrayKey)
	switch {
	case d.Counts():
		return "stream cipher"
	case d.Generates():
		return "generator"
	case d.Backward == nil:
		return "function"
	case keyWords > 0:
		return "keyed permutation"
	}
	return "permutation"
}

// Write prints a design and one run of it. CSV has the sites alone.
func Write(w io.Writer, format render.Format, c *ciphers.Cipher, run Run) error {
	d := c.Design()
	value := designJSON{1, c.Name, kindOf(d), d.Width, d.Words, c.Rounds, nil, d.Measured, d.Backward != nil, d.Original, nil, run}
	for _, a := range d.Arrays {
		value.Inputs = append(value.Inputs, inputJSON(a))
	}
	sites := render.Table{Columns: slices.Concat(render.Right("site"), render.Left("operator", "meaning", "place"), render.Right("first round"))}
	for i, op := range d.Original {
		value.Sites = append(value.Sites, siteJSON{c.Sites[i].Name, op.String(), d.FirstRounds[i]})
		first := "never"
		if d.FirstRounds[i] > 0 {
			first = strconv.Itoa(d.FirstRounds[i])
		}
		sites.Add(strconv.Itoa(i+1), op.String(), meaning(op), c.Sites[i].Name, first)
	}
	doc := render.Document{
		render.Paragraph(summary(c)), sites,
		render.Paragraph("A site is a number in the file that gives a rotation, where a search tries other operators. " +
			"Its first round is the first in which a chosen bit reaches it."),
		render.Paragraph(stateText(c)),
		render.Heading(fmt.Sprintf("One input, with %v (rounds: %d)", run.Params, run.Rounds)), runTable(run),
	}
	return render.Write(w, format, value, sites, doc)
}

func meaning(op drt.Op) string {
	if op.IsRotation() {
		return fmt.Sprintf("left by %d, or right by %d", op.Left(), op.Right())
	}
	return fmt.Sprintf("x<<%d ^ x>>%d", op.Left(), op.Right())
}

func summary(c *ciphers.Cipher) string {
	d := c.Design()
	text := fmt.Sprintf("%s is a %s with a state of %d × %d bits", c.Name, kindOf(d), d.Words, d.Width)
	if c.Rounds > 0 {
		text += fmt.Sprintf(" and Rounds = %d", c.Rounds)
	}
	if d.Backward == nil {
		return text + ". No inverse of its rounds was found."
	}
	return text + ". Its rounds are invertible."
}

func stateText(c *ciphers.Cipher) string {
	d := c.Design()
	var chosen []string
	for _, a := range d.Arrays {
		if a.Name != spec.ArrayKey {
			chosen = append(chosen, fmt.Sprintf("the %s (%d bits)", a.Name, a.Words*int(d.Width)))
		}
	}
	sentences := []string{"The key is the only input, so the differences are put in the key."}
	if chosen != nil {
		sentences[0] = "The attacker chooses " + render.Listed(chosen, "and") + "."
	}
	others := slices.DeleteFunc(numeric.UpTo(d.Words), func(word int) bool { return slices.Contains(d.Measured, word) })
	if len(others) == 0 {
		sentences = append(sentences, "All words are measured.")
	} else {
		sentences = append(sentences, fmt.Sprintf("Words measured: %s. Words that the attacker never reaches, as in a key schedule: %s.",
			render.Ranges(d.Measured), render.Ranges(others)))
	}
	if c.HasStream() {
		sentences = append(sentences, fmt.Sprintf("Its keystream takes a key of %d bytes and an IV of %d.", c.KeySizes[0], c.IVSizes[0]))
	}
	return strings.Join(sentences, " ")
}

// runTable keeps each row of words within a terminal's width.
func runTable(run Run) render.Table {
	const digitsPerRow = 48
	table := render.Table{Columns: render.Left("", "words, in hexadecimal")}
	add := func(label string, items []string) {
		for row := range slices.Chunk(items, max(1, digitsPerRow/(len(run.First[0])+1))/2*2) {
			table.Add(label, strings.Join(row, " "))
			label = ""
		}
	}
	add("first state", run.First)
	add("last state", run.Last)
	add("output", run.Output)
	label := "block, as bytes"
	for row := range slices.Chunk([]byte(run.Block), 32) {
		table.Add(label, string(row))
		label = ""
	}
	return table
}
