package text

import (
	"bytes"
	"io"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var wideEncodings = []encoding.Encoding{
	utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM),
	utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM), utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM),
}

// leastPrintable is the share of text that is. Random bytes have 40%, and with a stuck top bit 79%.
const leastPrintable = 0.9

// Is reports whether a sample is text. wide is its encoding if that is UTF-16 or UTF-32. It goes by the
// characters alone: text may lack a byte-order mark, and one random file in 30,000 starts with one.
func Is(sample []byte) (wide encoding.Encoding, is bool) {
	if printableShare(sample, unicode.MaxRune) >= leastPrintable {
		return nil, true
	}
	sample = sample[:min(len(sample), 1<<12)]
	for _, wide := range wideEncodings {
		if text, err := io.ReadAll(wide.NewDecoder().Reader(bytes.NewReader(sample))); err == nil && printableShare(text, unicode.MaxASCII) >= 0.75 {
			return wide, true
		}
	}
	return nil, false
}

func printableShare(text []byte, highest rune) float64 {
	printable, all := 0, 0
	for _, r := range string(text) {
		all++
		if r <= highest && r != utf8.RuneError && (unicode.IsPrint(r) || isSeparator(r)) {
			printable++
		}
	}
	return float64(printable) / float64(max(all, 1))
}
