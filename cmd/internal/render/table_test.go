package render

import (
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"
)

func awkwardTable() Table {
	table := Table{Columns: append(Left("name"), Right("±")...)}
	table.Add("=a|b*", "-1.5")
	table.Add("x,y", "2")
	return table
}

func TestTableLayoutsKeepTextAsText(t *testing.T) {
	for format, want := range map[Format]string{
		Text:     "name      ±\n=a|b*  -1.5\nx,y       2\n",
		CSV:      "name,±\n'=a|b*,-1.5\n\"x,y\",2\n",
		Markdown: "| name | ± |\n| --- | ---: |\n| =a\\|b\\* | -1.5 |\n| x,y | 2 |\n",
		JSON:     "7\n",
	} {
		var got strings.Builder
		if err := Write(&got, format, 7, awkwardTable(), Document{awkwardTable()}); err != nil {
			t.Fatal(err)
		}
		if got.String() != want {
			t.Errorf("%v:\n%s\nwant:\n%s", format, &got, want)
		}
	}
}

func TestParagraphsWrapBetweenWords(t *testing.T) {
	word := strings.Repeat("x", 39)
	got := Document{Paragraph(word + " " + word + " " + word)}.Text()
	if want := word + " " + word + "\n" + word + "\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAnyTableFitsATerminalAndLosesNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var table Table
		var row []string
		for range rapid.IntRange(1, 12).Draw(t, "columns") {
			table.Columns = append(table.Columns, Column{"-", rapid.Bool().Draw(t, "right")})
			row = append(row, rapid.StringMatching(`[→7,+ ]{0,120}`).Draw(t, "cell"))
		}
		for i := range row[:min(2, len(row))] {
			row[i] = strings.ReplaceAll(row[i], "7", "8") // A label may be repeated.
		}
		table.Add(row...)
		text := Document{table}.Text()
		for line := range strings.SplitSeq(text, "\n") {
			if utf8.RuneCountInString(line) > LineWidth {
				t.Fatalf("a line is too long:\n%s", text)
			}
		}
		if strings.Count(text, "7") != strings.Count(strings.Join(row, ""), "7") || strings.Count(text, "8") < strings.Count(strings.Join(row, ""), "8") {
			t.Fatalf("something is lost or doubled:\n%s", text)
		}
	})
}
