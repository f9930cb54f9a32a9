package text

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/stream"
)

// ErrNoTable is the error for a column that is asked of anything else.
var ErrNoTable = errors.New("the input is no table, so it has no column to choose: leave --column out")

// cell is part of a line, which starts after so many bytes.
type cell struct {
	text []byte
	at   int
}

func (c cell) String() string { return strings.TrimFunc(string(c.text), isSeparator) }

func (c cell) tokens(line int64) []token {
	s := scanner{rest: c.text, err: io.EOF, line: line - 1, column: int64(c.at)}
	return s.tokens()
}

var (
	// word keeps a time of day whole, and leaves out the colon after a label.
	word        = regexp.MustCompile(`(?:\d+'[bdhBDH])?[^\s,;|='"\[\](){}:]+(?::\d\d)*(?:\.\d+)?`)
	comment     = regexp.MustCompile(`^\s*[#%].*|(//|/\*|\s#).*`)
	sheetError  = regexp.MustCompile(`^#(N/A|[A-Z/0]{3,5}[!?])`)
	counterName = regexp.MustCompile(`(?i)^(|index|idx|id|unnamed: 0|t|date|(date)?time.*|elapsed.*)$`)
)

// cellsOf splits at a delimiter outside quotes, or without one into words. A blank line has no cells.
func cellsOf(line []byte, delimiter byte) (cells []cell) {
	if bytes.ContainsAny(line, "#%/") && !sheetError.Match(line) {
		line = line[:len(line)-len(comment.Find(line))]
	}
	if line = bytes.TrimRightFunc(line, isSeparator); len(line) == 0 {
		return nil
	}
	if delimiter == 0 {
		for _, span := range word.FindAllIndex(line, -1) {
			if line[span[0]] != '@' { // Verilog's addresses
				cells = append(cells, cell{line[span[0]:span[1]], span[0]})
			}
		}
		return cells
	}
	start, quoted := 0, false
	for i, c := range line {
		if quoted = quoted != (c == '"'); c == delimiter && !quoted {
			cells, start = append(cells, cell{line[start:i], start}), i+1
		}
	}
	return append(cells, cell{line[start:], start})
}

// table is a text whose lines have the same number of cells.
type table struct {
	delimiter byte
	// columns has the cells of the lines that are past any titles.
	columns [][]cell
	// titles counts the lines before the first row. names is the last of them, if it has a cell for each column.
	titles int
	names  []string
}

func (s *source) findTable() *table {
	body := s.body()
	body = body[:min(len(body), 1024)]
	// Where there are semicolons, a comma is a decimal one.
	for _, delimiter := range []byte{';', ',', '\t', 0} {
		t, odd := &table{delimiter: delimiter}, 0
		for _, line := range body {
			cells := cellsOf(line, delimiter)
			if t.columns == nil && cells != nil {
				t.columns = make([][]cell, len(cells))
			}
			if cells != nil && len(cells) != len(t.columns) || delimiter != 0 && bytes.Contains(line, []byte(`":`)) {
				odd++
				continue
			}
			for i, c := range cells {
				t.columns[i] = append(t.columns[i], c)
			}
		}
		// One odd line may be a fault, which is refused when it is read.
		if len(t.columns) > 1 && (len(t.columns[0]) >= leastRows/2 || s.Column != "") && odd <= 1 {
			return t
		}
	}
	return nil
}

func tokensOf(cells []cell) (tokens []token) {
	for _, c := range cells {
		tokens = append(tokens, c.tokens(1)...)
	}
	return tokens
}

var dateOrTime = regexp.MustCompile(`\d\d:\d\d:\d\d(\D|$)|\d{4}[-/]\d\d[-/]\d\d|\d/\d+/\d`)

// holdsData reports whether a column is neither labels, times, nor numbers that only rise.
func holdsData(column []cell) bool {
	words, rises, previous := 0, 0, ""
	for _, c := range column {
		text, tokens := c.String(), c.tokens(1)
		if len(tokens) == 0 || !isNumber(tokens[0]) || dateOrTime.MatchString(text) && strings.Count(text, ":") < 4 {
			words++
		}
		a, errA := strconv.ParseFloat(previous, 64)
		b, errB := strconv.ParseFloat(text, 64)
		if errA != nil || errB != nil || !strings.Contains(previous+text, ".") { // Whole numbers in any radix go by length, and then by their digits.
			a, b = float64(len(previous)), float64(len(text))+float64(strings.Compare(text, previous))/2
		}
		if previous = text; b < a {
			rises = -len(column)
		} else if b > a {
			rises++
		}
	}
	isCounter := rises > leastRows || rises == len(column) && len(column[0].text) <= 2
	return 2*words < len(column) && !isCounter
}

// findHeader finds the first row: the first line whose data cells are like those further down.
func (t *table) findHeader(lines [][]byte, data []int) {
	radixes := map[int]int{}
	for _, i := range data[:min(len(data), leastRun)] {
		radixes[i] = guessRadix(tokensOf(t.columns[i]))
	}
	for ; t.titles < len(lines); t.titles++ {
		cells := cellsOf(lines[t.titles], t.delimiter)
		if len(cells) != len(t.columns) {
			if cells != nil && t.names != nil && t.delimiter != 0 && isNumber(token{text: []byte(cells[0].String())}) {
				return // a row that lacks a cell
			} else if cells != nil {
				t.names = nil
			}
			continue
		}
		names := make([]string, len(cells))
		for i, c := range cells {
			names[i] = c.String()
		}
		isRow := (names[0] != "" || t.names != nil && t.names[0] != "" && len(data) < len(names) && !slices.Contains(names[1:], "")) && (len(data) <= 2 || !areNumbered(names, data))
		for i, radix := range radixes {
			isRow = isRow && !slices.ContainsFunc(cells[i].tokens(1), func(t token) bool { return !isValid(t, radix) })
		}
		// The row under a header is data, whatever is wrong with it.
		if isRow || t.names != nil && t.titles+1 >= min(maxTitles, len(lines)/2) || t.names != nil && names[0] != "" && isNumber(token{text: []byte(names[0])}) {
			return
		}
		t.names = names
	}
}

