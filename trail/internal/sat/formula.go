// Package sat builds Boolean formulas, and has other programs solve them.
package sat

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// Literal is a variable's number, or its negative for the opposite.
type Literal int32

// True and False never reach a solver: clauses are simplified as they are added.
const (
	True  Literal = math.MaxInt32
	False         = -True
)

// Formula is a conjunction of clauses. The zero value is empty.
type Formula struct {
	variables, clauses int
	literals           []Literal // each clause ends with 0
	contradictory      bool
}

// Variable returns a new one.
func (f *Formula) Variable() Literal {
	f.variables++
	return Literal(f.variables)
}

// Add requires at least one of the literals to hold.
func (f *Formula) Add(clause ...Literal) {
	start := len(f.literals)
	for _, l := range clause {
		if l == True || slices.Contains(f.literals[start:], -l) {
			f.literals = f.literals[:start]
			return
		}
		if l != False && !slices.Contains(f.literals[start:], l) {
			f.literals = append(f.literals, l)
		}
	}
	f.contradictory = f.contradictory || len(f.literals) == start
	f.literals, f.clauses = append(f.literals, 0), f.clauses+1
}

// AddEven requires an even number of the literals to hold, unless one of the exceptions does. It takes 2^(n−1) clauses.
func (f *Formula) AddEven(literals []Literal, exceptions ...Literal) {
	var add func(clause, rest []Literal, odd bool)
	add = func(clause, rest []Literal, odd bool) {
		if len(rest) > 0 {
			add(append(clause, rest[0]), rest[1:], odd)
			add(append(clause, -rest[0]), rest[1:], !odd)
		} else if odd {
			f.Add(clause...)
		}
	}
	add(slices.Grow(slices.Clone(exceptions), len(literals)), literals, false)
}

// Xor returns a literal for a ^ b.
func (f *Formula) Xor(a, b Literal) Literal {
	switch {
	case a == False:
		return b
	case b == False:
		return a
	case a == True:
		return -b
	case b == True:
		return -a
	case a == b:
		return False
	case a == -b:
		return True
	}
	sum := f.Variable()
	f.AddEven([]Literal{a, b, sum})
	return sum
}

// DIMACS returns the formula in the format that solvers read, after some lines of comment.
func (f *Formula) DIMACS(comments ...string) []byte {
	text := make([]byte, 0, 6*len(f.literals))
	for _, line := range comments {
		text = fmt.Appendf(text, "c %s\n", line)
	}
	text = fmt.Appendf(text, "p cnf %d %d\n", f.variables, f.clauses)
	for _, l := range f.literals {
		if l == 0 {
			text = append(text, "0\n"...)
		} else {
			text = append(strconv.AppendInt(text, int64(l), 10), ' ')
		}
	}
	return text
}

// Solution has a value for each variable, by its number.
type Solution []bool

// Holds reports whether a literal is true.
func (s Solution) Holds(l Literal) bool {
	if l < 0 {
		return !s.Holds(-l)
	}
	return l == True || s[l]
}

func (f *Formula) satisfiedBy(s Solution) bool {
	satisfied := false
	for _, l := range f.literals {
		if l == 0 && !satisfied {
			return false
		}
		satisfied = l != 0 && (satisfied || s.Holds(l))
	}
	return true
}
