package terminal

import (
	"fmt"
	"strings"
	"testing"
)

func TestEscapesAreSpeltOutWhereverWritesAreCut(t *testing.T) {
	const text, want = "a\x1b]0;x\a\r\u009b\x9b\u202e 7:31 → ×\t\n", `a\u001b]0;x\u0007\u000d\u009b\x9b\u202e 7:31 → ×` + "\t\n"
	for cut := range len(text) {
		var got strings.Builder
		w := NewWriter(&got)
		fmt.Fprint(w, text[:cut])
		fmt.Fprint(w, text[cut:])
		if got.String() != want {
			t.Fatalf("cut at %d: got %q", cut, &got)
		}
	}
}
