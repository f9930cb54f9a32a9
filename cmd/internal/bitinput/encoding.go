package bitinput

import (
	"bytes"
	"io"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// A textEncoding is UTF-16 or UTF-32, or, if nil, UTF-8 or any other superset of ASCII.
type textEncoding struct{ encoding.Encoding }

var wideEncodings = []textEncoding{
	{utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)}, {utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)}, {utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)},
}

// decode converts to UTF-8. A byte-order mark stays, and counts as a separator.
func (e textEncoding) decode(r io.Reader) io.Reader {
	if e.Encoding == nil {
		return r
	}
	return e.NewDecoder().Reader(r)
}

// asText returns head as UTF-8 if it is text. It goes by the characters alone:
// text may lack a byte-order mark, and one random file in 30,000 starts with one.
func asText(head []byte) (text []byte, e textEncoding, ok bool) {
	// Random bytes are 38% printable; read as UTF-16, under 1% are printable ASCII.
	if printableShare(head, unicode.MaxRune) >= 0.75 {
		return head, textEncoding{}, true
	}
	for _, wide := range wideEncodings {
		if text, err := io.ReadAll(wide.decode(bytes.NewReader(head))); err == nil && printableShare(text, unicode.MaxASCII) >= 0.5 {
			return text, wide, true
		}
	}
	return head, textEncoding{}, false
}

func isPrintable(r rune) bool {
	return r != utf8.RuneError && (unicode.IsPrint(r) || isSeparator(r))
}

func printableShare(text []byte, highest rune) float64 {
	printable, all := 0, 0
	for _, r := range string(text) {
		all++
		if r <= highest && isPrintable(r) {
			printable++
		}
	}
	return float64(printable) / float64(max(all, 1))
}
