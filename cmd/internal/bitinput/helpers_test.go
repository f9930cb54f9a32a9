package bitinput

import (
	"encoding/binary"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
)

func randomBytes(n int) []byte {
	data := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{1}).Read(data)
	return data
}

func each[T any](values []T, layout string) string {
	var text strings.Builder
	for _, value := range values {
		fmt.Fprintf(&text, layout, value)
	}
	return text.String()
}

func convert[From, To any](values []From, f func(From) To) (out []To) {
	for _, value := range values {
		out = append(out, f(value))
	}
	return out
}

// rows writes a line for every so many bytes, given its number and its offset.
func rows(data []byte, size int, row func(i, at int, part []byte) string) string {
	var text strings.Builder
	for i, part := range slices.Collect(slices.Chunk(data, size)) {
		text.WriteString(row(i, i*size, part) + "\n")
	}
	return text.String()
}

func words(data []byte, size int, order binary.ByteOrder) []uint64 {
	return convert(slices.Collect(slices.Chunk(data, size)), func(part []byte) uint64 {
		padded := append(slices.Clone(part), make([]byte, 8-len(part))...)
		if order == binary.BigEndian {
			return order.Uint64(padded) >> (64 - 8*size)
		}
		return order.Uint64(padded)
	})
}

func bitsOf(data []byte) []byte {
	return convert([]byte(each(data, "%08b")), func(c byte) byte { return c - '0' })
}

func wide(text string, order binary.AppendByteOrder) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}

// readBits returns the input's bits as 0s and 1s.
func readBits(in io.Reader, options Options) (*Reader, string, error) {
	r, err := NewReader(in, options)
	if err != nil {
		return nil, "", err
	}
	data, err := io.ReadAll(r)
	return r, each(data, "%08b")[:8*len(data)-r.PaddingBits()], err
}

// saved is one way to save some data. says is in the description or in a note; without it there may be no note.
type saved struct {
	input   string
	options Options
	says    string
}

func checkAll(t *testing.T, data []byte, cases map[string]saved) {
	t.Helper()
	want := each(data, "%08b")
	for name, c := range cases {
		r, got, err := readBits(iotest.HalfReader(strings.NewReader(c.input)), c.options)
		if err != nil {
			t.Errorf("%s, %d bytes: %v", name, len(data), err)
			continue
		}
		if said := r.Description + " " + strings.Join(r.Notes, " "); got != want || !strings.Contains(said, c.says) || c.says == "" && r.Notes != nil {
			t.Errorf("%s, %d bytes: %d bits, right: %t, read as %s", name, len(data), len(got), got == want, said)
		}
	}
}

func checkRefusals(t *testing.T, cases map[string]saved) {
	t.Helper()
	for name, c := range cases {
		if r, _, err := readBits(strings.NewReader(c.input), c.options); err == nil {
			t.Errorf("%s was read as %s", name, r.Description)
		} else if !strings.Contains(err.Error(), c.says) {
			t.Errorf("%s: %v; want %q", name, err, c.says)
		}
	}
}
