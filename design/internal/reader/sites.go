package reader

import (
	"cmp"
	"go/token"
	"go/types"
	"slices"

	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/spec"
)

// site is an operator that a search may replace, and the numbers in the file that give it.
type site struct {
	first, last origin
	op          drt.Op
}

// applySite returns op applied to x, at the site of those numbers.
func (e *evaluator) applySite(x *spec.Expr, s site) *spec.Expr {
	if i := slices.Index(e.sites, s); i >= 0 {
		return e.graph.Unary(spec.KindSite, x, i)
	}
	// One number that turns both ways stands for an operator and its inverse.
	if opposite, err := drt.Rotation(e.width, s.op.Right()); err == nil && s.op.IsRotation() && !s.first.computed {
		if i := slices.Index(e.sites, site{s.first, s.last, opposite}); i >= 0 {
			return e.graph.Unary(spec.KindUndoSite, x, i)
		}
	}
	if e.sites = append(e.sites, s); len(e.sites) > MaxSites {
		e.fail(s.first.at, "the design has more than %d sites: take the amounts from a smaller table", MaxSites)
	}
	return e.graph.Unary(spec.KindSite, x, len(e.sites)-1)
}

func (e *evaluator) rotate(at token.Pos, t types.Type, x, by value) value {
	size, _ := integerType(t)
	amount := int(e.known(at, by, "the amount of this rotation")) & (size - 1)
	if x.word == nil {
		e.known(at, x, "this")
		return value{bits: wrap(x.bits<<amount|x.bits>>(size-amount), t), origin: origin{at, true}}
	}
	op, err := drt.Rotation(e.width, amount)
	if err != nil {
		return x // A rotation by 0 is no site.
	}
	from := cmp.Or(by.origin, origin{at, true})
	return e.wordValue(e.applySite(x.word.expr, site{from, from, op}))
}

// maxTerms bounds how far apart in a chain of XORs the two shifts of an operator may stand.
const maxTerms = 8

// join applies an operation to two words. Where that brings together two shifts of one word that make an operator, it uses a site.
func (e *evaluator) join(kind spec.Kind, a, b *word) value {
	termsOf := func(w *word) []*word {
		if w.terms != nil && w.expr.Kind == kind {
			return w.terms
		}
		return []*word{w}
	}
	terms, joined := slices.Concat(termsOf(a), termsOf(b)), e.graph.Binary(kind, a.expr, b.expr)
	if kind != spec.KindXor && kind != spec.KindOr && kind != spec.KindAdd {
		return e.wordValue(joined)
	}
	// A rotation by 0 is written v<<0 | v>>W, or with the amounts reduced v | v.
	if kind == spec.KindOr && a.expr == b.expr {
		return value{word: a}
	}
	if fewer := e.pairShifts(kind, terms); fewer != nil {
		terms, joined = fewer, fewer[0].expr
		for _, term := range terms[1:] {
			joined = e.graph.Binary(kind, joined, term.expr)
		}
	}
	switch v := e.wordValue(joined); {
	case joined == a.expr:
		return value{word: a}
	case joined == b.expr:
		return value{word: b}
	case v.word != nil && len(terms) > 1 && len(terms) <= maxTerms:
		v.word.terms = terms
		fallthrough
	default:
		return v
	}
}

// pairShifts returns the terms with the first two that make an operator replaced by it, or nil if no two do.
func (e *evaluator) pairShifts(kind spec.Kind, terms []*word) []*word {
	for i, left := range terms {
		for j, right := range terms {
			if left.expr.Kind != spec.KindShl || right.expr.Kind != spec.KindShr || left.expr.A != right.expr.A {
				continue
			}
			// The two halves of a rotation do not overlap, so OR and + join them as XOR does.
			op, err := drt.New(e.width, int(left.expr.N), int(right.expr.N))
			if err != nil || kind != spec.KindXor && !op.IsRotation() {
				continue
			}
			s := site{left.shift, right.shift, op}
			if s.last.at < s.first.at {
				s.first, s.last = s.last, s.first
			}
			if op.IsRotation() {
				s.last = s.first
			}
			fewer := slices.Clone(terms)
			fewer[min(i, j)] = &word{expr: e.applySite(left.expr.A, s)}
			return slices.Delete(fewer, max(i, j), max(i, j)+1)
		}
	}
	return nil
}
