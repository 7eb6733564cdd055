package lower

import (
	"strings"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/ir"
)

// A value has an expression for each cell of its type. They are evaluated where
// the value is used, which is before the next sequence point. So the variables in
// them can change meanwhile only by a call that C is free to make first.
type value struct {
	typ   *cType
	parts []ir.Expr
}

var noValue = value{typ: voidType}

// scalar returns the number e as a value.
func scalar(e ir.Expr) value { return value{number(e.Type()), []ir.Expr{e}} }

func valueIn(t *cType, vars []*ir.Var) value {
	x := value{t, make([]ir.Expr, len(vars))}
	for i, v := range vars {
		x.parts[i] = v
	}
	return x
}

// expr returns the one part of a number or a pointer.
func (x value) expr() ir.Expr { return x.parts[0] }

// expression emits the side effects of n and returns its value, which may be void.
func (l *lowerer) expression(n cc.ExpressionNode) value { return l.read(n, l.designate(n)) }

// value is expression for an n that must have a value.
func (l *lowerer) value(n cc.ExpressionNode) value {
	x := l.expression(n)
	if x.typ.kind == voidKind {
		panic(l.invalid(n, "`%s` has no value", sourceOf(n)))
	}
	return x
}

// integerValue returns the promoted value of n, which must be an integer.
func (l *lowerer) integerValue(n cc.ExpressionNode) ir.Expr {
	x := l.value(n)
	if !x.typ.isInteger() {
		panic(l.invalid(n, "`%s` is not an integer", sourceOf(n)))
	}
	return convert(x.expr(), l.promoted(x.typ.scalar))
}

// discard evaluates n, which may be nil, for its side effects.
func (l *lowerer) discard(n cc.ExpressionNode) {
	if n == nil {
		return
	}
	defer l.release(len(l.live))
	l.at = l.originOf(n)
	if x := l.expression(n); x.typ.isScalar() {
		if _, ok := x.expr().(*ir.Var); !ok {
			l.keep(x.expr()) // it could still overflow, or divide by zero
		}
	}
}

// unwrap returns n without the parentheses and wrappers around it.
func unwrap(n cc.ExpressionNode) cc.ExpressionNode {
	switch n := n.(type) {
	case *cc.ConstantExpression:
		return unwrap(n.ConditionalExpression)
	case *cc.PrimaryExpression:
		if n.Case == cc.PrimaryExpressionExpr {
			return unwrap(n.ExpressionList)
		}
	}
	return n
}

// operation is expression for an n that is no lvalue.
func (l *lowerer) operation(n cc.ExpressionNode) value {
	switch n := n.(type) {
	case *cc.PostfixExpression:
		return l.postfix(n)
	case *cc.UnaryExpression:
		return l.unary(n)
	case *cc.CastExpression:
		return l.cast(n)
	case *cc.MultiplicativeExpression:
		return l.binary(n, n.MultiplicativeExpression, n.Token, n.CastExpression)
	case *cc.AdditiveExpression:
		return l.binary(n, n.AdditiveExpression, n.Token, n.MultiplicativeExpression)
	case *cc.ShiftExpression:
		return l.binary(n, n.ShiftExpression, n.Token, n.AdditiveExpression)
	case *cc.RelationalExpression:
		return l.comparison(n, n.RelationalExpression, n.Token, n.ShiftExpression)
	case *cc.EqualityExpression:
		return l.comparison(n, n.EqualityExpression, n.Token, n.RelationalExpression)
	case *cc.AndExpression:
		return l.binary(n, n.AndExpression, n.Token, n.EqualityExpression)
	case *cc.ExclusiveOrExpression:
		return l.binary(n, n.ExclusiveOrExpression, n.Token, n.AndExpression)
	case *cc.InclusiveOrExpression:
		return l.binary(n, n.InclusiveOrExpression, n.Token, n.ExclusiveOrExpression)
	case *cc.LogicalAndExpression, *cc.LogicalOrExpression:
		return l.logical(n)
	case *cc.ConditionalExpression:
		return l.conditional(n)
	case *cc.AssignmentExpression:
		return l.assignment(n)
	case *cc.ExpressionList:
		for ; n.ExpressionList != nil; n = n.ExpressionList {
			l.discard(n.AssignmentExpression)
		}
		return l.expression(n.AssignmentExpression)
	default:
		panic(l.unsupported(n, "the expression `%s`", sourceOf(n)))
	}
}

