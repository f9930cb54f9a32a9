package render

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// LineWidth is the columns of a terminal.
const LineWidth = 80

// lines breaks text between words. A word that is too long breaks after a comma or plus sign, if it has one.
func lines(text string, width int) []string {
	all := []string{""}
	for _, word := range strings.Fields(text) {
		last := &all[len(all)-1]
		switch {
		case *last == "":
			*last = word
		case utf8.RuneCountInString(*last+" "+word) <= width:
			*last += " " + word
		default:
			all = append(all, word)
		}
		for rest := []rune(all[len(all)-1]); len(rest) > width; {
			end := width
			if i := strings.LastIndexAny(string(rest[:width]), ",+/"); i > 0 {
				end = utf8.RuneCountInString(string(rest[:width])[:i+1])
			}
			all[len(all)-1], rest = string(rest[:end]), rest[end:]
			all = append(all, string(rest))
		}
	}
	return all
}

func wrap(prose string) string { return strings.Join(lines(prose, LineWidth), "\n") + "\n" }

const (
	gap = "  "
	// A column of text is wrapped to no less than leastWrapped. In a table that has to be split, it has at most mostSplit.
	leastWrapped, mostSplit = 18, 46
)

func lineLength(widths []int) (length int) {
	for _, width := range widths {
		length += width + len(gap)
	}
	return length - len(gap)
}

// text fits the table to LineWidth: by wrapping its widest text, or else in several parts that each start with the rows' labels.
func (t Table) text() string {
	widths := make([]int, len(t.Columns))
	for _, row := range t.withHeader() {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	if wrapped, fits := t.narrowed(widths); fits {
		return t.layOut(wrapped)
	}
	const mostLabel = LineWidth - mostSplit - len(gap)
	labels := []int{min(widths[0], mostLabel)}
	if len(widths) > 2 && !t.Columns[1].Right && lineLength(widths[:2]) <= mostLabel {
		labels = widths[:2]
	}
	var parts []string
	for next := len(labels); next < len(widths); {
		part := make([]int, len(widths))
		copy(part, labels)
		for length := lineLength(labels); next < len(widths); next++ {
			if length += len(gap) + min(widths[next], mostSplit); length > LineWidth {
				break
			}
			part[next] = min(widths[next], mostSplit)
		}
		parts = append(parts, t.layOut(part))
	}
	return strings.Join(parts, "\n")
}

func (t Table) narrowed(widths []int) (_ []int, fits bool) {
	widths = slices.Clone(widths)
	for lineLength(widths) > LineWidth {
		widest := -1
		for i, width := range widths {
			if (!t.Columns[i].Right || width > mostSplit) && width > leastWrapped && (widest < 0 || width > widths[widest]) {
				widest = i
			}
		}
		if widest < 0 {
			return nil, false
		}
		widths[widest]--
	}
	return widths, true
}

// layOut leaves out the columns of no width.
func (t Table) layOut(widths []int) string {
	var out strings.Builder
	for _, row := range t.withHeader() {
		cells, height := make([][]string, len(row)), 1
		for i, cell := range row {
			if cells[i] = []string{cell}; widths[i] > 0 && utf8.RuneCountInString(cell) > widths[i] {
				cells[i] = lines(cell, widths[i])
			}
			height = max(height, len(cells[i]))
		}
		for line := range height {
			var padded []string
			for i, cell := range cells {
				if widths[i] == 0 {
					continue
				}
				text := append(cell, make([]string, height)...)[line]
				if padding := strings.Repeat(" ", widths[i]-utf8.RuneCountInString(text)); t.Columns[i].Right {
					padded = append(padded, padding+text)
				} else {
					padded = append(padded, text+padding)
				}
			}
			out.WriteString(strings.TrimRight(strings.Join(padded, gap), " ") + "\n")
		}
	}
	return out.String()
}
