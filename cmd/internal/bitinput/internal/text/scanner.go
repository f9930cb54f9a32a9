package text

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/stream"
)

const (
	// MaxBits is the widest number. A longer token comes in pieces.
	MaxBits  = 4096
	maxToken = MaxBits + 64
	// maxLine bounds the lines of tables, dumps and logs. Plain digits and lists have no bound.
	maxLine = 1 << 24
)

// separators ends with the mark that DOS puts at the end of a file. A minus sign or a full stop is none: -1 and 1.0 are not bits.
const separators = " \t\r\n\v\f,;:|='\"[](){}\x1a"

// ordinary marks the bytes that cannot end a token.
var ordinary = func() (is [256]bool) {
	for c := range utf8.RuneSelf {
		is[c] = c != '/' && !bytes.ContainsRune([]byte(separators), rune(c))
	}
	return is
}()

func isSeparator(r rune) bool {
	const byteOrderMark, zeroWidthSpace = '\uFEFF', '\u200B'
	if r < utf8.RuneSelf {
		return r != '/' && !ordinary[r]
	}
	return unicode.IsSpace(r) || r == byteOrderMark || r == zeroWidthSpace
}

// token is what lies between separators and comments. Its text is valid until the next is read.
type token struct {
	text         []byte
	line, column int64
	// depth is the fewest open brackets since the last token, and opened is set if there are more now.
	depth  int
	opened bool
	// assigned is set if it follows = or a colon, and so may be a named value. inParenthesis is set right after one.
	assigned, inParenthesis bool
	// A long token is cut, and continued by the next.
	continued, cut bool
}

func (t token) fault(cause error) error {
	return fmt.Errorf("line %d, column %d: %w", t.line, t.column, cause)
}

// scanner reads tokens or lines. It waits for input only where it cannot do without.
type scanner struct {
	in     io.Reader
	buffer []byte
	rest   []byte
	err    error

	line, column   int64 // of rest, from 0
	depth          int
	afterCR, isCut bool
}

func scanBytes(text []byte, whole bool) *scanner {
	if whole {
		return &scanner{rest: text, err: io.EOF}
	}
	return &scanner{rest: text, err: stream.ErrPaused}
}

// have reports whether there are n bytes more.
func (s *scanner) have(n int) bool {
	for len(s.rest) < n && s.err == nil {
		if cap(s.rest)-len(s.rest) < stream.SampleSize/2 {
			s.buffer = slices.Grow(append(s.buffer[:0], s.rest...), max(len(s.rest), stream.SampleSize))
			s.rest = s.buffer
		}
		var got int
		got, s.err = s.in.Read(s.rest[len(s.rest):cap(s.rest)])
		s.rest = s.rest[:len(s.rest)+got]
	}
	return len(s.rest) >= n
}

func (s *scanner) runeAt(i int) (rune, int) {
	for s.rest[i] >= utf8.RuneSelf && !utf8.FullRune(s.rest[i:]) && s.have(len(s.rest)+1) {
		continue
	}
	return utf8.DecodeRune(s.rest[i:])
}

func (s *scanner) hasAt(i int, text string) bool {
	return s.have(i+len(text)) && string(s.rest[i:i+len(text)]) == text
}

// pass goes over one character.
func (s *scanner) pass(r rune, size int) {
	switch {
	case r == '\r' || r == '\n' && !s.afterCR:
		s.line, s.column = s.line+1, 0
	case r != '\n' && r != '\uFEFF': // No editor shows a byte-order mark.
		s.column++
	}
	s.rest, s.afterCR = s.rest[size:], r == '\r'
}

// passComment goes over one that starts with #, % or //, or lies between /* and */.
func (s *scanner) passComment() bool {
	switch c := s.rest[0]; {
	case c == '#' || c == '%' || c == '/' && s.hasAt(0, "//"):
		for s.have(1) && s.rest[0] != '\r' && s.rest[0] != '\n' {
			s.pass(' ', 1)
		}
	case c == '/' && s.hasAt(0, "/*"):
		for s.have(1) && !s.hasAt(0, "*/") {
			s.pass(s.runeAt(0))
		}
		s.rest, s.column = s.rest[min(2, len(s.rest)):], s.column+2
	default:
		return false
	}
	return true
}

