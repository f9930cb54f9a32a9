package spec

import "slices"

// Kind is an operation on the words of a program.
type Kind uint8

// The operations. A and B are the operands of an Expr, and N its number.
const (
	KindVar        Kind = iota // variable N
	KindConst                  // High·2^32 + N
	KindAdd                    // A + B
	KindSub                    // A - B
	KindXor                    // A ^ B
	KindAndNot                 // A &^ B
	KindShl                    // A << N
	KindShr                    // A >> N
	KindSite                   // the operator at site N, applied to A
	KindUndoSite               // its inverse
	KindFoldSquare             // the XOR of the two halves of the 64-bit A × A, for 32-bit words
	KindAnd                    // A & B
	KindOr                     // A | B
	KindMul                    // A × B
)

// Expr is an expression tree.
type Expr struct {
	Kind Kind
	A, B *Expr
	N    uint32
	// High is the upper half of a 64-bit constant.
	High uint32
}

// Var returns variable i.
func Var(i int) *Expr { return &Expr{Kind: KindVar, N: uint32(i)} }

// Const returns a constant.
func Const(n uint32) *Expr { return &Expr{Kind: KindConst, N: n} }

// Const64 returns a constant of up to 64 bits.
func Const64(n uint64) *Expr { return &Expr{Kind: KindConst, N: uint32(n), High: uint32(n >> 32)} }

// Constant returns the value of a constant.
func (e *Expr) Constant() uint64 { return uint64(e.High)<<32 | uint64(e.N) }

// Add returns e + f.
func (e *Expr) Add(f *Expr) *Expr { return &Expr{Kind: KindAdd, A: e, B: f} }

// Xor returns e ^ f.
func (e *Expr) Xor(f *Expr) *Expr { return &Expr{Kind: KindXor, A: e, B: f} }

// AndNot returns e &^ f.
func (e *Expr) AndNot(f *Expr) *Expr { return &Expr{Kind: KindAndNot, A: e, B: f} }

// Shl returns e << n.
func (e *Expr) Shl(n uint32) *Expr { return &Expr{Kind: KindShl, A: e, N: n} }

// Shr returns e >> n.
func (e *Expr) Shr(n uint32) *Expr { return &Expr{Kind: KindShr, A: e, N: n} }

// Site returns the operator at site i, applied to e.
func (e *Expr) Site(i int) *Expr { return &Expr{Kind: KindSite, A: e, N: uint32(i)} }

// FoldSquare returns the XOR of the two halves of e's 64-bit square.
func (e *Expr) FoldSquare() *Expr { return &Expr{Kind: KindFoldSquare, A: e} }

// Numbers lists the N of every node of the given kinds, in order of evaluation.
func (e *Expr) Numbers(kinds ...Kind) (numbers []int) {
	var visit func(*Expr)
	visit = func(e *Expr) {
		if e == nil {
			return
		}
		visit(e.A)
		visit(e.B)
		if slices.Contains(kinds, e.Kind) {
			numbers = append(numbers, int(e.N))
		}
	}
	visit(e)
	return numbers
}
