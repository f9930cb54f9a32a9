package bitinput

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"strings"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"
)

func TestReadErrorsAreNotTheEnd(t *testing.T) {
	broken, data := errors.New("broken"), randomBytes(1<<17)
	for _, start := range []string{"01", string(data), strings.Repeat("01", 1<<16), each(data, "%d\n"), each(data, "x,%d\n")} {
		if _, _, err := readBits(io.MultiReader(strings.NewReader(start), iotest.ErrReader(broken)), Options{}); !errors.Is(err, broken) {
			t.Errorf("%.10q: error %v", start, err)
		}
	}
}

func TestLeastSignificantBitFirst(t *testing.T) {
	data, reversed := randomBytes(1003), Options{Order: LSBFirst}
	checkAll(t, convert(data, bits.Reverse8), map[string]saved{
		"raw": {string(data), reversed, ""}, "hex": {hex.EncodeToString(data), reversed, ""}, "decimal": {each(data, "%d "), reversed, ""},
	})
	checkRefusals(t, map[string]saved{"bits": {"0101", reversed, "no bytes to reverse"}, "odd hex": {"abc", reversed, "half a byte"}})
}

// The pipe never ends, so a reader that waits for more than it needs hangs.
func TestASlowPipeIsReadAsSoonAsEnoughHasCome(t *testing.T) {
	for _, size := range []int{125, 70000} {
		data := randomBytes(size)
		for _, input := range []string{string(data), each(data, "%08b"), each(data, "%d\n"), each(bitsOf(data), "%d\n"), each(data, "%02x"), string(bitsOf(data))} {
			pipe, writer := io.Pipe()
			defer func() { _ = writer.Close() }()
			r, err := NewReader(io.MultiReader(strings.NewReader(input), pipe), Options{Needed: int64(8 * size)})
			got := make([]byte, size)
			if err == nil {
				_, err = io.ReadFull(r, got)
			}
			if err != nil || !bytes.Equal(got, data) {
				t.Errorf("%.10q: error %v", input, err)
			}
		}
	}
}

func TestSeparatorsMayFallAnywhere(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		options := Options{Format: rapid.SampledFrom([]Format{ASCII, Hex}).Draw(t, "format")}
		layout, highest := "%b", 1
		if options.Format == Hex {
			layout, highest = "%04b", 15
		}
		var text, want strings.Builder
		for _, group := range rapid.SliceOfN(rapid.SliceOfN(rapid.IntRange(0, highest), 1, 40), 1, 20).Draw(t, "groups") {
			text.WriteString(each(group, "%x") + rapid.SampledFrom([]string{"", " ", "\r\n", ",", "\u2003"}).Draw(t, "separator"))
			want.WriteString(each(group, layout))
		}
		r, err := NewReader(strings.NewReader(text.String()), options)
		if err != nil {
			t.Fatal(err)
		}
		limit := rapid.IntRange(1, 2*want.Len()).Draw(t, "limit")
		if got, err := r.Lookahead(limit); got != min(limit, want.Len()) || err != nil {
			t.Errorf("Lookahead = %d, %v for %d bits", got, err, want.Len())
		}
		if got, err := r.Count(math.MaxInt64); got != int64(want.Len()) || err != nil {
			t.Errorf("Count = %d, %v for %d bits", got, err, want.Len())
		}
		if _, got, _ := readBits(strings.NewReader(text.String()), options); got != want.String() {
			t.Errorf("got %s, want %s", got, want.String())
		}
	})
}

func TestJoinTakesTheSameBitsOfEach(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		length := rapid.IntRange(1, 40).Draw(t, "length")
		files := rapid.SliceOfN(rapid.StringOfN(rapid.SampledFrom([]rune("01")), length, length+20, -1), 1, 5).Draw(t, "files")
		want := each(files, fmt.Sprintf("%%.%ds", length))
		r := Join(int64(length), func() (r *Reader, name string, err error) {
			if len(files) > 0 {
				r, err = NewReader(strings.NewReader(files[0]), Options{})
				files = files[1:]
			}
			return r, "", err
		})
		if data, err := io.ReadAll(r); err != nil || each(data, "%08b")[:8*len(data)-r.PaddingBits()] != want {
			t.Errorf("got %x and %v, want %s", data, err, want)
		}
	})
}

