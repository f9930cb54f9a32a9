package markers

import (
	"os"
	"path/filepath"
	"testing"
)

func TestReplaceTouchesOneSection(t *testing.T) {
	path := filepath.Join(t.TempDir(), "page.md")
	page := func(b string) string {
		return "<!-- t:a -->\nA\n<!-- /t -->\n<!-- t:b -->\n" + b + "<!-- /t -->\nend\n"
	}
	if err := os.WriteFile(path, []byte(page("old\n")), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := Replace(path, "t", "b", "new\n"); err != nil {
		t.Fatal(err)
	}
	if err := Replace(path, "t", "missing", "lost\n"); err == nil {
		t.Error("a missing section was accepted")
	}
	if got, err := os.ReadFile(path); err != nil || string(got) != page("new\n") {
		t.Errorf("got %q, %v", got, err)
	}
}
