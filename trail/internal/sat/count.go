package sat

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

// AtLeast returns the count, raised to n if it is lower.
func (c Count) AtLeast(n int) Count {
	raised := make(Count, max(n, len(c)))
	for i := range raised {
		if raised[i] = True; i >= n {
			raised[i] = c[i]
		}
	}
	return raised
}

// CountOn adds the true literals to a count, which may not pass most. It is Sinz's sequential counter.
func (f *Formula) CountOn(count Count, literals []Literal, most int) Count {
	f.Add(-count.Over(most))
	count = count[:min(len(count), max(most, 0))]
	for _, l := range literals {
		if l == False {
			continue
		}
		next := make(Count, min(len(count)+1, max(most, 0)))
		for i := range next {
			if next[i] = True; count.Over(i) != True {
				next[i] = f.Variable()
				f.Add(-count.Over(i), next[i])
				f.Add(-l, -count.Over(i-1), next[i])
			}
		}
		f.Add(-l, -count.Over(most-1))
		count = next
	}
	return count
}

// AddGap requires later to exceed earlier by gap or more.
func (f *Formula) AddGap(earlier, later Count, gap int) {
	for i := -1; i < len(earlier); i++ {
		f.Add(-earlier.Over(i), later.Over(i+gap))
	}
}
