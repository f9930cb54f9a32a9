package bitinput

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"
)

const noDigit = 0xff

// digitValues holds, for ASCII and Hex, the value of each character.
var digitValues = func() (values [Hex + 1][256]byte) {
	for format, digits := range map[Format]string{ASCII: "01", Hex: "0123456789abcdef"} {
		for c := range 256 {
			values[format][c] = byte(strings.IndexRune(digits, unicode.ToLower(rune(c))))
		}
	}
	return values
}()

// asciiSeparators ends with the mark that DOS puts at the end of a file. A minus
// sign or a full stop is no separator: -1 and 1.0 are not bits.
var asciiSeparators = func() (is [256]bool) {
	for _, c := range " \t\r\n\v\f,;:|_'\"[](){}\x1a" {
		is[c] = true
	}
	return is
}()

func isSeparator(r rune) bool {
	const byteOrderMark, zeroWidthSpace = '\uFEFF', '\u200B'
	if r < utf8.RuneSelf {
		return asciiSeparators[r]
	}
	return unicode.IsSpace(r) || r == byteOrderMark || r == zeroWidthSpace
}

// isPrefixLetter reports whether c, after a leading 0, makes the prefix 0b or 0x.
func isPrefixLetter(c byte, format Format) bool {
	return format == ASCII && c == 'b' || format == Hex && c|0x20 == 'x'
}

// A decoder packs the digits of UTF-8 text into bytes.
type decoder struct {
	in     *bufio.Reader
	format Format
	titles int64

	pending []byte // decoded and not yet read
	buffer  []byte
	err     error // to return after pending
	padding int

	partial, partialBits uint // of the next byte
	previous             byte // the last byte of the last chunk
	// offset counts the bytes before this chunk. A column is an offset less lineStart.
	offset, line, lineStart int64
}

func newDecoder(r io.Reader, format Format, titles int) *decoder {
	return &decoder{
		in: bufio.NewReaderSize(r, sampleSize), format: format, titles: int64(titles),
		buffer: make([]byte, sampleSize/2+1), previous: ' ',
	}
}

func (d *decoder) Read(p []byte) (int, error) {
	for len(d.pending) == 0 {
		if errors.Is(d.err, io.EOF) && d.partialBits > 0 {
			d.padding = 8 - int(d.partialBits)
			d.pending, d.partialBits = []byte{byte(d.partial << d.padding)}, 0
		} else if d.err != nil {
			return 0, d.err
		} else {
			d.refill()
		}
	}
	n := copy(p, d.pending)
	d.pending = d.pending[n:]
	return n, nil
}

func (d *decoder) refill() {
	// Short of the end, a few bytes are held back so that no character or prefix is cut in two.
	text, err := d.in.Peek(2 * utf8.UTFMax)
	end := len(text)
	if err == nil {
		text, _ = d.in.Peek(d.in.Buffered())
		end = len(text) - utf8.UTFMax
	}
	used, stray := d.decode(text, end)
	if d.err = err; stray {
		d.err = d.strayError(text[used:], d.offset+int64(used))
	}
	if used > 0 {
		d.previous, d.offset = text[used-1], d.offset+int64(used)
		_, _ = d.in.Discard(used) // They are buffered.
	}
}

// decode packs the characters that start before end, or stops at a stray one.
func (d *decoder) decode(text []byte, end int) (used int, stray bool) {
	values, width := &digitValues[d.format], uint(1)
	if d.format == Hex {
		width = 4
	}
	before := func(i int) byte {
		if i == 0 {
			return d.previous
		}
		return text[i-1]
	}
	out, partial, count, i := d.buffer[:0], d.partial, d.partialBits, 0
	for i < end && !stray {
		c := text[i]
		switch value := values[c]; {
		case c == '\n' || c == '\r':
			if c == '\r' || before(i) != '\r' {
				d.line++
			}
			i++
			d.lineStart = d.offset + int64(i)
		case d.line < d.titles || asciiSeparators[c]:
			i++
		case value == noDigit:
			r, size := utf8.DecodeRune(text[i:])
			if stray = !isSeparator(r); !stray {
				i += size
				d.lineStart += int64(size - 1)
				if r == '\uFEFF' {
					d.lineStart++ // No editor shows it.
				}
			}
		case i+1 < len(text) && isPrefixLetter(text[i+1], d.format) && c == '0' && values[before(i)] == noDigit:
			i += 2
		default:
			partial, count, i = partial<<width|uint(value), count+width, i+1
			if count == 8 {
				out, count = append(out, byte(partial)), 0
			}
			if i < end && values[text[i]] != noDigit {
				var n int
				out, partial, n = packRun(out, text[i:end], d.format, partial, count)
				i += n
			}
		}
	}
	d.pending, d.partial, d.partialBits = out, partial, count
	return i, stray
}

// packRun is the fast path. It takes digits a whole byte's worth at a time, so
// count, the number of bits waiting in partial, stays as it is.
func packRun(out, text []byte, format Format, partial, count uint) (_ []byte, _ uint, used int) {
	count %= 8
	if format == ASCII {
		const ones = 0x0101010101010101
		for ; used+8 <= len(text); used += 8 {
			word := binary.LittleEndian.Uint64(text[used:]) ^ '0'*ones
			if word&^ones != 0 {
				break
			}
			// The product gathers the low bit of each byte in the top byte.
			partial = partial<<8 | uint(word*0x8040201008040201>>56)
			out = append(out, byte(partial>>count))
		}
		return out, partial, used
	}
	for ; used+2 <= len(text); used += 2 {
		high, low := digitValues[Hex][text[used]], digitValues[Hex][text[used+1]]
		if high|low == noDigit {
			break
		}
		partial = partial<<8 | uint(high<<4|low)
		out = append(out, byte(partial>>count))
	}
	return out, partial, used
}

func (d *decoder) strayError(text []byte, offset int64) error {
	r, size := utf8.DecodeRune(text)
	what := fmt.Sprintf("%q", r)
	if r == utf8.RuneError && size == 1 {
		what = fmt.Sprintf("byte %#02x", text[0])
	}
	return fmt.Errorf("line %d, column %d: %s does not belong in %s; remove it, or name another format with --input (binary, ascii or hex)",
		d.line+1, offset-d.lineStart+1, what, d.format.Describe())
}