// areNumbered reports whether the columns are named 0, 1, 2, …, as pandas names those of a matrix.
func areNumbered(names []string, columns []int) bool {
	for n, i := range columns {
		if names[i] != strconv.Itoa(n) {
			return false
		}
	}
	return true
}

func (t *table) label(column int) string {
	if t.names == nil || t.names[column] == "" {
		return strconv.Itoa(column + 1)
	}
	return fmt.Sprintf("%.30q", t.names[column])
}

func (t *table) labels(columns []int) string {
	const shown = 8
	var labels []string
	for _, i := range columns[:min(len(columns), shown)] {
		labels = append(labels, t.label(i))
	}
	return strings.Join(labels, ", ") + map[bool]string{true: " and more"}[len(columns) > shown]
}

func (t *table) choose(choice string, data []int) (chosen []int, _ error) {
	if strings.EqualFold(choice, "all") && !slices.Contains(t.names, choice) {
		return data, nil
	}
	for name := range strings.SplitSeq(choice, ",") {
		i := slices.IndexFunc(t.names, func(known string) bool { return strings.EqualFold(known, strings.TrimSpace(name)) })
		if n, err := strconv.Atoi(name); i < 0 && err == nil && n <= len(t.columns) {
			i = n - 1
		}
		if i < 0 {
			return nil, fmt.Errorf("the table has no column %.30q: give --column a name, or a number from 1 to %d; the data is in %s", name, len(t.columns), t.labels(data))
		}
		chosen = append(chosen, i)
	}
	return chosen, nil
}

// areAlike reports whether columns could be one list that is merely broken into lines.
func (t *table) areAlike(columns []int) bool {
	const enoughRows = 64
	longest := func(i int) int {
		return len(slices.MaxFunc(t.columns[i], func(a, b cell) int { return len(a.String()) - len(b.String()) }).String())
	}
	return len(t.columns[0]) < enoughRows || !slices.ContainsFunc(columns, func(i int) bool {
		return max(longest(i)-longest(columns[0]), longest(columns[0])-longest(i)) > 1
	})
}

func (s *source) openTable() (*stream.Data, error) {
	t := s.findTable()
	if t == nil {
		return nil, nil
	}
	var data []int
	for i, column := range t.columns {
		if holdsData(column) {
			data = append(data, i)
		}
	}
	if len(data) == 0 && s.Column == "" {
		return nil, nil
	}
	t.findHeader(s.lines, data)
	if t.names != nil && len(data) > 1 {
		data = slices.DeleteFunc(data, func(i int) bool { return counterName.MatchString(t.names[i]) })
	}
	// Spaces may just be those of a title over a list.
	isNamed := t.names != nil && (t.delimiter != 0 || len(data) < len(t.columns))
	switch {
	case s.Column != "":
		var err error
		if data, err = t.choose(s.Column, data); err != nil {
			return nil, err
		}
	case len(data) == len(t.columns) && !isNamed && t.areAlike(data):
		return nil, nil
	case len(data) > 1 && (!isNamed || !areNumbered(t.names, data)):
		return nil, fmt.Errorf("the table has data in columns %s: choose with --column, as in --column %s, or read them row by row with --column all", t.labels(data), t.label(data[0]))
	}
	if len(data) == 0 {
		return nil, errors.New("the table has only counters, times and labels: choose a column with --column, by its number")
	}
	return s.readTable(t, data)
}

func (s *source) readTable(t *table, columns []int) (*stream.Data, error) {
	var tokens []token
	for _, line := range s.lines[t.titles:] {
		if cells := cellsOf(line, t.delimiter); len(cells) == len(t.columns) && len(tokens) < stream.SampleSize {
			for _, i := range columns {
				tokens = append(tokens, cells[i].tokens(1)...)
			}
		}
	}
	if len(tokens) == 0 {
		return nil, fmt.Errorf("the table has no values in column %s: choose another with --column", t.labels(columns))
	}
	n, err := newNotation(tokens, s.Options)
	if err != nil {
		return nil, fmt.Errorf("column %s: %w", t.labels(columns), err)
	}
	titles := t.titles
	if t.names != nil {
		titles--
	}
	data := n.data(eachLine(s.in, t.titles, func(out *stream.Bits, line []byte, number int64) error {
		cells := cellsOf(line, t.delimiter)
		if cells != nil && len(cells) != len(t.columns) {
			return fmt.Errorf("the table has %d columns, but line %d has %d: mend the line, or remove it", len(t.columns), number, len(cells))
		}
		for i := 0; i < len(columns) && cells != nil; i++ {
			tokens := cells[columns[i]].tokens(number)
			if len(tokens) == 0 {
				return fmt.Errorf("line %d has nothing in column %s: mend the line, or remove it", number, t.label(columns[i]))
			}
			for _, value := range tokens {
				if err := n.put(out, value); err != nil {
					return err
				}
			}
		}
		return nil
	}), titleNotes(s.lines[:titles]))
	data.What += fmt.Sprintf(", in column %s of a table", t.labels(columns))
	return data, nil
}
