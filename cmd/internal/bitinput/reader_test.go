package bitinput

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"pgregory.net/rapid"
)

func randomBytes(n int) []byte {
	data := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{1}).Read(data)
	return data
}

func each(data []byte, layout string) string {
	var text strings.Builder
	for _, b := range data {
		fmt.Fprintf(&text, layout, b)
	}
	return text.String()
}

func wide(text string, order binary.AppendByteOrder) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}

// readBits returns the input's bits as 0s and 1s.
func readBits(in io.Reader, format Format, order Order) (*Reader, string, error) {
	r, err := NewReader(in, format, order)
	if err != nil {
		return nil, "", err
	}
	data, err := io.ReadAll(r)
	return r, each(data, "%08b")[:8*len(data)-r.PaddingBits()], err
}

func TestEveryWayOfSavingGivesTheSameBits(t *testing.T) {
	for _, size := range []int{40, 70000} {
		data := randomBytes(size)
		ascii, hexed := each(data, "%08b"), hex.EncodeToString(data)
		joined := func(separator string) string { return strings.Join(strings.Split(ascii, ""), separator) }
		for name, c := range map[string]struct {
			input  string
			format Format
			note   string
		}{
			"binary":            {string(data), Binary, ""},
			"bits":              {ascii, ASCII, ""},
			"spaces":            {joined(" "), ASCII, ""},
			"no-break spaces":   {each(data, "%08b\u00a0"), ASCII, ""},
			"JSON":              {"[" + joined(", ") + "]\n", ASCII, ""},
			"one a line, CRLF":  {joined("\r\n") + "\r\n\r\n", ASCII, ""},
			"byte-order mark":   {"\uFEFF" + ascii, ASCII, ""},
			"UTF-16LE":          {wide("\uFEFF"+joined("\r\n"), binary.LittleEndian), ASCII, ""},
			"UTF-16BE, no mark": {wide(hexed, binary.BigEndian), Hex, ""},
			"UTF-32LE":          {"\xff\xfe\x00\x00" + each([]byte(ascii), "%c\x00\x00\x00"), ASCII, ""},
			"0b":                {each(data, "0b%08b\n"), ASCII, ""},
			"hex":               {hexed + "\n", Hex, ""},
			"upper-case hex":    {each(data, "%02X "), Hex, ""},
			"C array":           {"{" + each(data, "0x%02x, ") + "};", Hex, ""},
			"title":             {"Run 10 of 2011\r\n\r\n" + ascii, ASCII, `line 1 as a title: "Run 10 of 2011"`},
			"title that is hex": {"face\n" + joined("\n"), ASCII, "title"},
			"Latin-1 title":     {"Donn\xe9es\r" + hexed, Hex, "title"},
			"comments":          {"# 0101010101\n# seed 1\n" + hexed, Hex, "lines 1 to 2"},
			"ragged":            {each(data[:20], "%08b ") + each(data[20:22], "%08b") + each(data[22:], " %08b"), ASCII, "differ in length"},
		} {
			for _, named := range []Format{Auto, c.format} {
				r, got, err := readBits(iotest.HalfReader(strings.NewReader(c.input)), named, MSBFirst)
				if err != nil || got != ascii || r.Format != c.format {
					t.Errorf("%s, %d bytes, as %v: wrong bits or format, error %v", name, size, named, err)
				} else if notes := strings.Join(r.Notes, " "); !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
					t.Errorf("%s: notes %q, want %q", name, notes, c.note)
				}
			}
		}
	}
}

