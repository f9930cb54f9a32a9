// Package shell writes arguments so that a POSIX shell reads them back unchanged.
package shell

import (
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/drtsearch/drtsearch/cmd/internal/terminal"
)

// A leading "=" is left out because zsh expands it to a program's path.
var plain = regexp.MustCompile(`^[\w@%+:,./-][\w@%+=:,./-]*$`)

// Quote returns text as one shell word, in single quotes if it needs them.
func Quote(text string) string {
	if plain.MatchString(text) {
		return text
	}
	quoted := []byte{'\''}
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case r == '\'':
			quoted = append(quoted, `'\''`...)
		case r == utf8.RuneError || terminal.Acts(r):
			// The command may be shown on a terminal, so it has the character's bytes in octal.
			for _, b := range []byte(text[:size]) {
				quoted = fmt.Appendf(quoted, `'"$(printf '\%03o')"'`, b)
			}
		default:
			quoted = append(quoted, text[:size]...)
		}
		text = text[size:]
	}
	return string(quoted) + "'"
}

// Join returns a command line with each argument quoted.
func Join(args ...string) string {
	words := make([]string, len(args))
	for i, arg := range args {
		words[i] = Quote(arg)
	}
	return strings.Join(words, " ")
}
