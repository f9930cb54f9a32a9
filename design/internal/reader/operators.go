package reader

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"math"
	"math/bits"

	"github.com/drtsearch/drtsearch/gen/spec"
)

func (e *evaluator) unary(f *frame, x *ast.UnaryExpr, t types.Type) value {
	if x.Op == token.AND {
		return value{target: e.variable(f, x.X)}
	}
	e.requireInteger(x.X)
	v := e.eval(f, x.X)
	switch x.Op {
	case token.NOT:
		return truth(v.bits == 0)
	case token.XOR:
		return e.binary(x.OpPos, token.XOR, t, v, value{bits: wrap(math.MaxUint64, t)})
	case token.SUB:
		negated := e.binary(x.OpPos, token.SUB, t, value{}, v)
		negated.origin = v.origin
		return negated
	}
	return v
}

// binary applies an operator whose left operand has type t.
func (e *evaluator) binary(at token.Pos, op token.Token, t types.Type, a, b value) value {
	switch op {
	case token.EQL, token.NEQ, token.LSS, token.LEQ, token.GTR, token.GEQ:
		return e.compare(at, op, t, a, b)
	}
	if size, _ := integerType(t); size == 0 {
		e.fail(at, "this is a %.40s: a design computes with integers, one at a time", t)
	}
	if a.word != nil || b.word != nil {
		return e.onWords(at, op, a, b)
	}
	result := value{bits: wrap(e.onIntegers(at, op, t, a.bits, b.bits), t), origin: origin{at, true}}
	switch e.amountOperand(op, a.bits, b.bits) {
	case leftOperand:
		result.origin = a.origin
	case rightOperand:
		result.origin = b.origin
	}

	// r plus a constant is still r. Its remainders repeat, and nothing else is known to.
	modulus := map[token.Token]uint64{token.REM: b.bits, token.AND: 1 << bits.Len64(b.bits)}[op]
	switch offset := int64(a.bits) - int64(e.rounds.current); {
	case op == token.ADD && a.isRound != b.isRound, op == token.SUB && a.isRound && !b.isRound:
		result.isRound = true
	case a.isRound && !b.isRound && modulus > 0 && modulus <= MaxRounds && (offset >= 0 || op == token.AND):
		period := e.rounds.period
		for e.rounds.period%int(modulus) != 0 && e.rounds.period <= MaxRounds {
			e.rounds.period += period
		}
	default:
		e.known(at, a, "this")
		e.known(at, b, "this")
	}
	return result
}

type operand uint8

const (
	neitherOperand operand = iota
	leftOperand
	rightOperand
)

// amountOperand says which operand, if any, an operation only restates as the amount of a rotation: W - n, n % W or n & (W-1).
func (e *evaluator) amountOperand(op token.Token, a, b uint64) operand {
	switch w := uint64(e.width); {
	case op == token.SUB && a == w:
		return rightOperand
	case op == token.REM && b == w, op == token.AND && b == w-1:
		return leftOperand
	}
	return neitherOperand
}

func (e *evaluator) compare(at token.Pos, op token.Token, t types.Type, a, b value) value {
	order := cmp.Compare(e.known(at, a, "this comparison"), e.known(at, b, "this comparison"))
	if _, signed := integerType(t); !signed {
		order = cmp.Compare(a.bits, b.bits)
	}
	return truth(map[token.Token]bool{
		token.EQL: order == 0, token.NEQ: order != 0, token.LSS: order < 0, token.LEQ: order <= 0, token.GTR: order > 0, token.GEQ: order >= 0,
	}[op])
}

func (e *evaluator) onIntegers(at token.Pos, op token.Token, t types.Type, a, b uint64) uint64 {
	_, signed := integerType(t)
	switch op {
	case token.ADD:
		return a + b
	case token.SUB:
		return a - b
	case token.MUL:
		return a * b
	case token.AND:
		return a & b
	case token.OR:
		return a | b
	case token.XOR:
		return a ^ b
	case token.AND_NOT:
		return a &^ b
	case token.SHL:
		return a << e.shiftAmount(at, b)
	case token.SHR:
		if signed {
			return uint64(int64(a) >> e.shiftAmount(at, b))
		}
		return a >> e.shiftAmount(at, b)
	}
	switch {
	case b == 0:
		e.fail(at, "this divides by zero when r is %d: fix the divisor", e.rounds.current)
	case op == token.QUO && signed:
		return uint64(int64(a) / int64(b))
	case op == token.QUO:
		return a / b
	case signed:
		return uint64(int64(a) % int64(b))
	}
	return a % b
}

func (e *evaluator) shiftAmount(at token.Pos, amount uint64) int {
	if int64(amount) < 0 {
		e.fail(at, "this shifts by %d when r is %d: an amount must not be negative", int64(amount), e.rounds.current)
	}
	return int(min(amount, 64))
}

var wordOperations = map[token.Token]spec.Kind{
	token.ADD: spec.KindAdd, token.SUB: spec.KindSub, token.MUL: spec.KindMul, token.XOR: spec.KindXor,
	token.AND: spec.KindAnd, token.OR: spec.KindOr, token.AND_NOT: spec.KindAndNot, token.SHL: spec.KindShl, token.SHR: spec.KindShr,
}

func (e *evaluator) onWords(at token.Pos, op token.Token, a, b value) value {
	kind, supported := wordOperations[op]
	switch {
	case !supported:
		e.fail(at, "the state cannot be divided: its operations are + - * ^ & | &^, complement, shifts and rotations")
	case kind == spec.KindShl || kind == spec.KindShr:
		amount := e.shiftAmount(at, uint64(e.known(at, b, "the amount of this shift")))
		shifted := e.wordValue(e.graph.Unary(kind, a.word.expr, amount))
		if shifted.word != nil {
			shifted.word.shift = b.origin
		}
		return shifted
	}
	return e.join(kind, e.wordOf(at, a), e.wordOf(at, b))
}

func (e *evaluator) wordOf(at token.Pos, v value) *word {
	if v.word != nil {
		return v.word
	}
	return &word{expr: e.graph.Const(uint64(e.known(at, v, "this")))}
}

// wordValue is a known integer again if the state has dropped out of x.
func (e *evaluator) wordValue(x *spec.Expr) value {
	if x.Kind == spec.KindConst {
		return value{bits: x.Constant()}
	}
	return value{word: &word{expr: x}}
}
