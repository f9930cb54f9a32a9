package spec

// HC128 is the mode of Wu's "The Stream Cipher HC-128".
type HC128 struct{}

// HC-128's state is its tables P and Q, each followed by room that the vector
// kernel uses.
const (
	HC128Words  = 512 // in a table
	HC128Stride = HC128Words + 16
)

// Chunk is one pass over both tables.
func (HC128) Chunk() int { return 2 * 4 * HC128Words }

// Expand returns W[i], given w(k) = W[i-k].
func (HC128) Expand(w func(back int) *Expr, i *Expr) *Expr {
	f := func(x *Expr, site int, shift uint32) *Expr {
		return x.Site(site).Xor(x.Site(site + 1)).Xor(x.Shr(shift))
	}
	return w(16).Add(i).Add(f(w(15), 0, 3)).Add(w(7)).Add(f(w(2), 2, 10))
}

// Update returns the new T[j], given t(k) = T[j-k]. Table 0 is P, and 1 is Q.
func (HC128) Update(table int, t func(back int) *Expr) *Expr {
	site := 4 + 3*table
	// T[j-3] comes last because it is the newest: this keeps the dependency chain short.
	return t(0).Add(t(10).Site(site + 2)).Add(t(511).Site(site).Xor(t(3).Site(site + 1)))
}

// expansion keeps the newest 16 words of W in variables 0 to 15, oldest first.
func (h HC128) expansion(name string, flips []int) Form {
	const stepsPerRound, index = 4, 20
	var setup, round []Step
	for i := 15; i >= 4; i-- { // key, key, IV, IV
		setup = append(setup, Step{i, Var(i/8*4 + i%4)})
	}
	setup = append(setup, Step{index, Const(16)})
	for i := 16; i < 16+stepsPerRound; i++ {
		round = append(round,
			Step{i, h.Expand(func(back int) *Expr { return Var(i - back) }, Var(index))},
			Step{index, Var(index).Add(Const(1))})
	}
	for i := range 16 {
		round = append(round, Step{i, Var(i + stepsPerRound)})
	}
	return Form{
		Name: name, Unit: "4 steps", MaxRounds: 16,
		Inputs: append(words("key", Key, 4), words("iv", Public, 4)...), Flips: flips,
		Program: Program{Inputs: 8, Setup: setup, Rounds: [][]Step{round}, Outputs: span(8, 8)},
	}
}

// update is the table update on a table of 16 words. It flips words that pass the
// tap at j-511 at once: flips that reach it late would hide that site.
func (h HC128) update(name string, table int) Form {
	steps := make([]Step, 16)
	for j := range steps {
		steps[j] = Step{j, h.Update(table, func(back int) *Expr { return Var((j - back) & 15) })}
	}
	return Form{
		Name: name, Unit: "8 steps", MaxRounds: 32,
		Inputs: words("t", State, 16), Flips: span(1, 4),
		Program: Program{Inputs: 16, Rounds: [][]Step{steps[:8], steps[8:]}, Outputs: span(0, 16)},
	}
}

func hc128() *Cipher {
	var h HC128
	return &Cipher{
		Name: "hc128", Title: "HC-128", KeySizes: []int{16}, IVSizes: []int{16}, Mode: h,
		Sites: []string{
			"f1, first", "f1, second", "f2, first", "f2, second",
			"g1, P[j-511]", "g1, P[j-3]", "g1, P[j-10]", "g2, Q[j-511]", "g2, Q[j-3]", "g2, Q[j-10]",
		},
		Interchangeable: [][2]int{{0, 1}, {2, 3}},
		Forms: []Form{
			// IV differences reach f1 so late that, measured together, they would drown its effect.
			h.expansion("expansion-key", span(0, 4)), h.expansion("expansion-iv", span(4, 4)),
			h.update("update-p", 0), h.update("update-q", 1),
		},
	}
}
