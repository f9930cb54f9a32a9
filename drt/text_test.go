package drt_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/drtsearch/drtsearch/drt"
)

func TestParseList(t *testing.T) {
	for text, want := range map[string]string{
		"r7,r9,r13,r18":                    "r7,r9,r13,r18",
		"(4, 4), (6, 2), (10, 6), (12, 4)": "4:4,6:2,10:6,12:4",
		" R7 ,\t4 : 4,( 15,1 )\n":          "r7,4:4,15:1",
		"16,12,8,-7":                       "r16,r12,r8,r25",
		"7:25":                             "r7",
	} {
		ops, err := drt.ParseList(32, text)
		if got := drt.FormatList(ops); err != nil || got != want {
			t.Errorf("ParseList(%q) = %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestParseListRefusals(t *testing.T) {
	const syntax = "is not an operator"
	for text, want := range map[string]string{
		"":                       syntax,
		"4:4,":                   syntax,
		"r-7":                    syntax,
		"(4, 4":                  syntax,
		"(4,4)(6,2)":             syntax,
		"1(2,4)":                 syntax,
		"(1,1)5":                 syntax,
		"4:18446744073709551620": syntax,
		"r0":                     "use r1 to r31",
		"r32":                    "use r1 to r31",
		"4:4,3:4":                "3:4 is not a bijection",
	} {
		if ops, err := drt.ParseList(32, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("ParseList(%q) = %v, %v; want %q", text, ops, err, want)
		}
	}
}

func TestEveryNotationReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := rapid.SampledFrom(widths).Draw(t, "width")
		ops := rapid.SliceOfN(rapid.SampledFrom(drt.All(w)), 1, 10).Draw(t, "ops")
		var spelt []string
		for _, op := range ops {
			notation := rapid.SampledFrom([]string{"%d:%d", "(%d, %d)", " (%d,%d) "}).Draw(t, "notation")
			spelt = append(spelt, fmt.Sprintf(notation, op.Left(), op.Right()))
		}
		for _, text := range []string{drt.FormatList(ops), strings.Join(spelt, ",")} {
			if got, err := drt.ParseList(w, text); err != nil || !slices.Equal(got, ops) {
				t.Errorf("ParseList(%q) = %v, %v; want %v", text, got, err, ops)
			}
		}
	})
}

func FuzzParseList(f *testing.F) {
	f.Add(uint8(32), "r7,4:4,(6, 2)")
	f.Add(uint8(8), "((2,2),")
	f.Add(uint8(0), "r1")
	f.Fuzz(func(t *testing.T, width uint8, text string) {
		w := drt.Width(width)
		ops, err := drt.ParseList(w, text)
		if err != nil {
			return
		}
		for _, op := range ops {
			if rank(w, op.Left(), op.Right()) != int(w) {
				t.Errorf("%q gives %v, which is no bijection on %d bits", text, op, w)
			}
		}
		if again, err := drt.ParseList(w, drt.FormatList(ops)); err != nil || !slices.Equal(again, ops) {
			t.Errorf("%q gives %v, which reads back as %v, %v", text, ops, again, err)
		}
	})
}
