package journal

import (
	"fmt"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/number"
)

// MaxShards is the most parts a run can be cut into.
const MaxShards = 100_000

// Shard is one part of a run. Index counts from 1, and the zero value is the
// whole run. A *Shard is a pflag.Value that reads "I/N".
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

// Whole reports whether s is the entire run, as the zero value and 1/1 are.
func (s Shard) Whole() bool { return s.Count <= 1 }

// Owns reports whether s computes the given unit, counted from 0. Units are
// dealt in turn, so that a stretch of slow ones is spread over all shards.
func (s Shard) Owns(unit int) bool { return s.Whole() || unit%s.Count == s.Index-1 }

// String returns "I/N", or "" for the zero value.
func (s Shard) String() string {
	if s == (Shard{}) {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

// Set reads "I/N".
func (s *Shard) Set(text string) error {
	first, second, _ := strings.Cut(text, "/")
	index, indexErr := number.Parse(first, 1, MaxShards)
	count, countErr := number.Parse(second, 1, MaxShards)
	parsed := Shard{int(index), int(count)}
	if indexErr != nil || countErr != nil || !parsed.valid() {
		return fmt.Errorf("a shard is I/N with 1 <= I <= N <= %d, such as 3/8", MaxShards)
	}
	*s = parsed
	return nil
}

// Type names the flag's value in help text.
func (*Shard) Type() string { return "I/N" }

func (s Shard) valid() bool { return 1 <= s.Index && s.Index <= s.Count && s.Count <= MaxShards }

// canonical gives the whole run one spelling.
func (s Shard) canonical() Shard {
	if s.Whole() {
		return Shard{1, 1}
	}
	return s
}

func (s Shard) describe() string {
	if s.Whole() {
		return "the whole run"
	}
	return "shard " + s.String()
}
