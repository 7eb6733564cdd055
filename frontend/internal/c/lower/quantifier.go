package lower

import (
	"slices"
	"strings"
	"unicode"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/frontend/internal/c/syntax"
	"github.com/invar/invar/system"
)

// A quantifier is ACSL's \forall or \exists over one integer.
type quantifier struct {
	*cc.PostfixExpression
	universal bool
	name      cc.Token
	typ, body cc.ExpressionNode
}

// generatedCall returns the name that n calls and its arguments, if it is a call of a name.
func generatedCall(n cc.ExpressionNode) (name string, args []cc.ExpressionNode) {
	call, ok := unwrap(n).(*cc.PostfixExpression)
	if !ok || call.Case != cc.PostfixExpressionCall {
		return "", nil
	}
	for list := call.ArgumentExpressionList; list != nil; list = list.ArgumentExpressionList {
		args = append(args, list.AssignmentExpression)
	}
	return identifierIn(call.PostfixExpression), args
}

// identifierIn returns the name that n is, or "".
func identifierIn(n cc.ExpressionNode) string {
	if p, ok := unwrap(n).(*cc.PrimaryExpression); ok && p.Case == cc.PrimaryExpressionIdent {
		return p.Token.SrcStr()
	}
	return ""
}

func quantifierOf(n cc.ExpressionNode) (quantifier, bool) {
	name, args := generatedCall(n)
	if name != syntax.ForallCall && name != syntax.ExistsCall || len(args) != 3 || identifierIn(args[0]) == "" {
		return quantifier{}, false
	}
	return quantifier{unwrap(n).(*cc.PostfixExpression), name == syntax.ForallCall, unwrap(args[0]).(*cc.PrimaryExpression).Token, args[1], args[2]}, true
}

// markUniversal finds the quantifiers that are universal in the claim that n has the given
// truth. The claim fails just if it does for some choice of their indices.
func (l *lowerer) markUniversal(n cc.ExpressionNode, truth bool) {
	switch n := unwrap(n).(type) {
	case *cc.LogicalAndExpression:
		l.markUniversal(n.LogicalAndExpression, truth)
		l.markUniversal(n.InclusiveOrExpression, truth)
	case *cc.LogicalOrExpression:
		l.markUniversal(n.LogicalOrExpression, truth)
		l.markUniversal(n.LogicalAndExpression, truth)
	case *cc.UnaryExpression:
		if n.Case == cc.UnaryExpressionNot {
			l.markUniversal(n.CastExpression, !truth)
		}
	case *cc.PostfixExpression:
		if q, ok := quantifierOf(n); ok && q.universal == truth {
			l.arbitrary[n] = true
			l.markUniversal(q.body, truth)
		}
	}
}

// quantify is branch for a quantifier. One that is to be proved of all indices gets an
// arbitrary one. Any other is a loop over its range, which must therefore be plain to see.
func (l *lowerer) quantify(q quantifier, then, otherwise *ir.Block) {
	decided, exhausted := otherwise, then
	if !q.universal {
		decided, exhausted = then, otherwise
	}
	l.openScope()
	defer l.closeScope()
	first, last := l.endOfRange(q, ir.Ge), l.endOfRange(q, ir.Le)
	k := &ir.Var{Of: ir.Integer, Name: q.name.SrcStr()}
	l.live = append(l.live, k)
	next, head := exhausted, &ir.Block{Point: &ir.Point{Kind: system.Cut, At: l.at}}
	switch {
	case l.arbitrary[q.PostfixExpression]:
		first, last = triedRange(first, last)
		l.emit(&ir.Input{Var: k, From: k.Name, At: l.at, First: first, Last: last})
	case first == nil || last == nil:
		panic(l.unsupported(q, "a quantifier without bounds"))
	default:
		next = new(ir.Block)
		l.assign(k, first)
		l.fallInto(head)
		l.unless(compare(ir.Le, ir.Integer, k, last), exhausted)
	}
	if l.textIn(q.typ) == "" {
		t := l.value(q.typ).typ
		if !t.isInteger() {
			panic(l.unsupported(q, "a quantifier over what is no integer"))
		}
		lo, hi := t.scalar.Range()
		l.unlessBetween(k, exactly(lo), ir.Le, exactly(hi), next)
	}
	l.bind(q.name, boundVariable{k})
	if q.universal {
		l.branch(q.body, next, decided)
	} else {
		l.branch(q.body, decided, next)
	}
	if next != exhausted {
		l.start(next)
		l.assign(k, arithmetic(ir.Add, ir.Integer, k, integer(1)))
		l.jump(head)
	}
}

// A boundVariable is the index of a quantifier.
type boundVariable struct{ *ir.Var }

