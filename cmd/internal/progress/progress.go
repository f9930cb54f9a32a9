// Package progress shows how far a long command is and how long it has left:
// a bar on a terminal, and an occasional plain line anywhere else.
package progress

import (
	"context"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	barSteps = 1000
	tick     = 200 * time.Millisecond
	// Without a terminal, the first line comes soon and the others seldom.
	firstLine    = 3 * time.Second
	lineInterval = 10 * time.Second
	// Work reported this soon after the start was read from a journal, and says nothing of the pace.
	replayTime = 250 * time.Millisecond
)

// Meter reports progress to one writer, by the clock, however seldom it is told of any. It is safe for concurrent use.
type Meter struct {
	out   io.Writer
	bar   *progressbar.ProgressBar // nil without a terminal
	start time.Time
	stop  func()

	mu                 sync.Mutex
	activity           string
	fraction, replayed float64
}

// New starts a meter, which must be closed.
func New(out io.Writer) *Meter {
	m := &Meter{out: out, start: time.Now(), activity: "starting"}
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		m.bar = progressbar.NewOptions(barSteps,
			progressbar.OptionSetWriter(out), progressbar.OptionSetWidth(20),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
			progressbar.OptionShowDescriptionAtLineEnd(), progressbar.OptionClearOnFinish())
	}
	ctx, cancel := context.WithCancel(context.Background())
	var showing sync.WaitGroup
	showing.Go(func() { m.keepShowing(ctx) })
	m.stop = func() {
		cancel()
		showing.Wait()
	}
	return m
}

// Set reports what is being done and which fraction of the whole command is finished, or 0 if that is unknown.
func (m *Meter) Set(activity string, fraction float64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.activity, m.fraction = activity, fraction
	if time.Since(m.start) < replayTime {
		m.replayed = fraction
	}
}

func (m *Meter) keepShowing(ctx context.Context) {
	wait, later := firstLine, lineInterval
	if m.bar != nil {
		wait, later = tick, tick
	}
	for ; ; wait = later {
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
			m.show()
		}
	}
}

// show ignores errors: failing to show progress must not fail the run.
func (m *Meter) show() {
	m.mu.Lock()
	text, fraction, replayed := m.activity, m.fraction, m.replayed
	m.mu.Unlock()
	switch elapsed := time.Since(m.start); {
	case elapsed < time.Second:
	case fraction > replayed:
		text += fmt.Sprintf(", about %s left", roughly(elapsed.Seconds()*max(0, 1-fraction)/(fraction-replayed)))
	default:
		text += fmt.Sprintf(", %v so far", elapsed.Round(time.Second))
	}
	switch {
	case m.bar != nil:
		m.bar.Describe(text)
		_ = m.bar.Set(min(int(fraction*barSteps), barSteps-1))
	case fraction > 0:
		fmt.Fprintf(m.out, "%3.0f%% %s\n", 100*fraction, text)
	default:
		fmt.Fprintln(m.out, text)
	}
}

func roughly(seconds float64) string {
	const hour, day, year = 3600, 24 * 3600, 365.25 * 24 * 3600
	switch {
	case seconds > 2*year:
		return fmt.Sprintf("%.0f years", seconds/year)
	case seconds > 2*day:
		return fmt.Sprintf("%.0f days", seconds/day)
	case seconds > 2*hour:
		return fmt.Sprintf("%.0f hours", seconds/hour)
	}
	return (time.Duration(seconds+1) * time.Second).String()
}

// Close clears the bar. Call it before printing the result.
func (m *Meter) Close() {
	m.stop()
	if m.bar != nil && time.Since(m.start) >= tick {
		_ = m.bar.Finish()
	}
}
