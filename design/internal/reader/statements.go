package reader

import (
	"go/ast"
	"go/token"
	"go/types"
	"math"
	"slices"
)

// flow is how a statement ends.
type flow uint8

const (
	onward flow = iota
	broken
	continued
	fellThrough
	returned
)

func (e *evaluator) block(f *frame, list []ast.Stmt) flow {
	for _, s := range list {
		if end := e.statement(f, s, ""); end != onward {
			return end
		}
	}
	return onward
}

func (e *evaluator) statement(f *frame, s ast.Stmt, label string) flow {
	if s == nil {
		return onward
	}
	e.spend(s.Pos(), 1)
	switch s := s.(type) {
	case *ast.EmptyStmt:
	case *ast.BlockStmt:
		return e.block(f, s.List)
	case *ast.LabeledStmt:
		return e.statement(f, s.Stmt, s.Label.Name)
	case *ast.ExprStmt:
		e.values(f, []ast.Expr{s.X})
	case *ast.DeclStmt:
		e.declare(f, s.Decl.(*ast.GenDecl))
	case *ast.AssignStmt:
		if s.Tok == token.ASSIGN || s.Tok == token.DEFINE {
			e.assign(f, s.Lhs, func() []value { return e.values(f, s.Rhs) })
		} else {
			e.update(f, s.Lhs[0], s.TokPos, s.Tok-token.ADD_ASSIGN+token.ADD, func() value { return e.eval(f, s.Rhs[0]) })
		}
	case *ast.IncDecStmt:
		e.update(f, s.X, s.TokPos, s.Tok-token.INC+token.ADD, func() value { return value{bits: 1} })
	case *ast.IfStmt:
		if e.statement(f, s.Init, ""); e.knownValue(f, s.Cond, "this branch") != 0 {
			return e.block(f, s.Body.List)
		}
		return e.statement(f, s.Else, "")
	case *ast.SwitchStmt:
		return e.choose(f, s, label)
	case *ast.ForStmt:
		return e.repeat(f, s, label)
	case *ast.RangeStmt:
		return e.repeatOver(f, s, label)
	case *ast.ReturnStmt:
		f.results = e.values(f, s.Results)
		return returned
	case *ast.BranchStmt:
		if f.label = ""; s.Label != nil {
			f.label = s.Label.Name
		}
		if s.Tok == token.GOTO {
			e.unsupported(s, "goto")
		}
		return map[token.Token]flow{token.BREAK: broken, token.CONTINUE: continued, token.FALLTHROUGH: fellThrough}[s.Tok]
	default:
		e.unsupported(s, "this statement")
	}
	return onward
}

func (e *evaluator) declare(f *frame, declaration *ast.GenDecl) {
	if declaration.Tok != token.VAR {
		return
	}
	for _, s := range declaration.Specs {
		s := s.(*ast.ValueSpec)
		values := e.values(f, s.Values)
		for i, name := range s.Names {
			if object := e.info.Defs[name]; len(values) > 0 {
				f.variables[object] = &values[i]
			} else {
				f.variables[object] = new(e.zero(name.Pos(), object.Type()))
			}
		}
	}
}

// assign finds every variable before it computes any value, as Go does.
func (e *evaluator) assign(f *frame, targets []ast.Expr, compute func() []value) {
	places := make([]*value, len(targets))
	for i, target := range targets {
		if name, ok := target.(*ast.Ident); target != nil && (!ok || e.info.Uses[name] != nil) {
			places[i] = e.variable(f, target)
		}
	}
	for i, v := range compute() {
		if places[i] != nil {
			e.store(targets[i].Pos(), places[i], v)
		} else if name, ok := targets[i].(*ast.Ident); ok {
			f.variables[e.info.Defs[name]] = &v
		}
	}
}

