package bitinput

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	// sampleSize is how much of the input decides its format.
	sampleSize = 1 << 16
	// Titles are a few short lines; anything more is refused.
	maxTitles, maxTitleSize, maxTitleDigits = 50, 1000, 200
)

type detection struct {
	format   Format
	encoding textEncoding
	titles   int // lines to skip
	notes    []string
}

func detect(head []byte, named Format) (detection, error) {
	sample, encoding, isText := asText(head)
	// Binary 0101… is a run of the letter U.
	letterRun := isText && !bytes.ContainsAny(sample, "0123456789abcdefABCDEF \t\r\n\uFEFF")
	if named == Binary || named == Auto && (!isText || letterRun) {
		return detection{format: Binary, notes: doubtsOnBinary(head, isText)}, nil
	}
	lines := splitLines(string(sample))
	d := detection{format: named, encoding: encoding}
	if named == Auto {
		d.format = guessFormat(lines[countTitles(lines, Hex):])
	}
	d.titles = countTitles(lines, d.format)
	if d.titles > 0 {
		d.notes = append(d.notes, titleNote(lines[:d.titles]))
	}
	groups := digitGroups(lines[d.titles:], d.format)
	if named == Auto && countDigits(strings.Join(groups, ""), Hex) == 0 {
		return d, errors.New("the input is text, but holds no bits or hex digits; to test its bytes, use --input binary")
	}
	if named == Auto && d.format == Hex && looksDecimal(strings.Join(groups, "")) {
		return d, errors.New("the input looks like decimal numbers or numbered rows: save it as bits, hex or binary, or use --input hex if it is hex")
	}
	// The first and the last group may be cut short.
	if len(groups) > 3 && slices.ContainsFunc(groups[2:len(groups)-1], func(g string) bool { return len(g) != len(groups[1]) }) {
		d.notes = append(d.notes, "The groups of digits differ in length. Every digit is tested, so offsets or dropped leading zeros spoil the result.")
	}
	return d, nil
}

var (
	lineEnd      = regexp.MustCompile(`\r\n|\r|\n`)
	textualStart = regexp.MustCompile(`^[ -~\t]{16,}\r?\n`)
)

func splitLines(text string) []string { return lineEnd.Split(text, -1) }

func doubtsOnBinary(head []byte, isText bool) []string {
	switch {
	case isText:
		return []string{"The input looks like text, but its bytes are tested as binary."}
	case textualStart.Match(head):
		return []string{"The input starts with a line of text, which is tested as binary with the rest."}
	case bytes.HasPrefix(head, []byte("PK\x03\x04")), bytes.HasPrefix(head, []byte("\x1f\x8b\x08")):
		return []string{"The input looks like a zip or gzip file, and is tested without unpacking."}
	case len(head) > 8 && slices.Max(head) == 1:
		return []string{"Each byte at the start of the input is 0 or 1, but all eight of its bits are tested."}
	}
	return nil
}

// digitGroups returns what lies between separators, without prefixes such as 0x.
func digitGroups(lines []string, format Format) (groups []string) {
	for _, line := range lines {
		for group := range strings.FieldsFuncSeq(line, isSeparator) {
			if len(group) > 2 && group[0] == '0' && isPrefixLetter(group[1], format) {
				group = group[2:]
			}
			groups = append(groups, group)
		}
	}
	return groups
}

func countDigits(text string, format Format) (count int) {
	for i := range len(text) {
		if digitValues[format][text[i]] != noDigit {
			count++
		}
	}
	return count
}

// guessFormat goes by the majority, so that a stray 2 among bits is refused and
// does not turn them all into hex.
func guessFormat(lines []string) Format {
	text := strings.Join(digitGroups(lines, ASCII), "")
	if 5*countDigits(text, ASCII) >= 4*countDigits(text, Hex) && strings.Count(text, "0x") < max(1, len(text)/100) {
		return ASCII
	}
	return Hex
}

func looksDecimal(digits string) bool {
	absent := func(r rune) bool { return !strings.ContainsRune(digits, r) }
	return len(digits) >= 64 && !strings.ContainsAny(digits, "abcdefABCDEF") && !strings.ContainsFunc("23456789", absent)
}

// countTitles returns how many lines at the start are to be skipped. A line of
// data with a stray character is no title: the decoder will refuse it.
func countTitles(lines []string, format Format) int {
	titles, heading := 0, 0
	for i, line := range lines {
		text := strings.Join(digitGroups([]string{line}, format), "")
		if text == "" {
			continue
		}
		digits := countDigits(text, format)
		others := utf8.RuneCountInString(text) - digits
		// Prose is full of hex digits, but has few zeros and ones.
		mostlyDigits := digits >= 8 && (others <= 2 || format == ASCII && digits >= 2*others)
		if text[0] != '#' && (others == 0 || mostlyDigits || digits > maxTitleDigits) {
			return titles
		}
		if titles == 0 && others > digits {
			heading = i + 1
		}
		if titles = i + 1; titles > maxTitles || len(line) > maxTitleSize {
			break
		}
	}
	return heading // No clean data follows, so the fault to show is in the next line.
}

func titleNote(lines []string) string {
	title := strings.TrimFunc(strings.Join(lines, " "), isSeparator)
	if len(lines) == 1 {
		return fmt.Sprintf("Skipped line 1 as a title: %.60q.", title)
	}
	return fmt.Sprintf("Skipped lines 1 to %d as a title: %.60q.", len(lines), title)
}
