package paper

import (
	"errors"
	"fmt"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/names"
)

// ControlCipher names the control: a generator with no known fault, under the same protocol.
const ControlCipher = "aes-ctr"

// studied lists the paper's ciphers in its order.
var studied = []string{"hc128", "rabbit", "salsa20"}

// CipherNames lists what NewPlan accepts as a cipher.
func CipherNames() []string {
	var all []string
	for _, cipher := range ciphers.All() {
		all = append(all, cipher.Name)
	}
	return append(all, ControlCipher)
}

// Plan is a part of the experiment: each arm under each key.
type Plan struct {
	Arms    []Arm `json:"arms"`
	Methods []int `json:"methods"`
	Cases   []int `json:"cases"`
}

// NewPlan selects runs. An empty list selects what the paper has: its three
// ciphers, to which the control is added, the original and the paper's
// parameters, every method or every case.
func NewPlan(cipherNames, sets []string, methods, cases []int) (Plan, error) {
	allCiphers := len(cipherNames) == 0
	if allCiphers {
		cipherNames = slices.Concat(studied, []string{ControlCipher})
	}
	plan := Plan{Methods: chosenOrAll(methods, Methods), Cases: chosenOrAll(cases, Cases)}
	for _, name := range cipherNames {
		arms, err := armsOf(name, sets)
		if err != nil {
			if allCiphers {
				err = fmt.Errorf("%w; --cipher names the cipher that the parameters are for", err)
			}
			return Plan{}, err
		}
		plan.Arms = append(plan.Arms, arms...)
	}
	plan.Arms = distinct(plan.Arms, func(a Arm) Arm { return a })
	if len(sets) > 0 && !slices.ContainsFunc(plan.Arms, func(a Arm) bool { return a.Operator != Control }) {
		return Plan{}, errors.New("the control, aes-ctr, takes no parameters")
	}
	return plan, plan.Validate()
}

func chosenOrAll(chosen []int, count int) []int {
	if len(chosen) > 0 {
		return slices.Compact(slices.Sorted(slices.Values(chosen)))
	}
	all := make([]int, count)
	for i := range all {
		all[i] = i + 1
	}
	return all
}

func armsOf(name string, sets []string) ([]Arm, error) {
	if names.Same(name, ControlCipher) {
		return []Arm{{Cipher: ControlCipher, Operator: Control}}, nil
	}
	cipher, err := ciphers.Lookup(name)
	if err != nil {
		return nil, fmt.Errorf("%w, or %s for the control", err, ControlCipher)
	}
	if len(sets) == 0 {
		sets = []string{"original"}
		if _, ok := cipher.Set("paper"); ok {
			sets = append(sets, "paper")
		}
	}
	var arms []Arm
	for _, text := range sets {
		params, err := cipher.ParseParams(text)
		if err != nil {
			return nil, err
		}
		arms = append(arms, Arm{cipher.Name, operatorOf(cipher, params), params.String()})
	}
	return arms, nil
}

// operatorOf tells the original and the paper's set from any other.
func operatorOf(cipher *ciphers.Cipher, params ciphers.Params) Operator {
	for name, operator := range map[string]Operator{"original": ROT, "paper": DRT} {
		if set, ok := cipher.Set(name); ok && slices.Equal(set, params) {
			return operator
		}
	}
	return Custom
}

// Validate checks a plan, which may have been read from a file.
func (p Plan) Validate() error {
	if len(p.Specs()) == 0 {
		return errors.New("the plan has no run")
	}
	for _, method := range p.Methods {
		if method < 1 || method > Methods {
			return fmt.Errorf("there is no method %d: use 1 to %d", method, Methods)
		}
	}
	for _, number := range p.Cases {
		if number < 1 || number > Cases {
			return fmt.Errorf("there is no case %d: use 1 to %d", number, Cases)
		}
	}
	for _, arm := range p.Arms {
		arms, err := armsOf(arm.Cipher, []string{arm.Params})
		if err != nil {
			return err
		}
		if arms[0] != arm {
			return fmt.Errorf("the parameters %s are not those of %s with operator %.40q", arm.Params, arm.Cipher, arm.Operator)
		}
	}
	return nil
}

// Specs lists the plan's runs.
func (p Plan) Specs() []Spec {
	var specs []Spec
	for _, arm := range p.Arms {
		for _, method := range p.Methods {
			for _, number := range p.Cases {
				specs = append(specs, Spec{arm, method, number})
			}
		}
	}
	return specs
}

// Title returns a cipher's name for people.
func Title(name string) string {
	if name == ControlCipher {
		return "AES-CTR"
	}
	if cipher := (Arm{Cipher: name}).cipher(); cipher != nil {
		return cipher.Title
	}
	return name
}

// TableNames returns what the paper calls its table of a cipher's runs under one
// method, and its table of the cipher's tallies; "" if it has none.
func TableNames(cipher string, method int) (runs, tallies string) {
	i := slices.Index(studied, cipher)
	if i < 0 {
		return "", ""
	}
	if runs = fmt.Sprintf("Table A-%d", i*Methods+method); runs == "Table A-1" {
		runs = "Table 1"
	}
	return runs, fmt.Sprintf("Table %d", 3+i)
}
