package text

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/stream"
)

// dieharderHeader ends with the width of the numbers, and starts with d for decimal or b for binary.
var dieharderHeader = regexp.MustCompile(`(?m)^type:\s*(\w)\s+count:\s*\d+\s+numbit:\s*(\d\d?)\s*$`)

// openList reads values that follow each other: after any titles, or within one array of a program or of JSON.
func (s *source) openList() (*stream.Data, error) {
	if s.Column != "" {
		return nil, ErrNoTable
	}
	sample := s.sample[:min(len(s.sample), stream.SampleSize)]
	tokens, o := scanBytes(sample, s.whole && len(sample) == len(s.sample)).tokens(), s.Options
	if header := dieharderHeader.FindSubmatch(sample); header != nil && o.Bits == 0 {
		o.Radix = map[string]int{"d": 10, "u": 10, "b": 2, "o": 8, "x": 16, "X": 16}[string(header[1])]
		o.Bits, _ = strconv.Atoi(string(header[2]))
	}
	first, end, inArray := findArray(tokens)
	if !inArray {
		first, end = s.countTitleTokens(tokens, o), len(tokens)
	}
	if first == end {
		return nil, nil
	}
	n, err := newNotation(tokens[first:end], o)
	if err != nil {
		return nil, err
	}
	if !inArray && first == 0 && s.hasZeroHeader(tokens, n) {
		if n, err = newNotation(tokens[1:], o); err != nil {
			return nil, err
		}
		return n.data(s.readList(n, 1, nil), []string{"Skipped line 1, a lone 0, as the name that pandas gives a column."}), nil
	}
	if inArray {
		data := n.data(s.readList(n, first, &tokens[first]), nil)
		data.What += fmt.Sprint(", in the value that starts on line ", tokens[first].line)
		return data, nil
	}
	var notes []string
	if first > 0 {
		notes = titleNotes(s.lines[:min(int(tokens[first-1].line), len(s.lines))])
	}
	return n.data(s.readList(n, first, nil), notes), nil
}

// readList skips some tokens. If the next is the start of an array, it ends with that.
func (s *source) readList(n notation, skip int, start *token) *stream.Bits {
	in, read := &scanner{in: s.in}, 0
	return stream.NewBits(func(out *stream.Bits) error {
		t, err := in.next()
		if err != nil {
			return err
		}
		if !t.continued {
			read++
		}
		switch {
		case read <= skip:
			return nil
		case start != nil && read > skip+1 && (t.depth <= start.depth || !start.opened):
			return expectNoMore(in, t)
		}
		return n.put(out, t)
	})
}

const (
	// An array has at least leastRun values, or one of leastString digits.
	leastRun, leastString = 16, 64
)

func isNumber(t token) bool { return isValid(t, 16) || isValid(t, 10) }

// expectNoMore reads the rest of a program or of JSON, where a second array would make the choice a guess.
func expectNoMore(in *scanner, t token) (err error) {
	for run := 0; err == nil; t, err = in.next() {
		if run++; !isNumber(t) {
			run = 0
		}
		if run >= leastRun || run > 0 && len(t.text) > 2*leastString {
			return t.fault(errors.New("more values follow the first array: keep only the one to test, or save each in a file"))
		}
	}
	return err
}

// findArray looks for values in brackets, or for one string of digits, that make up most of the text but have names around them.
func findArray(tokens []token) (first, end int, found bool) {
	total, most := 0, 0
	for i := 0; i < len(tokens); i++ {
		start, size := i, len(tokens[i].text)
		for tokens[start].opened && isNumber(tokens[start]) && i+1 < len(tokens) && tokens[i+1].depth > tokens[start].depth &&
			(i-start >= leastRun || isNumber(tokens[i+1])) {
			i, size = i+1, size+len(tokens[i+1].text)
		}
		named := start > 0 && (tokens[start].assigned || !isNumber(tokens[start-1]) && (tokens[start].opened || tokens[start-1].line == tokens[start].line))
		if total += size; size > most && (i+1-start >= leastRun || size >= leastString && i == start) && named && isNumber(tokens[start]) {
			first, end, most = start, i+1, size
		}
	}
	return first, end, most > 0 && (3*most > total || end == len(tokens))
}

// countTitleTokens returns how many the title lines have. A line of data with a stray character is no title: it will be refused.
func (s *source) countTitleTokens(tokens []token, o Options) int {
	if len(tokens) == 0 {
		return 0
	}
	radix := o.Radix
	if radix == 0 {
		past := min(maxTitles, tokens[len(tokens)-1].line/2)
		radix = guessRadix(tokens[slices.IndexFunc(tokens, func(t token) bool { return t.line > past }):])
	}
	heading := 0
	for first, end := 0, 0; first < len(tokens) && tokens[first].line <= maxTitles+1; first = end {
		digits, others, valid, numbered := 0, 0, true, true
		for ; end < len(tokens) && tokens[end].line == tokens[first].line; end++ {
			valid, numbered = valid && isValid(tokens[end], radix), numbered && string(tokens[end].text) == strconv.Itoa(end-first)
			for _, c := range tokens[end].text {
				if int(digitValues[c]) < radix {
					digits++
				} else if c&0xc0 != 0x80 {
					others++
				}
			}
		}
		if numbered && end-first > 2 && end < len(tokens) { // pandas numbers its columns.
			return end
		}
		// Prose is full of hex digits, but has few zeros and ones.
		if valid || digits >= 8 && (others <= 2 || radix == 2 && digits >= 2*others) || digits > maxTitleDigits {
			return first
		}
		if first == 0 && others > digits {
			heading = end
		}
		if end == len(tokens) && s.whole && digits < others || digits+others > maxTitleSize {
			break
		}
	}
	return heading // No clean data follows, so the fault to show is in the next line.
}

// hasZeroHeader reports whether a first line of 0, over one value a line, is the name that pandas gives a column.
// Where 0 is a likely value, it takes a count that is round without it.
func (s *source) hasZeroHeader(tokens []token, n notation) bool {
	if len(tokens) < leastRun || len(s.lines) == 0 || string(s.lines[0]) != "0" || tokens[leastRun-1].line != leastRun || s.Radix != 0 {
		return false
	}
	width := n.coding.Width
	if !n.asNumbers {
		if len(tokens[1].text) > 1 {
			return true
		}
		width = 1
	}
	if width > 8 || s.Brief {
		return width > 8
	}
	all, err := s.in.Peek(longSample)
	bits := width * bytes.Count(bytes.TrimSpace(all), []byte("\n"))
	return errors.Is(err, io.EOF) && bits > 0 && (bits%1000 == 0 || bits%1024 == 0)
}
