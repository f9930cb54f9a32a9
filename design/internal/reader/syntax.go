package reader

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"
)

// precedenceInC is the strength with which C binds each binary operator. It reads &^ as & and a complement.
var precedenceInC = map[token.Token]int{
	token.MUL: 10, token.QUO: 10, token.REM: 10, token.ADD: 9, token.SUB: 9, token.SHL: 8, token.SHR: 8,
	token.LSS: 7, token.LEQ: 7, token.GTR: 7, token.GEQ: 7, token.EQL: 6, token.NEQ: 6,
	token.AND: 5, token.AND_NOT: 5, token.XOR: 4, token.OR: 3, token.LAND: 2, token.LOR: 1,
}

// maxNesting keeps the type checker quick.
const maxNesting = 500

// checkSyntax refuses what can be seen to be wrong without types.
func (f *file) checkSyntax() {
	for _, imported := range f.syntax.Imports {
		if path, _ := strconv.Unquote(imported.Path.Value); path != "math/bits" {
			f.fail(imported.Pos(), "a design cannot import %.40q: it stands alone, and may import only math/bits", path)
		}
	}
	ast.PreorderStack(f.syntax, nil, func(node ast.Node, stack []ast.Node) bool {
		if len(stack) > maxNesting {
			f.fail(node.Pos(), "this is nested more than %d deep: split it into several statements", maxNesting)
		}
		switch node := node.(type) {
		case *ast.BinaryExpr:
			f.checkBrackets(node, node.X, 0)
			f.checkBrackets(node, node.Y, 1)
		case *ast.FuncDecl:
			if node.Recv != nil || node.Type.TypeParams != nil || node.Body == nil {
				f.fail(node.Name.Pos(), "methods, type parameters and functions without a body are not supported: write a plain function")
			}
		case *ast.BasicLit:
			if node.Kind == token.STRING && !allowsString(stack) {
				f.fail(node.Pos(), "a string cannot be a named constant here: declare it with var")
			}
		case *ast.TypeSpec:
			if node.TypeParams != nil {
				f.fail(node.Name.Pos(), "type parameters are not supported: write the type out")
			}
		}
		return true
	})
}

// checkBrackets refuses an operand that C would not keep whole. On the right, an equal precedence is too weak as well.
func (f *file) checkBrackets(outer *ast.BinaryExpr, operand ast.Expr, margin int) {
	if inner, ok := operand.(*ast.BinaryExpr); ok && precedenceInC[inner.Op] < precedenceInC[outer.Op]+margin {
		f.fail(inner.OpPos, "Go does %s before %s here, and C does not: add brackets to say which is meant; Go's reading has (%.60s)",
			inner.Op, outer.Op, types.ExprString(inner))
	}
}

// allowsString keeps strings out of named constants, which the type checker would let double in length line after line.
func allowsString(stack []ast.Node) bool {
	return !slices.ContainsFunc(stack, func(node ast.Node) bool {
		declaration, ok := node.(*ast.GenDecl)
		return ok && declaration.Tok == token.CONST
	})
}
