package render

import (
	"strings"
	"testing"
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
	word := strings.Repeat("x", 49)
	got := Document{Paragraph(word + " " + word + " " + word)}.Text()
	if want := word + " " + word + "\n" + word + "\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
