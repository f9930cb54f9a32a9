package paper

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/memo"
	"github.com/drtsearch/drtsearch/internal/versioned"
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

// cipher is the cipher of an arm that is valid, or nil for the control.
func (a Arm) cipher() *ciphers.Cipher {
	cipher, _ := ciphers.Lookup(a.Cipher)
	return cipher
}

// Spec names one run: a generator under one of the paper's keys.
type Spec struct {
	Arm
	Method int `json:"method"`
	Case   int `json:"case"`
}

// String names the run for good: format 1 has it under that key.
func (s Spec) String() string {
	name := string(s.Operator)
	if s.Operator == Custom {
		name = s.Params
	}
	return fmt.Sprintf("%s/%s/%d/%d", s.Cipher, name, s.Method, s.Case)
}

func (s Spec) key() memo.Key {
	return memo.Key{Name: fmt.Sprintf("%s/%s/method=%d/case=%d", s.Cipher, s.Params, s.Method, s.Case), Former: s.String()}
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
	Version int `json:"version"`
	// Interrupted marks the runs that an unfinished experiment had finished.
	Interrupted bool  `json:"interrupted,omitempty"`
	Cells       Cells `json:"cells"`
	Control     Cells `json:"control"`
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
	if err := versioned.Decode(data, Version, &r); err != nil {
		return Result{}, fmt.Errorf("not a result of the paper command that this program reads: %w", err)
	}
	if len(r.All()) == 0 {
		return Result{}, errors.New("it has no run of the paper's experiment")
	}
	for _, cell := range r.All() {
		if err := (Plan{[]Arm{cell.Arm}, []int{cell.Method}, []int{cell.Case}}).Validate(); err != nil {
			return Result{}, err
		}
	}
	return r, nil
}
