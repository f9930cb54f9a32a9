package sat

import "slices"

// Count is a number in unary: entry i is true if the number is over i, and may be true otherwise. Nil is 0.
type Count []Literal

// Over returns the entry for n.
func (c Count) Over(n int) Literal {
	switch {
	case n < 0:
		return True
	case n >= len(c):
		return False
	}
	return c[n]
}

// Sum returns a + b, which may not pass most, and is raised to least if it is lower.
func (f *Formula) Sum(a, b Count, least, most int) Count {
	sum := make(Count, max(0, min(max(len(a)+len(b), least), most)))
	for i := range sum {
		if sum[i] = True; i >= least {
			sum[i] = f.Variable()
		}
	}
	if least > most {
		f.Add()
	}
	for i := -1; i < len(a); i++ {
		for j := -1; j < len(b) && (i+j < most || j < 0); j++ {
			f.Add(-a.Over(i), -b.Over(j), sum.Over(i+j+1))
		}
	}
	return sum
}

// Count returns how many literals are true, which may not pass most. It adds up halves, as Bailleux and
// Boufkhad do: on Speck32 that is a third faster to refute than a sequential counter.
func (f *Formula) Count(literals []Literal, most int) Count {
	if literals = slices.DeleteFunc(slices.Clone(literals), func(l Literal) bool { return l == False }); len(literals) < 2 {
		return literals
	}
	half := len(literals) / 2
	return f.Sum(f.Count(literals[:half], most), f.Count(literals[half:], most), 0, most)
}

// AddGap requires later to exceed earlier by gap or more.
func (f *Formula) AddGap(earlier, later Count, gap int) {
	for i := -1; i < len(earlier); i++ {
		f.Add(-earlier.Over(i), later.Over(i+gap))
	}
}
