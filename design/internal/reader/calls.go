package reader

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"strings"

	"github.com/drtsearch/drtsearch/gen/spec"
)

// function is one of the file's, or else a rotation of math/bits.
type function struct {
	syntax   *ast.FuncType
	body     *ast.BlockStmt
	captured variables
	// rotates is the type of the words that a rotation takes.
	rotates types.Type
}

func (e *evaluator) functionNamed(name *ast.Ident) *function {
	object := e.info.Uses[name]
	if declaration := e.functions[object]; declaration != nil {
		return &function{syntax: declaration.Type, body: declaration.Body}
	}
	rotation, ok := object.(*types.Func)
	if !ok || !strings.HasPrefix(name.Name, "RotateLeft") {
		e.unsupported(name, name.Name)
	}
	return &function{rotates: rotation.Signature().Results().At(0).Type()}
}

func (e *evaluator) evalCall(f *frame, call *ast.CallExpr) []value {
	switch callee := e.info.Types[call.Fun]; {
	case callee.IsType():
		return []value{e.convert(f, call.Args[0], callee.Type)}
	case callee.IsBuiltin():
		return []value{e.builtin(f, call)}
	case callee.Type.Underlying().(*types.Signature).Variadic():
		e.unsupported(call, "a variable number of arguments")
	}
	fn := e.eval(f, call.Fun).function
	if fn == nil {
		e.fail(call.Pos(), "this function is nil: give it a value first")
	}
	return e.call(call.Pos(), fn, e.values(f, call.Args))
}

func (e *evaluator) call(at token.Pos, fn *function, arguments []value) []value {
	if fn.rotates != nil {
		return []value{e.rotate(at, fn.rotates, arguments[0], arguments[1])}
	}
	if e.depth++; e.depth > maxDepth {
		e.fail(at, "calls are nested more than %d deep: if this is a recursion, check that it ends", maxDepth)
	}
	defer func() { e.depth-- }()
	e.spend(at, len(fn.captured))
	f := &frame{variables: variables{}}
	maps.Copy(f.variables, fn.captured)
	for i, parameter := range e.namesOf(fn.syntax.Params) {
		f.variables[parameter] = &arguments[i]
	}
	results := e.namesOf(fn.syntax.Results)
	for _, result := range results {
		f.variables[result] = new(e.zero(result.Pos(), result.Type()))
	}
	if e.block(f, fn.body.List); f.results == nil {
		for _, result := range results {
			f.results = append(f.results, e.copyOf(at, *f.variables[result]))
		}
	}
	return f.results
}

// namesOf returns the variables of a list of parameters or results, or none if they have no names.
func (e *evaluator) namesOf(list *ast.FieldList) (objects []types.Object) {
	if list == nil {
		return nil
	}
	for _, field := range list.List {
		for _, name := range field.Names {
			objects = append(objects, e.info.Defs[name])
		}
	}
	return objects
}

func (e *evaluator) convert(f *frame, x ast.Expr, to types.Type) value {
	v := e.copyOf(x.Pos(), e.eval(f, x))
	if types.Identical(to.Underlying(), e.info.TypeOf(x).Underlying()) {
		return v
	}
	size, signed := integerType(to)
	if size == 0 {
		e.fail(x.Pos(), "a conversion to %.40s is not supported: copy the elements in a loop", to)
	}
	e.requireInteger(x)
	switch isWord := size == int(e.width) && !signed; {
	case v.word != nil && !isWord:
		e.fail(x.Pos(), "this turns a word of the state into %s: all that depends on the state stays uint%d, and cannot be an index or an amount", to, e.width)
	case v.word != nil:
		return v
	case v.isRound && isWord && e.rounds.counter != nil:
		return e.wordValue(e.graph.Binary(spec.KindAdd, e.rounds.counter, e.graph.Const(v.bits-uint64(e.rounds.current))))
	}
	return value{bits: wrap(uint64(e.known(x.Pos(), v, "this")), to), origin: v.origin}
}

func (e *evaluator) builtin(f *frame, call *ast.CallExpr) (result value) {
	name := types.ExprString(ast.Unparen(call.Fun))
	switch {
	case name == "len":
		return value{bits: uint64(len(e.itemsOf(call.Args[0], e.eval(f, call.Args[0])))), origin: origin{call.Pos(), true}}
	case name == "min" || name == "max":
		e.requireInteger(call)
		values := e.values(f, call.Args)
		result = values[0]
		for _, v := range values[1:] {
			if less := e.binary(call.Pos(), token.LSS, e.info.TypeOf(call), v, result); (less.bits != 0) == (name == "min") {
				result = v
			}
		}
		return result
	case name == "copy":
		values := e.values(f, call.Args)
		// Copying the source first makes an overlap safe.
		source := e.copyOf(call.Pos(), value{items: values[1].items[:min(len(values[0].items), len(values[1].items))]})
		for i, item := range source.items {
			e.store(call.Pos(), &values[0].items[i], item)
		}
		return value{bits: uint64(len(source.items)), origin: origin{call.Pos(), true}}
	case name == "make" && len(call.Args) == 2:
		if slice, ok := e.info.TypeOf(call).Underlying().(*types.Slice); ok {
			return value{items: e.zeros(call.Pos(), slice.Elem(), e.knownValue(f, call.Args[1], "this length")), isSlice: true}
		}
	case name == "panic":
		e.fail(call.Pos(), "the design panics here when r is %d: fix that, or Rounds", e.rounds.current)
	}
	e.fail(call.Pos(), "this call of %s is not supported: of Go's built-in functions, a design can use len, min, max, copy and make([]T, n)", name)
	return result
}
