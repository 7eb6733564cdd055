package lower

import (
	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/gcc"
	"github.com/invar/invar/frontend/internal/c/ir"
)

// generic returns the place of the expression that n selects. The others are
// not lowered.
func (l *lowerer) generic(n *cc.GenericSelection) place {
	t := l.decayed(l.typeOf(n.AssignmentExpression))
	var otherwise cc.ExpressionNode
	for list := n.GenericAssociationList; list != nil; list = list.GenericAssociationList {
		switch a := list.GenericAssociation; {
		case a.Case == cc.GenericAssociationDefault:
			otherwise = a.AssignmentExpression
		case l.surelyCompatible(n, t, l.typeName(a.TypeName)):
			return l.designate(a.AssignmentExpression)
		}
	}
	if otherwise == nil {
		panic(l.invalid(n, "`_Generic` has no case for the type of `%s`", sourceOf(n.AssignmentExpression)))
	}
	return l.designate(otherwise)
}

// surelyCompatible is compatible, but refuses n where too little is known of the
// types. A refused type is at least none of the arithmetic types that have keywords
// of their own, if it is named by such a keyword itself.
func (l *lowerer) surelyCompatible(n cc.Node, a, b *cType) bool {
	for _, t := range []*cType{a.innermost(), b.innermost()} {
		if t.kind == refusedKind && (!t.exotic || a.leadsToRefusal() && b.leadsToRefusal()) {
			l.require(n, t)
		}
	}
	return compatible(a, b)
}

// decayed returns the type of the value that is read from a place of type t.
func (l *lowerer) decayed(t *cType) *cType { return l.adjusted(t).unqualified() }

// compileTimeCall returns the place of n, if it calls one of gcc's built-in
// functions that look at their arguments without evaluating them.
func (l *lowerer) compileTimeCall(n *cc.PostfixExpression) (place, bool) {
	callee, ok := unwrap(n.PostfixExpression).(*cc.PrimaryExpression)
	if !ok {
		return place{}, false
	}
	arguments := func(count int) (args []cc.ExpressionNode) {
		for list := n.ArgumentExpressionList; list != nil; list = list.ArgumentExpressionList {
			args = append(args, list.AssignmentExpression)
		}
		if len(args) != count {
			panic(l.invalid(n, "`%s` has the wrong number of arguments", sourceOf(n)))
		}
		return args
	}
	switch callee.Token.SrcStr() {
	case "__builtin_choose_expr":
		args := arguments(3)
		c, known := l.constant(args[0])
		if !known {
			panic(l.invalid(args[0], "`%s` is no constant", sourceOf(args[0])))
		}
		if c.IsZero() {
			return l.designate(args[2]), true
		}
		return l.designate(args[1]), true
	case "__invar_types_compatible": // __builtin_types_compatible_p, with a null pointer to each type
		args := arguments(2)
		a, b := l.pointee(n, l.value(args[0])).typ, l.pointee(n, l.value(args[1])).typ
		return holding(scalar(&ir.Const{Of: ir.Int, Value: truth(l.surelyCompatible(n, a.unqualified(), b.unqualified()))})), true
	case "__builtin_constant_p":
		return holding(scalar(l.isConstant(arguments(1)[0]))), true
	}
	return place{}, false
}

// isConstant returns what gcc makes of __builtin_constant_p(n). Where that depends on how
// much gcc simplifies, it is either answer: for x - x, and under -O for x too.
func (l *lowerer) isConstant(n cc.ExpressionNode) ir.Expr {
	if _, ok := l.constant(n); ok {
		return integer(1)
	}
	var x value
	l.rehearse(func() { x = l.value(n) })
	if x.typ.isScalar() {
		switch x.expr().(type) {
		case *ir.Const, *ir.String:
			return integer(1)
		}
		atOnce := l.file.Flags.Goal == gcc.Nothing || l.folding || l.builder == l.startup
		if atOnce && !x.typ.isConst && varies(x.expr()) {
			return integer(0)
		}
	}
	answer := l.temporaries(number(ir.Type{Kind: ir.Bool, Bits: 8}))
	l.emit(&ir.External{Name: "__builtin_constant_p", Results: answer, Library: true, At: l.at})
	return convert(answer[0], ir.Int)
}

// varies reports whether e plainly changes with a variable.
func varies(e ir.Expr) bool {
	switch e := e.(type) {
	case *ir.Var:
		return e.Name != ""
	case *ir.Memory:
		return e.Cell != nil || varies(e.Address)
	case *ir.Offset:
		return varies(e.Base)
	case *ir.Convert:
		return e.To.Bits >= e.X.Type().Bits && varies(e.X)
	case *ir.Binary:
		_, byConstant := e.Y.(*ir.Const)
		return byConstant && (e.Op == ir.Add || e.Op == ir.Sub || e.Op == ir.Xor) && varies(e.X)
	}
	return false
}

// staticAssertion refuses a program that gcc would not compile. A condition that
// cannot be worked out is left to the compiler: it does nothing in a run.
func (l *lowerer) staticAssertion(n *cc.StaticAssertDeclaration) {
	if c, known := l.constant(n.ConstantExpression); known && c.IsZero() {
		panic(l.invalid(n, "the static assertion `%s` fails", sourceOf(n.ConstantExpression)))
	}
}

// inferredType returns the type of a variable that is declared with `__auto_type`.
func (l *lowerer) inferredType(init *cc.Initializer) *cType {
	if init.Case != cc.InitializerExpr {
		panic(l.invalid(init, "`__auto_type` needs an initialiser without braces"))
	}
	t := l.decayed(l.typeOf(init.AssignmentExpression))
	if t.isVariablyModified() {
		panic(l.unsupported(init, "`__auto_type` for an array of variable length"))
	}
	return t
}
