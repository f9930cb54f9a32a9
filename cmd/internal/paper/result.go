package paper

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
)

// Version is the format of a Result in JSON.
const Version = 1

// Operator says what stands at a cipher's rotation sites.
type Operator string

// The operators.
const (
	ROT     Operator = "rot"     // the original cipher
	DRT     Operator = "drt"     // the paper's set
	Custom  Operator = "custom"  // any other set
	Control Operator = "control" // AES-CTR, which has no sites
)

// Arm is one generator under test.
type Arm struct {
	Cipher   string   `json:"cipher"`
	Operator Operator `json:"operator"`
	Params   string   `json:"params,omitempty"`
}

// Spec names one run: a generator under one of the paper's keys.
type Spec struct {
	Arm
	Method int `json:"method"`
	Case   int `json:"case"`
}

// String names the run for good: it is its key in a journal.
func (s Spec) String() string {
	name := string(s.Operator)
	if s.Operator == Custom {
		name = s.Params
	}
	return fmt.Sprintf("%s/%s/%d/%d", s.Cipher, name, s.Method, s.Case)
}

// Item is one line of the suite's report.
type Item struct {
	Test       Test    `json:"test"`
	Label      string  `json:"label,omitempty"` // the template, state or direction
	Passed     int     `json:"passed"`
	Total      int     `json:"total"`
	MinPassed  int     `json:"min_passed"`
	Uniformity float64 `json:"uniformity"`
	Fault      bool    `json:"fault,omitempty"`
}

// Cell is a finished run.
type Cell struct {
	Spec
	Faults Faults `json:"faults"`
	// Marginal holds the items that failed or nearly did: enough to tell a
	// rounding matter from a misprint where the paper has other faults.
	Marginal []Item `json:"marginal,omitempty"`
}

// Result is everything that an experiment computed.
type Result struct {
	Version int   `json:"version"`
	Cells   Cells `json:"cells"`
	Control Cells `json:"control"`
}

// All returns the ciphers' cells, then the control's.
func (r Result) All() Cells { return slices.Concat(r.Cells, r.Control) }

// Compact writes the result as JSON with one cell a line.
func (r Result) Compact() ([]byte, error) {
	data, err := json.Marshal(r)
	return append(bytes.ReplaceAll(data, []byte(`{"cipher"`), []byte("\n"+`{"cipher"`)), '\n'), err
}

// ParseResult reads what Compact or the paper command's JSON format wrote.
func ParseResult(data []byte) (Result, error) {
	var r Result
	err := json.Unmarshal(data, &r)
	if r.Version != Version && (err == nil || r.Version != 0) {
		return Result{}, fmt.Errorf("the result has format %d, and this program reads format %d", r.Version, Version)
	}
	if err != nil {
		return Result{}, fmt.Errorf("not a result of the paper command: %w", err)
	}
	return r, nil
}
