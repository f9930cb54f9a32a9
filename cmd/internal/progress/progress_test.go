package progress

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestLinesComeByTheClockAndIgnoreReplayedWork(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		m := New(&out)
		m.Set("sweeping", 0.5)
		time.Sleep(5 * time.Second)
		m.Set("sweeping", 0.75)
		time.Sleep(10 * time.Second)
		m.Set("checking", 0.50001)
		time.Sleep(10 * time.Second)
		m.Close()
		want := " 50% sweeping, 3s so far\n 75% sweeping, about 14s left\n 50% checking, about 13 days left\n"
		if out.String() != want {
			t.Errorf("got %q, want %q", &out, want)
		}
	})
}
