package spec

import "slices"

// Rabbit is the mode of RFC 4503. Its methods are steps on the variables below.
type Rabbit struct{}

// Rabbit's variables. The first RabbitWords of them are its state.
const (
	RabbitX       = 0 // eight state words
	RabbitC       = 8 // eight counters
	RabbitCarry   = 16
	RabbitWords   = 17
	RabbitIV      = 17 // two words
	rabbitScratch = 19 // eight words

	// RabbitSetupIterations is the length of key setup, and of IV setup.
	RabbitSetupIterations = 4
)

// Chunk is one output block.
func (Rabbit) Chunk() int { return 16 }

// Increment returns the constant that counter j gains in every iteration.
func (Rabbit) Increment(j int) uint32 { return [3]uint32{0x4d34d34d, 0xd34d34d3, 0x34d34d34}[j%3] }

// G is the g function of a state word and its counter.
func (Rabbit) G(x, c *Expr) *Expr { return x.Add(c).FoldSquare() }

// Mix returns the next state word j from g[j], g[j-1] and g[j-2].
func (Rabbit) Mix(j int, g, g1, g2 *Expr) *Expr {
	if j%2 == 0 {
		return g.Add(g2.Site(1)).Add(g1.Site(0))
	}
	return g.Add(g2).Add(g1.Site(2))
}

// Next is one iteration.
func (r Rabbit) Next() []Step {
	var steps []Step
	for j := range 8 {
		old, sum := Var(RabbitC+j), Var(rabbitScratch+j)
		// The top bits of the counter and of the sum give the carry away.
		carry := old.AndNot(sum).Shr(31)
		if r.Increment(j)>>31 == 1 {
			carry = sum.AndNot(old).Shr(31).Xor(Const(1))
		}
		steps = append(steps,
			Step{rabbitScratch + j, old.Add(Const(r.Increment(j))).Add(Var(RabbitCarry))},
			Step{RabbitCarry, carry},
			Step{RabbitC + j, sum},
			Step{rabbitScratch + j, r.G(Var(RabbitX+j), sum)})
	}
	g := func(j int) *Expr { return Var(rabbitScratch + j&7) }
	for j := range 8 {
		steps = append(steps, Step{RabbitX + j, r.Mix(j, g(j), g(j-1), g(j-2))})
	}
	return steps
}

func highHalf(e *Expr) *Expr { return e.AndNot(Const(0x0000ffff)) }
func lowHalf(e *Expr) *Expr  { return e.AndNot(Const(0xffff0000)) }

// LoadKey expands the key, which is in variables 0 to 3, to a state.
func (Rabbit) LoadKey() []Step {
	var steps []Step
	for i := range 4 {
		steps = append(steps, Step{rabbitScratch + i, Var(i)})
	}
	k := func(i int) *Expr { return Var(rabbitScratch + i&3) }
	for i := range 4 {
		steps = append(steps,
			Step{RabbitX + 2*i, k(i)},
			Step{RabbitX + 2*i + 1, k(i + 3).Shl(16).Xor(k(i + 2).Shr(16))},
			Step{RabbitC + 2*i, k(i + 2).Site(3)},
			Step{RabbitC + 2*i + 1, highHalf(k(i)).Xor(lowHalf(k(i + 1)))})
	}
	return append(steps, Step{RabbitCarry, Const(0)})
}

// FinishKey ends key setup, after its iterations.
func (Rabbit) FinishKey() []Step {
	return xorCounters(func(j int) *Expr { return Var(RabbitX + (j+4)%8) })
}

// LoadIV mixes the IV into the counters.
func (Rabbit) LoadIV() []Step {
	low, high := Var(RabbitIV), Var(RabbitIV+1)
	parts := [4]*Expr{low, low.Shr(16).Xor(highHalf(high)), high, high.Shl(16).Xor(lowHalf(low))}
	return xorCounters(func(j int) *Expr { return parts[j%4] })
}

func xorCounters(with func(j int) *Expr) []Step {
	steps := make([]Step, 8)
	for j := range steps {
		steps[j] = Step{RabbitC + j, Var(RabbitC + j).Xor(with(j))}
	}
	return steps
}

// Output returns word i of the output block.
func (Rabbit) Output(i int) *Expr {
	x := func(j int) *Expr { return Var(RabbitX + j%8) }
	return x(2 * i).Xor(x(2*i + 5).Shr(16)).Xor(x(2*i + 3).Shl(16))
}

func rabbit() *Cipher {
	var r Rabbit
	form := func(name string, inputs []Word, flips []int, setup []Step) Form {
		return Form{
			Name: name, Unit: "iteration", Inputs: inputs, Flips: flips, MaxRounds: 8,
			Program: Program{Inputs: len(inputs), Setup: setup, Rounds: [][]Step{r.Next()}, Outputs: span(RabbitX, 8)},
		}
	}
	master := slices.Concat(words("x", State, 8), words("c", State, 8), []Word{{Name: "carry", Role: State}})
	lowBit := Step{RabbitCarry, Var(RabbitCarry).AndNot(Const(^uint32(1)))}
	// In both setups a difference in g[i-1] always comes with another, which hides
	// its sites. Here one g changes, and x1 and x2 show it through each site alone.
	next := form("next-state", master, span(RabbitX, 2), []Step{lowBit})
	next.Program.Outputs = span(RabbitX+1, 2)
	return &Cipher{
		Name: "rabbit", Title: "Rabbit", KeySizes: []int{16}, IVSizes: []int{0, 8}, Mode: r,
		Sites: []string{"even words, g[i-1]", "even words, g[i-2]", "odd words, g[i-1]", "key setup, even counters"},
		Forms: []Form{
			form("key-setup", words("key", Key, 4), span(0, 4), r.LoadKey()),
			form("iv-setup", slices.Concat(master, words("iv", Public, 2)), span(RabbitIV, 2), append(r.LoadIV(), lowBit)),
			next,
		},
	}
}
