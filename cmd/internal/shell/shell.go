// Package shell writes arguments so that a POSIX shell reads them back unchanged.
package shell

import (
	"regexp"
	"strings"
)

// A leading "=" is left out because zsh expands it to a program's path.
var plain = regexp.MustCompile(`^[\w@%+:,./-][\w@%+=:,./-]*$`)

// Quote returns text as one shell word, in single quotes if it needs them.
func Quote(text string) string {
	if plain.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// Join returns a command line with each argument quoted.
func Join(args ...string) string {
	words := make([]string, len(args))
	for i, arg := range args {
		words[i] = Quote(arg)
	}
	return strings.Join(words, " ")
}
