package shell

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/drtsearch/drtsearch/internal/needs"
)

func TestPlainWordsStayPlain(t *testing.T) {
	const want = `drtsearch --params=4:4,r9 --shard 1/8 '(4, 4)' ''`
	if got := Join("drtsearch", "--params=4:4,r9", "--shard", "1/8", "(4, 4)", ""); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestShellReadsArgumentsBack(t *testing.T) {
	sh := needs.Program(t, "sh")
	word := rapid.StringOf(rapid.RuneFrom([]rune("a1 \t\r\n'\"\\$`!*?[]{}()<>|&;#~=%,-é")))
	rapid.Check(t, func(t *rapid.T) {
		args := rapid.SliceOfN(word, 1, 10).Draw(t, "args")
		out, err := exec.Command(sh, "-c", `printf '%s\0' `+Join(args...)).Output()
		if got := strings.Split(strings.TrimSuffix(string(out), "\x00"), "\x00"); err != nil || !slices.Equal(got, args) {
			t.Fatalf("read back %q, %v", got, err)
		}
	})
}
