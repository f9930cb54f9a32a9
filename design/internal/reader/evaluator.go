package reader

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"

	"github.com/drtsearch/drtsearch/design/internal/graph"
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/spec"
)

// evaluator runs a file's functions on known integers and unknown words.
type evaluator struct {
	*file
	width     drt.Width
	graph     *graph.Graph
	functions map[types.Object]*ast.FuncDecl
	// definitions holds the expression of each named constant, and constants each constant expression's value.
	definitions map[types.Object]ast.Expr
	constants   map[ast.Expr]value
	globals     variables
	sites       []site

	steps, depth, operations int
	// loop is the innermost loop under way, to name if the steps run out.
	loop   token.Pos
	rounds roundUse
}

// roundUse is what a design does with r.
type roundUse struct {
	current int
	// period is the least common multiple of every n in r % n. It is when the rounds repeat, unless irregular is set.
	period int
	// irregular is the first place that uses r in any other way.
	irregular token.Pos
	// counter, if set, is a word that holds r.
	counter *spec.Expr
}

type variables map[types.Object]*value

// frame is one call under way.
type frame struct {
	variables variables
	results   []value
	// label is that of the break or continue under way, or empty.
	label string
}

func newEvaluator(f *file, width drt.Width) *evaluator {
	e := &evaluator{
		file: f, width: width, graph: graph.New(width), rounds: roundUse{period: 1}, globals: variables{},
		functions: map[types.Object]*ast.FuncDecl{}, definitions: map[types.Object]ast.Expr{}, constants: map[ast.Expr]value{},
	}
	var inits []*ast.FuncDecl
	for node := range ast.Preorder(f.syntax) {
		switch node := node.(type) {
		case *ast.FuncDecl:
			if e.functions[f.info.Defs[node.Name]] = node; node.Name.Name == "init" {
				inits = append(inits, node)
			}
		case *ast.ValueSpec:
			for i, name := range node.Names {
				object := f.info.Defs[name]
				if _, isConstant := object.(*types.Const); isConstant && i < len(node.Values) {
					e.definitions[object] = node.Values[i]
				} else if !isConstant && object != nil && (object.Parent() == f.pkg.Scope() || name.Name == "_") {
					e.globals[object] = new(e.zero(name.Pos(), object.Type()))
				}
			}
		}
	}
	for _, initializer := range f.info.InitOrder {
		for i, v := range e.values(&frame{}, []ast.Expr{initializer.Rhs}) {
			e.store(initializer.Rhs.Pos(), e.globals[initializer.Lhs[i]], v)
		}
	}
	for _, declaration := range inits {
		e.call(declaration.Pos(), &function{syntax: declaration.Type, body: declaration.Body}, nil)
	}
	for _, global := range e.globals {
		global.freeze()
	}
	return e
}

// spend counts work, so that no file can keep the reader busy.
func (e *evaluator) spend(at token.Pos, steps int) {
	if e.steps += steps; e.steps > maxSteps {
		e.fail(cmp.Or(e.loop, at), "the design takes more than %d steps to unroll: if this is a loop, check that it ends", maxSteps)
	}
	if e.operations+e.graph.Len() > MaxOperations {
		e.fail(cmp.Or(e.loop, at), "the design has more than %d operations on words: if this is a loop, check that it ends", MaxOperations)
	}
}

// known returns an integer that must not depend on the state. use names what it is needed for.
func (e *evaluator) known(at token.Pos, v value, use string) int64 {
	if v.word != nil {
		e.fail(at, "%s depends on the state: it may depend only on constants and r, so compute with & ^ and shifts in its place", use)
	}
	if v.isRound {
		e.rounds.irregular = cmp.Or(e.rounds.irregular, at)
	}
	return int64(v.bits)
}

func (e *evaluator) knownValue(f *frame, x ast.Expr, use string) int64 {
	return e.known(x.Pos(), e.eval(f, x), use)
}

func (e *evaluator) unsupported(node ast.Node, what string) {
	e.fail(node.Pos(), "%s is not supported: a design has assignments, calls of its own functions, for, if and switch", what)
}
