package text

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/stream"
)

// recordFormat is a format of lines that each have a length, an address, data and a checksum.
type recordFormat struct {
	name  string
	shape *regexp.Regexp
	// prefix is the characters before the hex. The first byte is the length less uncounted, and all bytes add up to sum.
	prefix, uncounted int
	sum               byte
	data              func(line, record []byte) []byte
}

var recordFormats = []recordFormat{
	{"Intel HEX", regexp.MustCompile(`^:[[:xdigit:]]{10,}\s*$`), 1, 5, 0, func(_, record []byte) []byte {
		if record[3] != 0 {
			return nil
		}
		return record[4 : len(record)-1]
	}},
	{"S-records", regexp.MustCompile(`^S\d[[:xdigit:]]{8,}\s*$`), 2, 1, 0xff, func(line, record []byte) []byte {
		if line[1] < '1' || line[1] > '3' {
			return nil
		}
		return record[min(2+int(line[1]-'0'), len(record)-1) : len(record)-1]
	}},
}

func (f recordFormat) read(line []byte) ([]byte, error) {
	if len(line) < f.prefix+8 {
		return nil, errors.New("is too short for a record")
	}
	record, err := hex.AppendDecode(nil, line[f.prefix:])
	if err != nil || int(record[0])+f.uncounted != len(record) {
		return nil, errors.New("is no whole record")
	}
	sum := byte(0)
	for _, b := range record {
		sum += b
	}
	if sum != f.sum {
		return nil, errors.New("fails its checksum")
	}
	return f.data(line, record), nil
}

func (s *source) openRecords() (*stream.Data, error) {
	for _, f := range recordFormats {
		first := slices.IndexFunc(s.lines[:min(len(s.lines), maxTitles)], f.shape.Match)
		if first < 0 || !slices.ContainsFunc(s.lines[first:min(first+leastRows, len(s.lines))], func(line []byte) bool {
			_, err := f.read(bytes.TrimSpace(line))
			return err == nil
		}) {
			continue
		}
		bits := eachLine(s.in, first, func(out *stream.Bits, line []byte, number int64) error {
			if line = bytes.Trim(line, " \t\x1a"); len(line) == 0 {
				return nil
			}
			data, err := f.read(line)
			if err != nil {
				return fmt.Errorf("line %d of the %s %w: get an undamaged copy", number, f.name, err)
			}
			out.PutBytes(data)
			return nil
		})
		return &stream.Data{Bits: bits, What: "the data bytes of " + f.name, Width: 8, IsBytes: true, Notes: titleNotes(s.lines[:first])}, nil
	}
	return nil, nil
}