// triedRange returns the indices that a real run tries, given the ends that are known.
func triedRange(first, last ir.Expr) (_, _ ir.Expr) {
	const width = 64
	switch {
	case first == nil && last == nil:
		return integer(-width / 2), integer(width / 2)
	case first == nil:
		return arithmetic(ir.Sub, ir.Integer, last, integer(width)), last
	case last == nil:
		return first, arithmetic(ir.Add, ir.Integer, first, integer(width))
	}
	return first, last
}

// endOfRange returns a number that each index which decides q stands in rel to, or nil.
func (l *lowerer) endOfRange(q quantifier, rel ir.Rel) ir.Expr {
	g := guards{bound: []string{q.name.SrcStr()}}
	// The quantifiers of one list of variables share their guards.
	for inner, ok := quantifierOf(q.body); ok && inner.universal == q.universal; inner, ok = quantifierOf(q.body) {
		if slices.Contains(g.bound, inner.name.SrcStr()) {
			return nil
		}
		q, g.bound = inner, append(g.bound, inner.name.SrcStr())
	}
	g.quantified = append(l.boundVariables(), g.bound...)
	g.collect(q.body, !q.universal)
	name := g.bound[0]
	for range g.bound { // in i < j < n, the end of j is one of i
		var further string
		for _, c := range g.comparisons {
			if identifierIn(c.x) != name || c.rel != ir.Eq && (c.rel == ir.Lt || c.rel == ir.Le) != (rel == ir.Le) {
				continue
			}
			// An operand that can fault must stay behind the guards that may protect it.
			if !mentions(c.y, g.bound) && (!c.screened && !mentions(c.y, g.quantified) || !l.canFault(c.y)) {
				inward := map[ir.Rel]int64{ir.Lt: -1, ir.Gt: 1}[c.rel]
				return l.keep(arithmetic(ir.Add, ir.Integer, l.integerValue(c.y), integer(inward)))
			}
			if slices.Contains(g.bound, identifierIn(c.y)) {
				further = identifierIn(c.y)
			}
		}
		if name = further; name == "" {
			break
		}
	}
	return nil
}

// boundVariables returns the names of those of the quantifiers around.
func (l *lowerer) boundVariables() (names []string) {
	for s := l.scope; s != nil && s.outer != nil; s = s.outer {
		for name, symbol := range s.symbols {
			if _, ok := symbol.(boundVariable); ok {
				names = append(names, name)
			}
		}
	}
	return names
}

// canFault reports whether the term n may have no value.
func (l *lowerer) canFault(n cc.ExpressionNode) bool {
	var x ir.Expr
	code := l.rehearse(func() { x = l.integerValue(n) })
	return strings.ContainsAny(sourceOf(n), "[/%") || len(dereferences(x)) > 0 || slices.ContainsFunc(code.Blocks, followsPointer)
}

// guards are comparisons that follow from the body of a quantifier.
type guards struct {
	bound       []string // its variable, and the later ones of its list
	quantified  []string // those, and the variables of the quantifiers around
	comparisons []guard  // each in both directions
	screened    bool     // by a condition so far that is about none of them, such as p != 0
}

type guard struct {
	x, y     cc.ExpressionNode
	rel      ir.Rel
	screened bool
}

// collect adds what follows if n has the given truth.
func (g *guards) collect(n cc.ExpressionNode, truth bool) {
	add := func(x cc.ExpressionNode, token cc.Token, y cc.ExpressionNode) {
		rel := relations[token.SrcStr()]
		if !truth {
			rel = rel.Negated()
		}
		if rel != ir.Ne {
			g.comparisons = append(g.comparisons, guard{x, y, rel, g.screened}, guard{y, x, rel.Mirrored(), g.screened})
		}
	}
	switch n := unwrap(n).(type) {
	case *cc.LogicalAndExpression:
		if truth {
			g.collect(n.LogicalAndExpression, truth)
			g.collect(n.InclusiveOrExpression, truth)
		}
	case *cc.LogicalOrExpression:
		if !truth {
			g.collect(n.LogicalOrExpression, truth)
			g.collect(n.LogicalAndExpression, truth)
		}
	case *cc.UnaryExpression:
		if n.Case == cc.UnaryExpressionNot {
			g.collect(n.CastExpression, !truth)
		}
	case *cc.RelationalExpression:
		add(n.RelationalExpression, n.Token, n.ShiftExpression)
	case *cc.EqualityExpression:
		add(n.EqualityExpression, n.Token, n.RelationalExpression)
	}
	g.screened = g.screened || !mentions(n, g.quantified)
}

// mentions reports whether one of the names is a word of n.
func mentions(n cc.Node, names []string) bool {
	words := strings.FieldsFunc(sourceOf(n), func(c rune) bool { return c != '_' && c != '$' && !unicode.IsLetter(c) && !unicode.IsDigit(c) })
	return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(names, word) })
}