func (l *lowerer) primary(n *cc.PrimaryExpression) place {
	switch n.Case {
	case cc.PrimaryExpressionIdent:
		return l.identifier(n.Token)
	case cc.PrimaryExpressionInt:
		return l.literal(n.Token, l.integerLiteral)
	case cc.PrimaryExpressionFloat:
		return l.literal(n.Token, l.floatLiteral)
	case cc.PrimaryExpressionChar, cc.PrimaryExpressionLChar:
		return l.literal(n.Token, l.charLiteral)
	case cc.PrimaryExpressionString, cc.PrimaryExpressionLString:
		return l.stringPlace(n.Token)
	case cc.PrimaryExpressionStmt:
		return holding(l.statementExpression(n.CompoundStatement))
	default:
		return l.generic(n.GenericSelection)
	}
}

func (l *lowerer) postfix(n *cc.PostfixExpression) value {
	switch n.Case {
	case cc.PostfixExpressionCall:
		return l.call(n)
	default:
		p := l.target(n.PostfixExpression)
		old := l.keepValue(l.read(n, p))
		l.step(n, n.Token, p, old)
		return old
	}
}

// step applies the operator ++ or -- to p, which holds old.
func (l *lowerer) step(n cc.Node, token cc.Token, p place, old value) value {
	return l.store(n, p, l.apply(operator{token.SrcStr()[:1], token, n}, old, scalar(integer(1))))
}

func (l *lowerer) unary(n *cc.UnaryExpression) value {
	switch n.Case {
	case cc.UnaryExpressionInc, cc.UnaryExpressionDec:
		p := l.target(n.UnaryExpression)
		return l.step(n, n.Token, p, l.read(n, p))
	case cc.UnaryExpressionPlus:
		x := l.value(n.CastExpression)
		return l.converted(n, x, l.arithmeticType(x.typ, x.typ))
	case cc.UnaryExpressionMinus:
		return l.negated(n, l.value(n.CastExpression))
	case cc.UnaryExpressionCpl:
		return l.complement(n, l.value(n.CastExpression))
	case cc.UnaryExpressionNot:
		return l.apply(operator{"==", n.Token, n}, l.value(n.CastExpression), scalar(integer(0)))
	case cc.UnaryExpressionSizeofExpr:
		return l.sizeValue(n, func() *cType { return l.designate(n.UnaryExpression).typ })
	case cc.UnaryExpressionSizeofType:
		return l.sizeValue(n, func() *cType { return l.typeName(n.TypeName) })
	case cc.UnaryExpressionAlignofExpr, cc.UnaryExpressionAlignofType:
		return scalar(l.size(l.alignmentValue(n)))
	case cc.UnaryExpressionLabelAddr:
		return l.labelAddress(n.Token2)
	case cc.UnaryExpressionAddrof:
		if e, ok := unwrap(n.CastExpression).(*cc.PostfixExpression); ok && e.Case == cc.PostfixExpressionIndex {
			return l.addressOf(e, l.subscript(e, ir.Le))
		}
		return l.addressOf(n.CastExpression, l.designate(n.CastExpression))
	default:
		panic(l.unsupported(n, "the operator `%s`", n.Token.Src()))
	}
}

// typeOf returns the type of n, which is not evaluated.
func (l *lowerer) typeOf(n cc.ExpressionNode) (t *cType) {
	l.rehearse(func() { t = l.designate(n).typ })
	return t
}

// sizeValue returns the size of the type that operand lowers. Only an array of
// variable length is evaluated. As in GNU C, void and functions have the size 1.
func (l *lowerer) sizeValue(n cc.Node, operand func() *cType) value {
	var t *cType
	l.rehearse(func() { t = operand() })
	if t.kind == voidKind || t.kind == functionKind {
		return scalar(l.size(1))
	}
	l.require(n, t)
	if t.scalar == ir.Integer {
		panic(l.invalid(n, "an integer of ACSL has no size"))
	}
	if _, ok := l.sizeOf(t).(*ir.Const); !ok {
		t = operand()
	}
	return scalar(l.sizeOf(t))
}