func (e *evaluator) update(f *frame, target ast.Expr, at token.Pos, op token.Token, operand func() value) {
	variable, right := e.variable(f, target), operand()
	e.store(at, variable, e.binary(at, op, e.info.TypeOf(target), *variable, right))
}

func (e *evaluator) choose(f *frame, s *ast.SwitchStmt, label string) flow {
	e.statement(f, s.Init, "")
	tag, chosen := int64(1), -1
	if s.Tag != nil {
		e.requireInteger(s.Tag)
		tag = e.knownValue(f, s.Tag, "this switch")
	}
	for i, clause := range s.Body.List {
		cases := clause.(*ast.CaseClause).List
		if cases == nil {
			chosen = i
		} else if slices.ContainsFunc(cases, func(x ast.Expr) bool { return e.knownValue(f, x, "this case") == tag }) {
			chosen = i
			break
		}
	}
	for ; chosen >= 0; chosen++ {
		if end := e.block(f, s.Body.List[chosen].(*ast.CaseClause).Body); end != fellThrough {
			return f.leave(end, label)
		}
	}
	return onward
}

// leave ends a break that is meant for the statement with this label.
func (f *frame) leave(end flow, label string) flow {
	if end == broken && (f.label == "" || f.label == label) {
		return onward
	}
	return end
}

// turns runs a loop's body for as long as next agrees.
func (e *evaluator) turns(f *frame, at token.Pos, body *ast.BlockStmt, label string, next func(turn int) bool) flow {
	// The longest-running loop is the likely fault, so an inner one takes over only after many turns.
	const manyTurns = 1000
	outer := e.loop
	defer func() { e.loop = outer }()
	for turn := 0; next(turn); turn++ {
		if outer == token.NoPos || turn > manyTurns {
			e.loop = at
		}
		e.spend(at, 1)
		if end := e.block(f, body.List); end != onward && (end != continued || f.label != "" && f.label != label) {
			return f.leave(end, label)
		}
	}
	return onward
}

func (e *evaluator) repeat(f *frame, s *ast.ForStmt, label string) flow {
	e.statement(f, s.Init, "")
	return e.turns(f, s.Pos(), s.Body, label, func(turn int) bool {
		if turn > 0 {
			e.renew(f, s.Init)
			e.statement(f, s.Post, "")
		}
		return s.Cond == nil || e.knownValue(f, s.Cond, "the end of this loop") != 0
	})
}

// renew gives each turn of a loop its own copy of the loop's variables.
func (e *evaluator) renew(f *frame, init ast.Stmt) {
	if definition, ok := init.(*ast.AssignStmt); ok && definition.Tok == token.DEFINE {
		for _, name := range definition.Lhs {
			if object := e.info.Defs[name.(*ast.Ident)]; f.variables[object] != nil {
				f.variables[object] = new(e.copyOf(name.Pos(), *f.variables[object]))
			}
		}
	}
}

func (e *evaluator) repeatOver(f *frame, s *ast.RangeStmt, label string) flow {
	over := e.copyOf(s.X.Pos(), e.eval(f, s.X))
	items := e.itemsOf(s.X, over)
	count := int64(len(items))
	switch t := e.info.TypeOf(s.X).Underlying().(type) {
	case *types.Basic:
		e.requireInteger(s.X)
		if count = e.known(s.X.Pos(), over, "the end of this loop"); count < 0 && t.Info()&types.IsUnsigned != 0 {
			count = math.MaxInt64
		}
	case *types.Signature:
		e.unsupported(s.X, "ranging over a function")
	}
	return e.turns(f, s.Pos(), s.Body, label, func(turn int) bool {
		if int64(turn) >= count {
			return false
		}
		pair := make([]value, 2)
		if pair[0] = (value{bits: uint64(turn), origin: origin{s.Pos(), true}}); s.Value != nil {
			pair[1] = e.copyOf(s.Pos(), items[turn])
		}
		e.assign(f, []ast.Expr{s.Key, s.Value}, func() []value { return pair })
		return true
	})
}
