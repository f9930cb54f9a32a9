package text

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/stream"
)

// Decode returns the bytes that base64 or a string literal holds, which may be a file of any kind, and says which it is.
// It returns nil for other text, unless isBase64 is set.
func Decode(in *stream.Input, isBase64 bool) (inside io.Reader, where string, notes []string, err error) {
	s, err := newSource(in, Options{Brief: true})
	if err != nil {
		return nil, "", nil, err
	}
	if !isBase64 && bytes.Count(s.sample, []byte(`\x`)) >= leastRun {
		return unescape(&scanner{in: in}), "a string literal", nil, nil
	}
	// The last line may be cut short, and may be the only one.
	lines := bytes.FieldsFunc(bytes.TrimPrefix(s.sample, []byte("\uFEFF")), func(r rune) bool { return r == '\r' || r == '\n' })
	first := slices.IndexFunc(lines[:min(len(lines), maxTitles)], base64Line.Match)
	if first < 0 && !isBase64 {
		return nil, "", nil, nil
	}
	first = max(first, 0)
	body := slices.DeleteFunc(slices.Clone(lines[first:]), func(line []byte) bool { return !base64Line.Match(line) })
	if !isBase64 {
		if 2*len(body) < len(lines)-first {
			return nil, "", nil, nil
		}
		if is, err := looksBase64(bytes.Join(body, nil)); !is {
			return nil, "", nil, err
		}
	}
	skipped := s.sample[:0]
	if len(lines) > 0 {
		skipped = s.sample[:bytes.Index(s.sample, lines[first])]
	}
	if first > 0 && !bytes.HasPrefix(lines[0], []byte(armour)) {
		notes = titleNotes(lines[:first])
	}
	line := int64(bytes.Count(skipped, []byte("\n")))
	in.Skip(len(skipped))
	return decodeBase64(&scanner{in: in, line: line}, linesAreSeparate(body)), "base64", notes, nil
}

const (
	base64Digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
	// armour starts the lines around PEM's base64.
	armour = "-----"
)

var base64Line = regexp.MustCompile(`^\s*([\w+/][\w+/-]{3}[\w+/=-]{12,}|-[\w+/-]{3}\w[\w+/=-]{11,}|[\w+/-]{2,15}={1,2})\s*$`)

// base64Values also has those of the alphabet for URLs, and 255 for the rest.
var base64Values = func() (values [256]byte) {
	for c := range values {
		values[c] = byte(strings.IndexByte(base64Digits, byte(c)))
	}
	values['-'], values['_'] = 62, 63
	return values
}()

// looksBase64 refuses letters of a smaller alphabet, which would fail as base64 however random they are.
func looksBase64(text []byte) (bool, error) {
	const many = 2000
	var counts [256]int
	kinds, beyondHex := 0, 0
	for _, c := range text {
		if counts[base64Values[c]]++; counts[base64Values[c]] == 1 && base64Values[c] < 64 {
			kinds++
		}
		if digitValues[c] > 15 && base64Values[c] < 52 && c|0x20 != 'x' {
			beyondHex++
		}
	}
	hasBothCases := slices.Max(counts[:26]) > 0 && slices.Max(counts[26:52]) > 0
	switch {
	case 5*beyondHex < len(text):
		return false, nil
	case len(text) >= many && (!hasBothCases || kinds == 62 && counts[62]+counts[63] == 0):
		return false, fmt.Errorf("the text has %d different letters and digits, so it is neither hex nor base64: decode it first, or give --input base64 if it is that", kinds)
	}
	return hasBothCases, nil
}

// linesAreSeparate reports whether each line was encoded by itself without padding, which leaves its last bits zero.
func linesAreSeparate(lines [][]byte) bool {
	return len(lines) > leastRows && !slices.ContainsFunc(lines[:len(lines)-1], func(line []byte) bool {
		_, err := base64.RawURLEncoding.Strict().DecodeString(strings.NewReplacer("+", "-", "/", "_").Replace(strings.TrimSpace(string(line))))
		return err != nil
	})
}

func decodeBase64(in *scanner, separateLines bool) io.Reader {
	var out []byte
	var partial, pending uint
	return lineReader(func() ([]byte, error) {
		if !in.have(1) {
			return nil, in.err
		}
		for out = out[:0]; len(in.rest) > 0; {
			c := in.rest[0]
			switch value := base64Values[c]; {
			case c == '-' && in.column == 0 && in.hasAt(0, armour):
				for in.have(1) && in.rest[0] != '\n' && in.rest[0] != '\r' {
					in.pass(' ', 1)
				}
				continue
			case value < 64:
				if partial, pending = partial<<6|uint(value), pending+6; pending >= 8 {
					out, pending = append(out, byte(partial>>(pending-8))), pending-8
				}
			case c == '=' || separateLines && c <= ' ':
				pending = 0
			case c > ' ' && len(out) > 0:
				return out, nil
			case c > ' ':
				r, _ := in.runeAt(0)
				return nil, fmt.Errorf("line %d, column %d: %q does not belong in base64; remove it, or name another format with --input", in.line+1, in.column+1, r)
			}
			in.pass(rune(c), 1)
		}
		return out, nil
	})
}

// unescape returns the bytes within the quotes of Python's b'…', or of C's strings.
func unescape(in *scanner) io.Reader {
	const longestEscape = len(`\xff`)
	var quote byte
	return lineReader(func() ([]byte, error) {
		if !in.have(1) {
			return nil, in.err
		}
		switch c := in.rest[0]; {
		case quote == 0 && (c == '\'' || c == '"'):
			quote = c
		case c == quote:
			quote = 0
		case quote != 0 && c == '\\':
			in.have(longestEscape)
			escape := string(in.rest[:min(longestEscape, len(in.rest))])
			value, _, rest, err := strconv.UnquoteChar(escape, quote)
			if err != nil {
				return nil, fmt.Errorf("line %d, column %d: %w", in.line+1, in.column+1, errors.New("the string has an unknown escape: save the bytes themselves"))
			}
			in.rest, in.column = in.rest[len(escape)-len(rest):], in.column+int64(len(escape)-len(rest))
			return []byte{byte(value)}, nil
		case quote != 0:
			in.pass(rune(c), 1)
			return []byte{c}, nil
		}
		in.pass(rune(in.rest[0]), 1)
		return nil, nil
	})
}
