package progress

import (
	"strings"
	"testing"
	"time"
)

func TestTimeLeftIgnoresReplayedWork(t *testing.T) {
	var out strings.Builder
	m := New(&out)
	at := func(elapsed time.Duration, fraction float64) {
		m.now = func() time.Time { return m.start.Add(elapsed) }
		m.Set("sweeping", fraction)
	}
	at(0, 0.5)
	at(5*time.Second, 0.55)
	at(20*time.Second, 0.75)
	m.Close()
	if want := " 75% sweeping, about 21s left\n"; out.String() != want {
		t.Errorf("got %q, want %q", &out, want)
	}
}
