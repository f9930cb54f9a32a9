package reader

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"maps"
	"slices"
)

// values evaluates a list of expressions, or one call with several results, to values of their own.
func (e *evaluator) values(f *frame, list []ast.Expr) (values []value) {
	for _, x := range list {
		if call, ok := ast.Unparen(x).(*ast.CallExpr); ok && e.info.Types[x].Value == nil {
			values = append(values, e.evalCall(f, call)...)
		} else {
			values = append(values, e.copyOf(x.Pos(), e.eval(f, x)))
		}
	}
	return values
}

// eval returns an expression's value. An array in it is still the variable's own.
func (e *evaluator) eval(f *frame, x ast.Expr) value {
	e.spend(x.Pos(), 1)
	typed := e.info.Types[x]
	if typed.Value != nil {
		return e.constant(x, typed)
	}
	switch x := x.(type) {
	case *ast.ParenExpr:
		return e.eval(f, x.X)
	case *ast.Ident, *ast.IndexExpr, *ast.StarExpr, *ast.SelectorExpr:
		return *e.variable(f, x)
	case *ast.CallExpr:
		return e.evalCall(f, x)[0]
	case *ast.FuncLit:
		e.spend(x.Pos(), len(f.variables))
		return value{function: &function{syntax: x.Type, body: x.Body, captured: maps.Clone(f.variables)}}
	case *ast.CompositeLit:
		return e.literal(f, x, typed.Type)
	case *ast.SliceExpr:
		return e.slice(f, x)
	case *ast.UnaryExpr:
		return e.unary(f, x, typed.Type)
	case *ast.BinaryExpr:
		e.requireInteger(x.X)
		left := e.eval(f, x.X)
		if x.Op != token.LAND && x.Op != token.LOR {
			return e.binary(x.OpPos, x.Op, e.info.TypeOf(x.X), left, e.eval(f, x.Y))
		}
		if (left.bits != 0) == (x.Op == token.LOR) {
			return left
		}
		return e.eval(f, x.Y)
	}
	e.unsupported(x, "this expression")
	return value{}
}

func (e *evaluator) requireInteger(x ast.Expr) {
	if size, _ := integerType(e.info.TypeOf(x)); size == 0 {
		e.fail(x.Pos(), "this is a %.40s: a design computes with integers, one at a time", e.info.TypeOf(x))
	}
}

func (e *evaluator) constant(x ast.Expr, typed types.TypeAndValue) value {
	v, seen := e.constants[x]
	if seen {
		return v
	}
	switch whole := constant.ToInt(typed.Value); typed.Value.Kind() {
	case constant.Bool:
		v = truth(constant.BoolVal(typed.Value))
	case constant.String:
		text := constant.StringVal(typed.Value)
		e.spend(x.Pos(), len(text))
		v.isSlice = true
		for _, b := range []byte(text) {
			v.items = append(v.items, value{bits: uint64(b), origin: origin{x.Pos(), true}})
		}
	default:
		e.requireInteger(x)
		if signed, fits := constant.Int64Val(whole); fits {
			v.bits = uint64(signed)
		} else {
			v.bits, _ = constant.Uint64Val(whole)
		}
		v.origin = e.originOf(x)
	}
	e.constants[x] = v
	return v
}

// originOf follows a constant expression to the number that gives its amount, as binary does for others.
func (e *evaluator) originOf(x ast.Expr) origin {
	valueOf := func(x ast.Expr) uint64 {
		n, _ := constant.Uint64Val(constant.ToInt(e.info.Types[x].Value))
		return n
	}
	switch x := ast.Unparen(x).(type) {
	case *ast.Ident:
		if definition := e.definitions[e.info.Uses[x]]; definition != nil {
			return e.originOf(definition)
		}
		// A constant that repeats the one before, and iota itself, have no number of their own.
		return origin{at: cmp.Or(e.info.Uses[x].Pos(), x.Pos())}
	case *ast.UnaryExpr:
		return e.originOf(x.X)
	case *ast.CallExpr:
		if e.info.Types[x.Fun].IsType() {
			return e.originOf(x.Args[0])
		}
	case *ast.BinaryExpr:
		switch e.amountOperand(x.Op, valueOf(x.X), valueOf(x.Y)) {
		case leftOperand:
			return e.originOf(x.X)
		case rightOperand:
			return e.originOf(x.Y)
		}
	}
	return origin{at: x.Pos()}
}

