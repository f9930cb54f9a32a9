package names

import (
	"strings"
	"testing"
)

func TestHints(t *testing.T) {
	known := []string{"search", "sts", "op", "first-round", "rounds", "salsa20"}
	for typed, want := range map[string]string{
		"serch": "search", "saerch": "search", "SALSA": "salsa20", "salsa21": "salsa20", "frist_round": "first-round", "round": "rounds",
		"rc4": "", "": "", "x": "", strings.Repeat("s", 1<<20): "",
	} {
		if got := Hint(typed, known); (got == "") != (want == "") || !strings.Contains(got, want) {
			t.Errorf("%.20q: got %q, want %q", typed, got, want)
		}
	}
}

func TestFind(t *testing.T) {
	known, itself := []string{"key-setup", "iv-setup"}, func(name string) string { return name }
	if got, err := Find("form", " IV_Setup", known, itself); got != "iv-setup" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	const want = `unknown form "keysetp" (did you mean key-setup?): use key-setup or iv-setup`
	if _, err := Find("form", "keysetp", known, itself); err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
}
