// Package text reads bits that were saved as text: digits, lists of numbers, tables, dumps and records.
package text

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/stream"
)

// Options are what the user has said of the text. The zero value leaves all to be inferred.
type Options struct {
	// Radix is 2, 10 or 16. Bits is the width of a number.
	Radix, Bits int
	// Column chooses among a table's: by names or numbers from 1, joined by commas, or "all".
	Column string
	// Brief keeps to the first sample, for an input that may be slow to come.
	Brief bool
}

const (
	// Titles are a few short lines; anything more is refused.
	maxTitles, maxTitleSize, maxTitleDigits = 50, 1000, 200
	// A sample of very long lines is made larger, up to longSample bytes, to hold leastRows of them.
	leastRows, longSample = 8, 1 << 24
)

// source is a text and its start. lines has only the sample's whole ones.
type source struct {
	Options
	in     *stream.Input
	sample []byte
	whole  bool
	lines  [][]byte
}

func newSource(in *stream.Input, o Options) (s *source, err error) {
	s = &source{Options: o, in: in}
	for size := stream.SampleSize; ; size *= 4 {
		if s.sample, s.whole, err = in.Sample(size); err != nil {
			return nil, err
		}
		lines := scanBytes(s.sample, s.whole)
		s.lines = nil
		for line, err := lines.nextLine(); err == nil; line, err = lines.nextLine() {
			s.lines = append(s.lines, line)
		}
		if len(s.lines) > 2*leastRows || len(s.sample) < size || size >= longSample || o.Brief || !bytes.ContainsAny(s.sample, ",;\t") {
			return s, nil
		}
	}
}

// body returns the lines that are past any titles.
func (s *source) body() [][]byte { return s.lines[min(maxTitles, len(s.lines)/2):] }

// Open returns the bits of a text in UTF-8.
func Open(in *stream.Input, o Options) (*stream.Data, error) {
	s, err := newSource(in, o)
	if err != nil {
		return nil, err
	}
	var notes []string
	if stamped := slices.DeleteFunc(slices.Clone(s.body()), func(line []byte) bool { return !timeStamp.Match(line) }); 2*len(stamped) > len(s.body()) {
		notes = []string{"Skipped the time at the start of each line."}
		if s, err = newSource(stream.NewInput(withoutTimes(in)), o); err != nil {
			return nil, err
		}
	}
	for _, open := range []func() (*stream.Data, error){s.openRecords, s.openDump, s.openTable, s.openList} {
		if data, err := open(); err != nil {
			return nil, err
		} else if data != nil {
			data.Notes = append(notes, data.Notes...)
			return data, nil
		}
	}
	return nil, errors.New("the input is text, but holds no bits or numbers; to test its bytes, use --input binary")
}

// timeStamp is what serial monitors and loggers put before a line.
var timeStamp = regexp.MustCompile(`^\[?(\d{4}-\d\d-\d\d[ T])?\d{1,2}:\d\d:\d\d([.:]\d+)?\]?:? +(-> )?`)

func withoutTimes(in io.Reader) io.Reader {
	s := &scanner{in: in}
	return lineReader(func() ([]byte, error) {
		line, err := s.nextLine()
		// Spaces keep the columns that errors name.
		stamp := len(timeStamp.Find(line))
		return slices.Concat(bytes.Repeat([]byte(" "), stamp), line[stamp:], []byte("\n")), err
	})
}

// lineReader returns the parts that next makes, each as soon as it is made.
func lineReader(next func() ([]byte, error)) io.Reader { return &parts{next: next} }

type parts struct {
	next   func() ([]byte, error)
	unread []byte
}

func (r *parts) Read(p []byte) (n int, err error) {
	for len(r.unread) == 0 {
		if r.unread, err = r.next(); err != nil {
			r.unread = nil
			return 0, err
		}
	}
	n = copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

// titleNotes says that the first lines were skipped, unless they are blank.
func titleNotes(lines [][]byte) []string {
	title := strings.TrimFunc(string(bytes.Join(lines, []byte(" "))), isSeparator)
	span := map[bool]string{true: "line 1", false: fmt.Sprint("lines 1 to ", len(lines))}[len(lines) == 1]
	switch {
	case title == "":
		return nil
	case strings.Trim(title, "xXzZ ") == "":
		return []string{fmt.Sprintf("Skipped %s: %s, as a simulation prints before its reset.", span, unknownValues)}
	}
	return []string{fmt.Sprintf("Skipped %s as a title: %.60q.", span, title)}
}