func TestOddBinaryStaysBinary(t *testing.T) {
	random := string(randomBytes(500))
	for input, note := range map[string]string{
		"\xff\xfe" + random:              "",
		"\xef\xbb\xbf" + random:          "",
		strings.Repeat("\x00", 500):      "",
		strings.Repeat("\xff", 500):      "",
		strings.Repeat("\x55", 500):      "looks like text",
		strings.Repeat("\x00\x01", 500):  "0 or 1",
		"Output of my device\n" + random: "line of text",
		"\x1f\x8b\x08" + random:          "gzip",
	} {
		r, got, err := readBits(strings.NewReader(input), Auto, MSBFirst)
		if err != nil || got != each([]byte(input), "%08b") {
			t.Errorf("%.10q: misread, error %v", input, err)
		} else if notes := strings.Join(r.Notes, " "); !strings.Contains(notes, note) || note == "" && notes != "" {
			t.Errorf("%.10q: notes %q, want %q", input, notes, note)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	data := randomBytes(20000)
	ascii, lines := each(data, "%08b"), each(data, "%08b\r\n")
	for input, want := range map[string]string{
		"":                                      "empty",
		" \n\n":                                 "no bits",
		"\uFEFF":                                "no bits",
		ascii[:99] + "2" + ascii:                "line 1, column 100: '2'",
		"\uFEFF" + ascii + "é":                  "line 1, column 160001: 'é'",
		"0101x101010\n" + lines:                 "line 1, column 5: 'x'",
		lines + "01\xe9":                        "line 20001, column 3: byte 0xe9",
		lines + "end\n":                         "line 20001, column 1: 'e'",
		wide(lines+"0?", binary.BigEndian):      "line 20001, column 2: '?'",
		each(data, "%02x") + "g":                "column 40001: 'g' does not belong in hex",
		each(data, "%d\n"):                      "decimal",
		strings.Repeat("1.0\n0.0\n", 99):        "line 1, column 2: '.'",
		"bit\n" + strings.Repeat("1.0\n", 99):   "line 2, column 2: '.'",
		"NaN,0,1,1,0,1,0,0,1\n" + lines:         "line 1, column 1: 'N'",
		strings.Repeat("1\n-1\n", 99):           "line 2, column 1: '-'",
		base64.StdEncoding.EncodeToString(data): "line 1, column",
	} {
		if _, _, err := readBits(strings.NewReader(input), Auto, MSBFirst); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: error %v, want %q", input, err, want)
		}
	}
}

func TestReadErrorsAreNotTheEnd(t *testing.T) {
	broken := errors.New("broken")
	for _, start := range []string{"01", string(randomBytes(1 << 17)), strings.Repeat("01", 1<<16)} {
		if _, _, err := readBits(io.MultiReader(strings.NewReader(start), iotest.ErrReader(broken)), Auto, MSBFirst); !errors.Is(err, broken) {
			t.Errorf("%.10q: error %v", start, err)
		}
	}
}

func TestLeastSignificantBitFirst(t *testing.T) {
	data := randomBytes(1003)
	var want strings.Builder
	for _, b := range data {
		fmt.Fprintf(&want, "%08b", bits.Reverse8(b))
	}
	for _, input := range []string{string(data), hex.EncodeToString(data)} {
		if _, got, err := readBits(strings.NewReader(input), Auto, LSBFirst); got != want.String() || err != nil {
			t.Errorf("%.10q: wrong bits, error %v", input, err)
		}
	}
	for _, input := range []string{"0101", "abc"} {
		if _, _, err := readBits(strings.NewReader(input), Auto, LSBFirst); err == nil {
			t.Errorf("%q was accepted", input)
		}
	}
}

func TestSeparatorsMayFallAnywhere(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		format := rapid.SampledFrom([]Format{ASCII, Hex}).Draw(t, "format")
		layout, highest := "%b", 1
		if format == Hex {
			layout, highest = "%04b", 15
		}
		var text, want strings.Builder
		for _, group := range rapid.SliceOfN(rapid.SliceOfN(rapid.IntRange(0, highest), 1, 40), 1, 20).Draw(t, "groups") {
			for _, digit := range group {
				fmt.Fprintf(&text, "%x", digit)
				fmt.Fprintf(&want, layout, digit)
			}
			text.WriteString(rapid.SampledFrom([]string{"", " ", "\r\n", ",", "\u2003"}).Draw(t, "separator"))
		}
		r, err := NewReader(strings.NewReader(text.String()), format, MSBFirst)
		if err != nil {
			t.Fatal(err)
		}
		limit := rapid.IntRange(1, 2*want.Len()).Draw(t, "limit")
		if got, err := r.Lookahead(limit); got != min(limit, want.Len()) || err != nil {
			t.Errorf("Lookahead = %d, %v for %d bits", got, err, want.Len())
		}
		if got, err := r.Drain(); got != int64(want.Len()) || err != nil {
			t.Errorf("Drain = %d, %v for %d bits", got, err, want.Len())
		}
		if _, got, _ := readBits(strings.NewReader(text.String()), format, MSBFirst); got != want.String() {
			t.Errorf("got %s, want %s", got, want.String())
		}
	})
}

// Whatever the input, binary comes back unchanged, text gives the same bits and
// error however it is cut into reads, and digits alone are never taken for binary.
func FuzzReader(f *testing.F) {
	for _, seed := range []string{"0101 1\r\n", "title\n0xAB,0xcd", "\xff\xfe0\x001\x00", "\x00\x9c\xf1", "0b1\u00a00b0 é"} {
		f.Add([]byte(seed), uint8(0))
	}
	f.Fuzz(func(t *testing.T, input []byte, mode uint8) {
		named := Format(mode % 4)
		r, got, err := readBits(bytes.NewReader(input), named, MSBFirst)
		if r == nil {
			return
		}
		if r.Format == Binary {
			if got != each(input, "%08b") || named == Auto && len(bytes.Trim(input, "01 \n")) == 0 {
				t.Fatalf("%q was misread as binary", input)
			}
			return
		}
		found, _ := detect(input[:min(len(input), sampleSize)], named)
		d := newDecoder(iotest.OneByteReader(found.encoding.decode(bytes.NewReader(input))), found.format, found.titles)
		data, slowErr := io.ReadAll(d)
		if slow := each(data, "%08b")[:8*len(data)-d.padding]; slow != got || fmt.Sprint(slowErr) != fmt.Sprint(err) {
			t.Fatalf("in one read: %s, %v; byte by byte: %s, %v", got, err, slow, slowErr)
		}
	})
}

// BenchmarkReader reports the speed in packed bytes.
func BenchmarkReader(b *testing.B) {
	data := randomBytes(1 << 21)
	for name, input := range map[string]string{
		"binary": string(data), "ascii": each(data, "%08b"), "hex": hex.EncodeToString(data),
		"bit a line": each([]byte(each(data, "%08b")), "%c\n"),
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			for b.Loop() {
				r, err := NewReader(strings.NewReader(input), Auto, MSBFirst)
				if err == nil {
					_, err = r.Drain()
				}
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
