// Package names matches the names that users type, and suggests one for a typing mistake.
package names

import (
	"fmt"
	"strings"
)

var separators = strings.NewReplacer("-", "", "_", "", " ", "")

func plain(name string) string { return separators.Replace(strings.ToLower(strings.TrimSpace(name))) }

// Same reports whether two names differ at most in case, hyphens, underscores and spaces.
func Same(a, b string) bool { return plain(a) == plain(b) }

// Find returns the choice with the given name. Its error names the kind of thing, and lists the choices.
func Find[T any](kind, name string, choices []T, nameOf func(T) string) (T, error) {
	known := make([]string, len(choices))
	for i, choice := range choices {
		if known[i] = nameOf(choice); Same(name, known[i]) {
			return choice, nil
		}
	}
	var none T
	return none, fmt.Errorf("unknown %s %.40q%s: use %s", kind, name, Hint(name, known), Either(known))
}

// Hint returns " (did you mean NAME?)" for the nearest known name, or "" if none is near.
func Hint(typed string, known []string) string {
	typed = plain(typed)
	nearest, least := "", min((len(typed)+2)/3, 3)+1
	for _, name := range known {
		if len(typed) > len(name)+least {
			continue
		}
		edits := distance(typed, plain(name))
		if len(typed) >= 3 && strings.HasPrefix(plain(name), typed) {
			edits = min(edits, 1)
		}
		if edits < least && edits < len(plain(name)) {
			nearest, least = name, edits
		}
	}
	if nearest == "" {
		return ""
	}
	return " (did you mean " + nearest + "?)"
}

// distance counts the insertions, deletions, changes and swaps of neighbours that turn a into b.
func distance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			default:
				d[i][j] = 1 + min(d[i-1][j], d[i][j-1], d[i-1][j-1])
				if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
					d[i][j] = min(d[i][j], 1+d[i-2][j-2])
				}
			}
		}
	}
	return d[len(a)][len(b)]
}

// Either writes "a, b or c".
func Either[T string | int](choices []T) string {
	var text strings.Builder
	for i, choice := range choices {
		switch {
		case i == 0:
		case i == len(choices)-1:
			text.WriteString(" or ")
		default:
			text.WriteString(", ")
		}
		fmt.Fprint(&text, choice)
	}
	return text.String()
}
