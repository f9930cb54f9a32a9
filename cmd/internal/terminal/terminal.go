// Package terminal keeps users' text, such as file names, from acting on a terminal.
package terminal

import (
	"fmt"
	"io"
	"slices"
	"unicode"
	"unicode/utf8"
)

// Acts reports whether a terminal would act on r, or reorder text for it, and not just show it.
func Acts(r rune) bool {
	return unicode.IsControl(r) && r != '\n' && r != '\t' || unicode.Is(unicode.Bidi_Control, r)
}

// Writer spells such characters out as JSON does, and bytes that are not UTF-8 as \x9b.
type Writer struct {
	out io.Writer
	// partial is the start of a character that the last write cut.
	partial []byte
}

// NewWriter wraps out.
func NewWriter(out io.Writer) *Writer { return &Writer{out: out} }

func (w *Writer) Write(p []byte) (int, error) {
	rest, shown := append(w.partial, p...), make([]byte, 0, len(p))
	for len(rest) > 0 && utf8.FullRune(rest) {
		r, size := utf8.DecodeRune(rest)
		switch {
		case r == utf8.RuneError && size == 1:
			shown = fmt.Appendf(shown, `\x%02x`, rest[0])
		case Acts(r):
			shown = fmt.Appendf(shown, `\u%04x`, r)
		default:
			shown = append(shown, rest[:size]...)
		}
		rest = rest[size:]
	}
	w.partial = slices.Clone(rest)
	if _, err := w.out.Write(shown); err != nil {
		return 0, err
	}
	return len(p), nil
}
