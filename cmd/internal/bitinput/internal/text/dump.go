package text

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/stream"
)

// maxRepeated bounds the bytes that one * may stand for.
const maxRepeated = 1 << 32

// dumpOffset allows for what xxd, od, debuggers and OpenSSL put around an offset.
var dumpOffset = regexp.MustCompile(`^\s*\[?(0x)?([[:xdigit:]]{2,16})h?\]?(?: <[^>]*>)?(\s?[:|]|\s|$)`)

// dump is the layout of lines that start with the offset of their first byte.
type dump struct {
	offsetRadix int
	// A full line has so many groups, each of so many digits and bytes.
	groups, digits, bytes, radix int
	// width is the characters from the offset to the end of the last group, after which a gutter may show the bytes as text.
	width        int
	littleEndian bool
}

// groupsOf yields what lies between spaces, hyphens and commas, with where it ends.
func groupsOf(text []byte) func(yield func(end int, group []byte) bool) {
	return func(yield func(int, []byte) bool) {
		for start, i := 0, 0; i <= len(text); i++ {
			if i < len(text) && text[i] > ' ' && text[i] != '-' && text[i] != ',' && text[i] != '|' {
				continue
			}
			if start < i && !yield(i, bytes.TrimPrefix(text[start:i], []byte("0x"))) {
				return
			}
			start = i + 1
		}
	}
}

// parse returns a line's offset, its bytes, and the gutter. ok is unset for a line without an offset.
func (d *dump) parse(line, data []byte) (offset uint64, _, gutter []byte, ok bool) {
	match := dumpOffset.FindSubmatch(line)
	if match == nil {
		return 0, nil, nil, false
	}
	offset, err := strconv.ParseUint(string(match[2]), d.offsetRadix, 64)
	rest, used := line[len(match[0]):], 0
	for end, group := range groupsOf(rest) {
		size := d.bytes
		if d.radix == 16 && len(group) < d.digits && len(group)%2 == 0 {
			size = len(group) / 2 // The last of xxd may be short.
		} else if d.digits > 0 && len(group) != d.digits {
			break
		}
		value, err := strconv.ParseUint(string(group), d.radix, 8*size)
		if err != nil || len(data) >= d.groups*d.bytes || d.width > 0 && end > d.width {
			break
		}
		data, used = append(data, binary.BigEndian.AppendUint64(nil, value)[8-size:]...), end
		if d.littleEndian {
			slices.Reverse(data[len(data)-size:])
		}
	}
	return offset, data, rest[used:], err == nil
}

// layoutsOf guesses from a line, and the step to the next offset, what a group is.
func layoutsOf(line []byte, offsetRadix int, step uint64) (layouts []dump) {
	rest := line[len(dumpOffset.Find(line)):]
	var ends, lengths []int
	for end, group := range groupsOf(rest) {
		ends, lengths = append(ends, end), append(lengths, len(group))
	}
	if len(ends) == 0 {
		return nil
	}
	digits := lengths[0]
	for _, d := range []dump{
		{digits: 8, bytes: 1, radix: 2}, {digits: digits, bytes: digits / 2, radix: 16},
		{digits: 3, bytes: 1, radix: 8}, {digits: 6, bytes: 2, radix: 8}, {digits: 11, bytes: 4, radix: 8}, {digits: 22, bytes: 8, radix: 8},
		{bytes: 1, radix: 10}, {bytes: 2, radix: 10}, {bytes: 4, radix: 10}, {bytes: 8, radix: 10},
	} {
		if d.bytes == 0 || d.bytes > 8 || d.bytes&(d.bytes-1) != 0 || step%uint64(d.bytes) != 0 || step/uint64(d.bytes) > uint64(len(ends)) || d.radix == 16 && digits%2 != 0 {
			continue
		}
		if d.offsetRadix, d.groups = offsetRadix, int(step)/d.bytes; d.groups < len(ends) {
			d.width = ends[d.groups-1]
		}
		layouts = append(layouts, d)
	}
	return layouts
}