// fuzz requires that raw input comes back unchanged, and that the bits and the error do not depend on how the input is cut into reads.
func fuzz(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add([]byte(seed), uint8(0))
	}
	f.Fuzz(func(t *testing.T, input []byte, mode uint8) {
		const most = 1 << 16 // A dump or an archive may hold far more.
		options := Options{Format: Format(int(mode&7) % len(formatNames)), Bits: []int{0, 0, 1, 4, 12, 32, 64, 100}[mode>>3&7], Column: []string{"", "", "2", "all"}[mode>>6]}
		read := func(in io.Reader) (data []byte, outcome string) {
			r, err := NewReader(in, options)
			if err != nil {
				return nil, err.Error()
			}
			if data, err = io.ReadAll(io.LimitReader(r, most)); r.IsRaw && r.Notes == nil && !bytes.HasPrefix(input, data) {
				t.Fatalf("raw bytes came back as %q", data)
			}
			if err != nil {
				return nil, err.Error()
			}
			return data, fmt.Sprint(r.Description, r.Notes, r.PaddingBits())
		}
		data, outcome := read(bytes.NewReader(input))
		if slow, slowOutcome := read(iotest.OneByteReader(bytes.NewReader(input))); !bytes.Equal(slow, data) || slowOutcome != outcome {
			t.Fatalf("in one read: %x, %s; byte by byte: %x, %s", data, outcome, slow, slowOutcome)
		}
	})
}

var fuzzData = randomBytes(24)

func FuzzLists(f *testing.F) {
	fuzz(f, "0101 1\r\n", "title\n0xAB,0xcd", "\xff\xfe0\x001\x00", "0b1\u00a00b0 é", "a[] = {"+each(fuzzData, "%du,")+"};", "1.0e+00 -1 /* x */ 8'hff @0 .5",
		"type: d\ncount: 2\nnumbit: 9\n1\n2\n", "0\n"+each(fuzzData, "%d\n"), "b'"+each(fuzzData, `\x%02x`)+"'", "-----A\nc29tZSBieXRlcyBvZiB0ZXh0IQ==\n")
}

func FuzzTablesAndDumps(f *testing.F) {
	numbered := func(size int, layout string) string {
		return rows(fuzzData, size, func(_, at int, p []byte) string { return fmt.Sprintf(layout, at, p, gutter(p)) })
	}
	fuzz(f, ",a\n"+numbered(1, "%d,%x%.0s"), numbered(2, "1:00:%02d -> v %x%.0s"), numbered(4, "%04x: % x  %s"), numbered(4, "%07o %x%.0s")+"*\n0000077\n",
		record(":", 0, 1, 0, 0, 0, 7)+"\n:00000001FF", record("S1", 0xff, 4, 0, 0, 7))
}

func FuzzPackedData(f *testing.F) {
	fuzz(f, gzipped("0101"), xzed("ab"), zstded("1 2"), zipped("a", "01"), tarred("a", "01"), "BZh9\x17rE8P\x90\x00\x00\x00\x00")
}

func FuzzArraysAndImages(f *testing.F) {
	fuzz(f, append(tinyImages(), numpy("<u2", "True", "3, 4", fuzzData), numpy("<f8", "False", "3,", fuzzData), "P4 9 2 abcd", "P2 2 1 3 0 3", string(bitsOf(fuzzData)))...)
}

// BenchmarkReader reports the speed in packed bytes.
func BenchmarkReader(b *testing.B) {
	data := randomBytes(1 << 21)
	for name, input := range map[string]string{
		"binary": string(data), "ascii": each(data, "%08b"), "hex": hex.EncodeToString(data), "bit a line": each(bitsOf(data), "%d\n"), "decimal": each(data, "%d\n"),
		"table": rows(data, 4, func(i, _ int, p []byte) string { return fmt.Sprintf("%d,%x", i, p) }),
		"dump":  rows(data, 16, func(_, at int, p []byte) string { return fmt.Sprintf("%08x: % x  %s", at, p, gutter(p)) }),
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			for b.Loop() {
				r, err := NewReader(strings.NewReader(input), Options{})
				if err == nil {
					_, err = r.Count(math.MaxInt64)
				}
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
