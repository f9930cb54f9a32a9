// Package progress shows how far a long command is and how long it has left:
// a bar on a terminal, and an occasional plain line anywhere else.
package progress

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	barSteps     = 1000
	lineInterval = 10 * time.Second
	// Work reported this soon after the start was read from a journal, and says nothing of the pace.
	replayTime = 250 * time.Millisecond
)

// Meter reports progress to one writer. It is safe for concurrent use.
type Meter struct {
	mu       sync.Mutex
	out      io.Writer
	bar      *progressbar.ProgressBar // nil without a terminal
	now      func() time.Time
	start    time.Time
	lastLine time.Time
	replayed float64
}

// New starts a meter.
func New(out io.Writer) *Meter {
	m := &Meter{out: out, now: time.Now, start: time.Now(), lastLine: time.Now()}
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		m.bar = progressbar.NewOptions(barSteps,
			progressbar.OptionSetWriter(out), progressbar.OptionSetWidth(20),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionShowDescriptionAtLineEnd(),
			progressbar.OptionClearOnFinish())
	}
	return m
}

// Set reports what is being done and which fraction of the whole command is finished, or 0 if that is unknown.
func (m *Meter) Set(activity string, fraction float64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	now := m.now()
	elapsed := now.Sub(m.start)
	if elapsed < replayTime {
		m.replayed = fraction
		return
	}
	if fraction > m.replayed && elapsed >= time.Second {
		left := elapsed.Seconds() * max(0, 1-fraction) / (fraction - m.replayed)
		activity += fmt.Sprintf(", about %v left", time.Duration(min(left, 1e9)+1)*time.Second)
	}
	// Progress is a courtesy: failing to show it must not fail the run.
	if m.bar != nil {
		m.bar.Describe(activity)
		_ = m.bar.Set(min(int(fraction*barSteps), barSteps-1))
	} else if now.Sub(m.lastLine) >= lineInterval {
		m.lastLine = now
		if fraction > 0 {
			activity = fmt.Sprintf("%3.0f%% %s", 100*fraction, activity)
		}
		_, _ = fmt.Fprintln(m.out, activity)
	}
}

// Close clears the bar. Call it before printing the result.
func (m *Meter) Close() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.bar != nil {
		_ = m.bar.Finish()
	}
}
