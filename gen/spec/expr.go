package spec

// Kind is an operation on 32-bit words.
type Kind uint8

// The operations. A and B are the operands of an Expr, and N its number.
const (
	KindVar        Kind = iota // variable N
	KindConst                  // N
	KindAdd                    // A + B
	KindSub                    // A - B
	KindXor                    // A ^ B
	KindAndNot                 // A &^ B
	KindShl                    // A << N
	KindShr                    // A >> N
	KindSite                   // the operator at site N, applied to A
	KindUndoSite               // its inverse
	KindFoldSquare             // the XOR of the two halves of the 64-bit A × A
)

// Expr is an expression tree.
type Expr struct {
	Kind Kind
	A, B *Expr
	N    uint32
}

// Var returns variable i.
func Var(i int) *Expr { return &Expr{Kind: KindVar, N: uint32(i)} }

// Const returns a constant.
func Const(n uint32) *Expr { return &Expr{Kind: KindConst, N: n} }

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
func (e *Expr) Numbers(kinds ...Kind) []int {
	if e == nil {
		return nil
	}
	numbers := append(e.A.Numbers(kinds...), e.B.Numbers(kinds...)...)
	for _, kind := range kinds {
		if e.Kind == kind {
			numbers = append(numbers, int(e.N))
		}
	}
	return numbers
}
