package spec

import "testing"

// Package ciphers tests what the descriptions compute, and that inverses undo them.

func TestStepsThatLoseInformationHaveNoInverse(t *testing.T) {
	x, y := Var(0), Var(1)
	for name, c := range map[string]struct {
		value      *Expr
		invertible bool
	}{
		"nested":      {y.Shl(1).Add(x.Xor(y).Site(0)), true},
		"overwritten": {y, false},
		"used twice":  {x.Add(x), false},
		"shifted":     {x.Shl(1).Xor(y), false},
		"masked":      {x.AndNot(y), false},
	} {
		p := Program{Inputs: 2, Rounds: [][]Step{{{0, c.value}}}, Outputs: []int{0, 1}}
		if got := p.Inverses() != nil; got != c.invertible {
			t.Errorf("%s: invertible is %v", name, got)
		}
	}
}

func TestEverySetBelongsToACipherAndHasItsOwnName(t *testing.T) {
	found := map[[2]string]bool{}
	for _, c := range Ciphers() {
		for _, set := range c.Sets() {
			found[[2]string{c.Name, set.Name}] = true
		}
		if first := c.Sets()[0].Name; first != "original" {
			t.Errorf("the first set of %s is %s", c.Name, first)
		}
	}
	if len(found) != len(sets) {
		t.Errorf("%d of the table's %d lines can be reached", len(found), len(sets))
	}
}