// alignmentValue returns the value of _Alignof or __alignof__.
func (l *lowerer) alignmentValue(n *cc.UnaryExpression) int64 {
	var t *cType
	if n.Case == cc.UnaryExpressionAlignofExpr {
		t = l.typeOf(n.UnaryExpression)
	} else {
		l.rehearse(func() { t = l.typeName(n.TypeName) })
	}
	switch {
	case t.placedAt > 0:
		return t.placedAt
	case t.kind == voidKind:
		return 1
	}
	if l.require(n, t); n.Case == cc.UnaryExpressionAlignofType && n.Token.SrcStr() == "_Alignof" {
		return l.alignOf(t)
	}
	return preferredAlignment(t)
}

func (l *lowerer) cast(n *cc.CastExpression) value {
	t := l.typeName(n.TypeName)
	if t.kind == voidKind {
		l.discard(n.CastExpression)
		return noValue
	}
	return l.converted(n, l.value(n.CastExpression), t)
}

// converted returns x as a value of type t.
func (l *lowerer) converted(n cc.Node, x value, t *cType) value {
	l.require(n, t)
	isFloat := x.typ.scalar.Kind == ir.Float || t.scalar.Kind == ir.Float
	switch {
	case t.kind == recordKind && compatible(x.typ.unqualified(), t.unqualified()) && len(x.parts) == len(t.record.cells):
		return value{t, x.parts}
	case x.typ.kind == pointerKind && t.isInteger():
		e, _ := l.numericAddress(x.expr())
		if t.scalar.Bits > l.longBits { // gcc extends the sign
			e = convert(e, l.longType())
		}
		return value{t, []ir.Expr{convert(e, t.scalar)}}
	case t.isScalar() && x.typ.isScalar() && (!isFloat || t.kind == x.typ.kind):
		if t.kind == pointerKind && x.typ.kind == numberKind && !isZero(x.expr()) {
			l.numericPointers = true
		}
		return value{t, []ir.Expr{l.checkedConversion(n, x.expr(), t.scalar)}}
	}
	panic(l.invalid(n, "the types in `%s` do not fit", sourceOf(n)))
}

func (l *lowerer) assignment(n *cc.AssignmentExpression) value {
	var p place
	var x value
	l.unsequenced(n.Token, 2, func(i int) []ir.Expr {
		if i == 0 {
			p = l.target(n.UnaryExpression)
			return p.locators()
		}
		x = l.value(n.AssignmentExpression)
		return x.parts
	})
	if n.Case != cc.AssignmentExpressionAssign {
		x = l.apply(operator{strings.TrimSuffix(n.Token.SrcStr(), "="), n.Token, n}, l.read(n, p), x)
	}
	return l.store(n, p, x)
}

// values returns the values of operands that C may evaluate in any order.
func (l *lowerer) values(at cc.Node, operands ...cc.ExpressionNode) []value {
	values := make([]value, len(operands))
	l.unsequenced(at, len(operands), func(i int) []ir.Expr {
		values[i] = l.value(operands[i])
		return values[i].parts
	})
	return values
}

func (l *lowerer) binary(n cc.Node, left cc.ExpressionNode, token cc.Token, right cc.ExpressionNode) value {
	operands := l.values(token, left, right)
	return l.apply(operator{token.SrcStr(), token, n}, operands[0], operands[1])
}

func (l *lowerer) comparison(n cc.Node, left cc.ExpressionNode, token cc.Token, right cc.ExpressionNode) value {
	for _, operand := range []cc.ExpressionNode{left, right} {
		switch operand.(type) {
		case *cc.RelationalExpression, *cc.EqualityExpression: // ACSL reads a < b < c as a chain
			l.forbidInAnnotation(n)
		}
	}
	if l.annotating == nil {
		return l.binary(n, left, token, right)
	}
	p, q := l.designate(left), l.designate(right)
	if p.typ.kind == arrayKind && q.typ.kind == arrayKind { // ACSL compares their elements
		l.forbidInAnnotation(n)
	}
	return l.apply(operator{token.SrcStr(), token, n}, l.read(left, p), l.read(right, q))
}