// fits reports whether the lines are full, and each starts where the last ends. It also settles the order of a group's bytes.
func (d *dump) fits(lines [][]byte) bool {
	var next uint64
	var asWritten, reversed, letters, digits int
	follows := false
	for i, line := range lines {
		offset, data, gutter, ok := d.parse(line, nil)
		isLast := i >= len(lines)-2
		switch {
		case string(bytes.TrimSpace(line)) == "*" || isLast && !ok:
			follows = false
			continue
		case !ok || follows && offset != next && !isLast || len(data) != d.groups*d.bytes && !isLast || len(bytes.TrimSpace(gutter)) > len(data)+len(data)/4+4:
			return false
		}
		next, follows, gutter = offset+uint64(len(data)), true, bytes.TrimSpace(gutter)
		for group := range slices.Chunk(data, d.bytes) {
			asWritten += bytes.Count(gutter, group)
			slices.Reverse(group)
			reversed += bytes.Count(gutter, group)
			for _, b := range group {
				digits, letters = digits+2*min(int(b), 1), letters+min(int(b>>4)/10, 1)+min(int(b&15)/10, 1)
			}
		}
	}
	// A gutter shows the bytes in their order. Without one, hexdump and od print little-endian words, and tools that end an offset with a colon print numbers.
	match := dumpOffset.FindSubmatch(lines[0])
	d.littleEndian = reversed > asWritten || reversed == asWritten && len(match[1]) == 0 && len(bytes.TrimSpace(match[3])) == 0
	return d.radix != 16 || letters > 0 || digits < 200
}

// findDump returns the layout and its first line.
func (s *source) findDump() (*dump, int) {
	const checked = 256
	for first := 0; first+1 < len(s.lines) && first <= maxTitles; first++ {
		lines := s.lines[first:min(first+checked, len(s.lines))]
		// The line after the first may be a *, which hides the step.
		for at := 0; at+1 < len(lines) && at < leastRows; at++ {
			a, b := dumpOffset.FindSubmatch(lines[at]), dumpOffset.FindSubmatch(lines[at+1])
			if a == nil && at == 0 {
				break
			}
			for _, radix := range []int{16, 8, 10} {
				if a == nil || b == nil {
					break
				}
				from, _ := strconv.ParseUint(string(a[2]), radix, 64)
				to, err := strconv.ParseUint(string(b[2]), radix, 64)
				if err != nil || to < from+4 || to > from+maxTitleSize {
					continue
				}
				for _, d := range layoutsOf(lines[at], radix, to-from) {
					if (len(lines) > 3 || len(a[2]) >= 4 && from%4 == 0) && d.fits(lines) {
						return &d, first
					}
				}
			}
		}
	}
	return nil, 0
}

func (s *source) openDump() (*stream.Data, error) {
	d, first := s.findDump()
	if d == nil || s.Column != "" {
		return nil, nil
	}
	in := &scanner{in: s.in}
	var previous, data []byte
	var end, repeated uint64
	var starred bool
	// held is the end of the last line. hexdump fills a last word up with zeros, as only the offset after it shows.
	var held []byte
	bits := stream.NewBits(func(out *stream.Bits) error {
		if repeated > 0 {
			n := min(repeated, uint64(len(previous)))
			out.PutBytes(previous[:n])
			if repeated -= n; repeated > 0 {
				return nil
			}
		} else {
			line, err := in.nextLine()
			if err != nil {
				out.PutBytes(held)
				return err
			}
			if text := bytes.TrimSpace(line); in.line <= int64(first) || len(text) == 0 || string(text) == "*" {
				starred = starred || in.line > int64(first) && len(text) > 0
				return nil
			}
			offset, parsed, gutter, ok := d.parse(line, data[:0])
			if data = parsed; !ok || len(data) < d.groups*d.bytes && len(bytes.TrimSpace(gutter)) > len(data)+4 || starred && (offset < end || offset-end > maxRepeated || len(previous) == 0) {
				return fmt.Errorf("line %d is not like the dump's other lines, or follows a * that stands for over %d GiB: mend it, or dump again with -v", in.line, maxRepeated>>30)
			}
			if offset < end && end-offset <= uint64(len(held)) {
				held = held[:len(held)-int(end-offset)]
			}
			if out.PutBytes(held); starred {
				repeated = offset - end
			}
			if held, end, starred = held[:0], offset+uint64(len(data)), false; repeated > 0 {
				return nil
			}
		}
		kept := len(data)
		for d.littleEndian && kept > 0 && kept > len(data)-d.bytes+1 && data[kept-1] == 0 {
			kept--
		}
		out.PutBytes(data[:kept])
		held, previous = append(held, data[kept:]...), append(previous[:0], data...)
		return nil
	})
	what := "a dump with offsets, of " + radixNames[d.radix] + " bytes"
	if d.bytes > 1 {
		what = fmt.Sprintf("a dump with offsets, of %s words of %d bits, %s byte first", radixNames[d.radix], 8*d.bytes, map[bool]string{true: "lowest", false: "highest"}[d.littleEndian])
	}
	return &stream.Data{Bits: bits, What: what, Width: 8, IsBytes: true, Notes: titleNotes(s.lines[:first])}, nil
}
