package reader

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/drtsearch/drtsearch/gen/spec"
)

// value is anything that a design computes, and also the variable that holds it.
type value struct {
	// bits is a known integer, extended by its sign, or a truth as 0 or 1.
	bits   uint64
	origin origin
	// isRound marks r plus a constant. What is done with it decides whether the rounds repeat.
	isRound bool

	word     *word   // set if the value depends on the state
	items    []value // of an array, slice, string or struct
	isSlice  bool
	target   *value // of a pointer
	function *function
	// readOnly marks a package-level variable, once it has its value.
	readOnly bool
}

// origin is where in the file an integer comes from, which is what a site belongs to.
type origin struct {
	at token.Pos
	// computed is set if the place is an expression, which may give other numbers at other times.
	computed bool
}

// word is a value that depends on the state.
type word struct {
	expr *spec.Expr
	// shift is the origin of the amount, if expr is a shift.
	shift origin
	// terms, if set, are the words that expr joins by its one operation. Two shifts among them may be an operator.
	terms []*word
}

func truth(holds bool) value {
	if holds {
		return value{bits: 1}
	}
	return value{}
}

// zero returns the zero value of a type.
func (e *evaluator) zero(at token.Pos, t types.Type) (v value) {
	e.spend(at, 1)
	switch t := t.Underlying().(type) {
	case *types.Array:
		v.items = e.zeros(at, t.Elem(), t.Len())
	case *types.Struct:
		for field := range t.Fields() {
			v.items = append(v.items, e.zero(at, field.Type()))
		}
	case *types.Slice:
		v.isSlice = true
	case *types.Basic:
		if v.origin, v.isSlice = (origin{at, true}), t.Info()&types.IsString != 0; t.Info()&(types.IsInteger|types.IsBoolean|types.IsString) == 0 {
			e.fail(at, "the type %s is not supported: use integers", t)
		}
	case *types.Pointer, *types.Signature:
	default:
		e.fail(at, "the type %.40s is not supported: use integers, arrays, slices and structs", t)
	}
	return v
}

func (e *evaluator) zeros(at token.Pos, t types.Type, n int64) []value {
	if n < 0 || n > maxElements {
		e.fail(at, "a table has 0 to %d elements, not %d", maxElements, n)
	}
	items := make([]value, n)
	for i := range items {
		items[i] = e.zero(at, t)
	}
	return items
}

const maxElements = 1 << 16

// copyOf returns v as an assignment would pass it on: arrays and structs are copied, and slices shared.
func (e *evaluator) copyOf(at token.Pos, v value) value {
	if v.readOnly = false; !v.isSlice && v.items != nil {
		e.spend(at, len(v.items))
		v.items = slices.Clone(v.items)
		for i, item := range v.items {
			v.items[i] = e.copyOf(at, item)
		}
	}
	return v
}

// store assigns element by element, so that pointers into an array stay true.
func (e *evaluator) store(at token.Pos, variable *value, v value) {
	if variable.readOnly {
		e.fail(at, "this changes a package-level variable: keep whatever changes in the state")
	}
	if v.isSlice || v.items == nil {
		*variable = v
		return
	}
	for i, item := range v.items {
		e.store(at, &variable.items[i], item)
	}
}

func (v *value) freeze() {
	if v == nil || v.readOnly {
		return
	}
	v.readOnly = true
	for i := range v.items[:cap(v.items)] {
		v.items[:cap(v.items)][i].freeze()
	}
	v.target.freeze()
	if v.function != nil {
		for _, captured := range v.function.captured {
			captured.freeze()
		}
	}
}

// integerType returns the size of an integer type and whether it has a sign. A truth counts as 64 bits.
func integerType(t types.Type) (size int, signed bool) {
	basic, _ := t.Underlying().(*types.Basic)
	if basic == nil || basic.Info()&(types.IsInteger|types.IsBoolean) == 0 {
		return 0, false
	}
	switch signed = basic.Info()&types.IsUnsigned == 0; basic.Kind() {
	case types.Int8, types.Uint8:
		return 8, signed
	case types.Int16, types.Uint16:
		return 16, signed
	case types.Int32, types.Uint32:
		return 32, signed
	}
	return 64, signed
}

// wrap keeps as much of bits as the type holds.
func wrap(bits uint64, t types.Type) uint64 {
	size, signed := integerType(t)
	if signed {
		return uint64(int64(bits<<(64-size)) >> (64 - size))
	}
	return bits << (64 - size) >> (64 - size)
}