func (s *scanner) passSeparators(t *token) {
	for len(s.rest) > 0 || s.have(1) {
		r, size := rune(s.rest[0]), 1
		if r >= utf8.RuneSelf {
			r, size = s.runeAt(0)
		}
		switch {
		case r == '[' || r == '{':
			s.depth++
		case r == ']' || r == '}':
			s.depth--
			t.depth = min(t.depth, s.depth)
		case !isSeparator(r) && s.passComment():
			continue
		case !isSeparator(r):
			return
		}
		t.assigned, t.inParenthesis = t.assigned || r == '=' || r == ':', r == '('
		s.pass(r, size)
	}
}

// tokenLength returns the bytes of the next token, or of as much of it as has come.
func (s *scanner) tokenLength() (n int, cut bool) {
	for {
		for n < len(s.rest) && ordinary[s.rest[n]] {
			n++
		}
		if n == len(s.rest) {
			if n >= maxToken || s.isCut && n > 0 || !s.have(n+1) {
				return n, !errors.Is(s.err, io.EOF)
			}
			continue
		}
		r, size := s.runeAt(n)
		// Verilog writes 8'hff.
		sized := r == '\'' && n > 0 && n < 5 && !s.isCut && len(bytes.Trim(s.rest[:n], "0123456789")) == 0 && s.have(n+2) && bytes.ContainsAny(s.rest[n+1:n+2], "bdhBDH")
		if n >= maxToken || !sized && (isSeparator(r) || r == '/' && (s.hasAt(n, "//") || s.hasAt(n, "/*"))) {
			return n, n >= maxToken && !isSeparator(r)
		}
		n += size
	}
}

// casts are the words that source code puts between an array's values.
var casts = []string{"byte", "char", "short", "int", "long", "uint8_t", "uint32_t"}

func (s *scanner) next() (token, error) {
	for t := (token{depth: s.depth}); ; {
		if t.continued = s.isCut; !s.isCut {
			s.passSeparators(&t)
		}
		n, cut := s.tokenLength()
		t.text, t.line, t.column, t.opened, t.cut = s.rest[:n], s.line+1, s.column+1, s.depth > t.depth, cut
		s.rest, s.column, s.isCut, s.afterCR = s.rest[n:], s.column+int64(n), cut, s.afterCR && n == 0
		switch {
		case n == 0 && len(s.rest) == 0:
			return t, s.err
		case n == 0, t.text[0] == '@' && !t.continued: // Verilog's addresses
		case !t.inParenthesis || !slices.Contains(casts, string(t.text)):
			return t, nil
		}
	}
}

// tokens returns all that are left of a text in memory.
func (s *scanner) tokens() (all []token) {
	for t, err := s.next(); err == nil; t, err = s.next() {
		all = append(all, t)
	}
	return all
}

// nextLine returns a line without its end. Its number is then s.line.
func (s *scanner) nextLine() ([]byte, error) {
	if s.afterCR && s.have(1) && s.rest[0] == '\n' {
		s.rest = s.rest[1:]
	}
	for searched := 0; ; {
		end := bytes.IndexAny(s.rest[searched:], "\r\n")
		if end >= 0 {
			line := s.rest[:searched+end]
			s.rest, s.afterCR, s.line = s.rest[len(line)+1:], s.rest[len(line)] == '\r', s.line+1
			return bytes.TrimPrefix(line, []byte("\uFEFF")), nil
		}
		if searched = len(s.rest); searched > maxLine {
			return nil, fmt.Errorf("line %d is over %d MiB, the limit in a table, a dump or a log: save the values alone", s.line+1, maxLine>>20)
		}
		if s.have(searched + 1) {
			continue
		}
		if searched == 0 || !errors.Is(s.err, io.EOF) {
			return nil, s.err
		}
		line := s.rest
		s.rest, s.afterCR, s.line = nil, false, s.line+1
		return bytes.TrimPrefix(line, []byte("\uFEFF")), nil
	}
}

// eachLine returns the bits that read puts for the lines after the first skip.
func eachLine(in io.Reader, skip int, read func(out *stream.Bits, line []byte, number int64) error) *stream.Bits {
	s := &scanner{in: in}
	return stream.NewBits(func(out *stream.Bits) error {
		line, err := s.nextLine()
		if err != nil || s.line <= int64(skip) {
			return err
		}
		return read(out, line, s.line)
	})
}
