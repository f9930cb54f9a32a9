package interpreter

import (
	"github.com/drtsearch/drtsearch/ciphers/internal/interpreter/instruction"
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/spec"
)

// node is a value that is computed once.
type node struct {
	op       instruction.Op
	operands [3]*node
	// entry is an entry of the table, or the word of a Load or Store.
	entry, uses, row int
}

// The entries that each site has at the start of the table: the operator, and then the steps of its inverse.
const (
	entryOperator = iota
	entryDown
	entryUp
	entryMask
	entryStrides   // a shift down and a shift up, for each doubling of the stride
	doublings      = 5
	entriesPerSite = entryStrides + 2*doublings

	noShift = 64
)

// compiler unrolls a program into nodes. Words under 32 bits are kept in 32, with the upper bits clear.
type compiler struct {
	width   drt.Width
	nodes   []*node
	table   []instruction.Entry
	entries map[instruction.Entry]int
	fills   map[uint64]*node
}

// Compile returns the code for so many rounds of a program with the given number of sites.
func Compile(p spec.Program, sites, rounds int) *Code {
	c := &compiler{
		width: p.Bits(), table: make([]instruction.Entry, sites*entriesPerSite),
		entries: map[instruction.Entry]int{}, fills: map[uint64]*node{},
	}
	variables := map[int]*node{}
	run := func(steps []spec.Step) {
		for _, s := range steps {
			variables[s.Target] = c.expr(s.Value, variables)
		}
	}
	for i := range p.Inputs {
		variables[i] = c.trim(c.add(instruction.Load, i))
	}
	run(p.Setup)
	for round := range rounds {
		run(p.Rounds[round%len(p.Rounds)])
	}
	// All stores come last, so that the outputs may overwrite the inputs.
	for i, x := range p.Outputs {
		c.add(instruction.Store, i, variables[x]).uses = 1
	}
	c.countUses()
	c.fuse()
	code := &Code{width: c.width, inputs: p.Inputs, outputs: len(p.Outputs), table: c.table}
	code.instructions, code.rows = c.assignRows()
	return code
}

func (c *compiler) add(op instruction.Op, entry int, operands ...*node) *node {
	n := &node{op: op, entry: entry}
	copy(n.operands[:], operands)
	c.nodes = append(c.nodes, n)
	return n
}

func (c *compiler) entry(left, right uint64) int {
	e := instruction.Entry{Left: left, Right: right}
	if _, known := c.entries[e]; !known {
		c.entries[e], c.table = len(c.table), append(c.table, e)
	}
	return c.entries[e]
}

func (c *compiler) constant(n uint64) *node {
	if c.fills[n] == nil {
		c.fills[n] = c.add(instruction.Fill, c.entry(n, 0))
	}
	return c.fills[n]
}

// trim clears what a narrow word has carried past its top.
func (c *compiler) trim(n *node) *node {
	if c.width >= 32 {
		return n
	}
	return c.add(instruction.And, 0, n, c.constant(1<<c.width-1))
}

var binaryOps = map[spec.Kind]instruction.Op{
	spec.KindAdd: instruction.Add, spec.KindSub: instruction.Sub, spec.KindMul: instruction.Mul,
	spec.KindXor: instruction.Xor, spec.KindAnd: instruction.And, spec.KindOr: instruction.Or, spec.KindAndNot: instruction.AndNot,
}

func (c *compiler) expr(e *spec.Expr, variables map[int]*node) *node {
	switch e.Kind {
	case spec.KindVar:
		return variables[int(e.N)]
	case spec.KindConst:
		return c.constant(e.Constant())
	}
	a := c.expr(e.A, variables)
	switch e.Kind {
	case spec.KindShl:
		return c.trim(c.add(instruction.Shift, c.entry(uint64(e.N), noShift), a))
	case spec.KindShr:
		return c.add(instruction.Shift, c.entry(noShift, uint64(e.N)), a)
	case spec.KindSite:
		return c.trim(c.add(instruction.Shift, int(e.N)*entriesPerSite+entryOperator, a))
	case spec.KindUndoSite:
		return c.trim(c.undo(int(e.N)*entriesPerSite, a))
	case spec.KindFoldSquare:
		return c.foldSquare(a)
	case spec.KindAdd, spec.KindSub, spec.KindMul:
		return c.trim(c.add(binaryOps[e.Kind], 0, a, c.expr(e.B, variables)))
	case spec.KindXor, spec.KindAnd, spec.KindOr, spec.KindAndNot:
		return c.add(binaryOps[e.Kind], 0, a, c.expr(e.B, variables))
	}
	panic("interpreter: the program has an unknown operation")
}

// foldSquare builds the upper half of a square from the word's halves, h and l: it is h² + (hl + l²/2^17)/2^15.
func (c *compiler) foldSquare(x *node) *node {
	down := func(n *node, by uint64) *node { return c.add(instruction.Shift, c.entry(noShift, by), n) }
	times := func(a, b *node) *node { return c.add(instruction.Mul, 0, a, b) }
	h, l := down(x, 16), c.add(instruction.And, 0, x, c.constant(0xffff))
	middle := c.add(instruction.Add, 0, times(h, l), down(times(l, l), 17))
	return c.add(instruction.Xor, 0, times(x, x), c.add(instruction.Add, 0, times(h, h), down(middle, 15)))
}

// undo follows drt.Op.Invert. A stride of the word's size or more adds nothing, so one sequence serves every operator.
func (c *compiler) undo(site int, y *node) *node {
	xor := func(a, b *node) *node { return c.add(instruction.Xor, 0, a, b) }
	down, up := c.add(instruction.Shift, site+entryDown, y), c.add(instruction.Shift, site+entryUp, y)
	for i := 0; 2<<i < c.width; i++ {
		down = xor(down, c.add(instruction.Shift, site+entryStrides+2*i, down))
		up = xor(up, c.add(instruction.Shift, site+entryStrides+2*i+1, up))
	}
	return xor(up, c.add(instruction.And, 0, xor(up, down), c.add(instruction.Fill, site+entryMask)))
}

// setSite fills in one site's entries.
func setSite(entries []instruction.Entry, op drt.Op) {
	left, right := uint64(op.Left()), uint64(op.Right())
	downward := uint64(1)<<right - 1
	for i := range doublings {
		stride := min((left+right)<<i, noShift)
		entries[entryStrides+2*i] = instruction.Entry{Left: noShift, Right: stride}
		entries[entryStrides+2*i+1] = instruction.Entry{Left: stride, Right: noShift}
		downward |= downward << stride
	}
	entries[entryOperator], entries[entryMask] = instruction.Entry{Left: left, Right: right}, instruction.Entry{Left: downward}
	entries[entryDown], entries[entryUp] = instruction.Entry{Left: noShift, Right: left}, instruction.Entry{Left: right, Right: noShift}
}