// variable returns the storage that an expression names.
func (e *evaluator) variable(f *frame, x ast.Expr) *value {
	switch x := x.(type) {
	case *ast.ParenExpr:
		return e.variable(f, x.X)
	case *ast.Ident:
		object := e.info.Uses[x]
		if variable := cmp.Or(f.variables[object], e.globals[object]); variable != nil {
			return variable
		}
		return &value{function: e.functionNamed(x)}
	case *ast.StarExpr:
		return e.follow(x.X, e.eval(f, x.X))
	case *ast.IndexExpr:
		items, i := e.itemsOf(x.X, e.eval(f, x.X)), e.knownValue(f, x.Index, "this index")
		if i < 0 || i >= int64(len(items)) {
			panic(outOfRange{&Error{e.positions.PositionFor(x.Index.Pos(), false),
				fmt.Sprintf("index %d is outside these %d elements when r is %d: fix the index, or Rounds", i, len(items), e.rounds.current)}})
		}
		return &items[i]
	case *ast.SelectorExpr:
		if _, isFunction := e.info.Uses[x.Sel].(*types.Func); isFunction {
			return &value{function: e.functionNamed(x.Sel)}
		}
		_, path, _ := types.LookupFieldOrMethod(e.info.TypeOf(x.X), true, e.pkg, x.Sel.Name)
		if len(path) != 1 {
			e.unsupported(x, "an embedded field")
		}
		return &e.itemsOf(x.X, e.eval(f, x.X))[path[0]]
	}
	return new(e.eval(f, x))
}

// outOfRange is the error that also tells where a table of rounds ends.
type outOfRange struct{ *Error }

func (e *evaluator) follow(x ast.Expr, pointer value) *value {
	if pointer.target == nil {
		e.fail(x.Pos(), "this pointer is nil: give it a variable to point to")
	}
	return pointer.target
}

// itemsOf returns the elements or fields of v, or of what it points to.
func (e *evaluator) itemsOf(x ast.Expr, v value) []value {
	if _, isPointer := e.info.TypeOf(x).Underlying().(*types.Pointer); isPointer {
		return e.follow(x, v).items
	}
	return v.items
}

func (e *evaluator) slice(f *frame, x *ast.SliceExpr) value {
	items := e.itemsOf(x.X, e.eval(f, x.X))
	if _, isSlice := e.info.TypeOf(x.X).Underlying().(*types.Slice); !isSlice {
		items = slices.Clip(items)
	}
	bounds := []int64{0, int64(len(items)), int64(cap(items))}
	for i, bound := range []ast.Expr{x.Low, x.High, x.Max} {
		if bound != nil {
			bounds[i] = e.knownValue(f, bound, "this index")
		}
	}
	if bounds[0] < 0 || !slices.IsSorted(bounds) || bounds[2] > int64(cap(items)) {
		e.fail(x.Lbrack, "the range %d:%d is outside these %d elements: fix the bounds", bounds[0], bounds[1], len(items))
	}
	return value{items: items[bounds[0]:bounds[1]:bounds[2]], isSlice: true}
}

func (e *evaluator) literal(f *frame, x *ast.CompositeLit, t types.Type) value {
	if pointer, elided := t.Underlying().(*types.Pointer); elided {
		return value{target: new(e.literal(f, x, pointer.Elem()))}
	}
	v, next := e.zero(x.Pos(), t), 0
	for _, element := range x.Elts {
		if pair, keyed := element.(*ast.KeyValueExpr); keyed {
			if element = pair.Value; e.info.Types[pair.Key].Value != nil {
				next = int(e.knownValue(f, pair.Key, "this index"))
			} else {
				_, path, _ := types.LookupFieldOrMethod(t, true, e.pkg, pair.Key.(*ast.Ident).Name)
				next = path[0]
			}
		}
		if slice, ok := t.Underlying().(*types.Slice); ok && next >= len(v.items) {
			v.items = append(v.items, e.zeros(element.Pos(), slice.Elem(), int64(next+1-len(v.items)))...)
		}
		v.items[next] = e.copyOf(element.Pos(), e.eval(f, element))
		next++
	}
	v.items = slices.Clip(v.items)
	return v
}
