package lower

import (
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/frontend/internal/c/syntax"
	"github.com/invar/invar/internal/syntax/csource"
	"github.com/invar/invar/system"
)

// assertion returns a new assertion that stands at n.
func (l *lowerer) assertion(n cc.Node, text string) *system.Assertion {
	at := l.originOf(n)
	return &system.Assertion{Line: at.Line, Position: at.Position, Text: text}
}

// failureNames are the functions whose call is a failure.
var failureNames = []string{"reach_error", "__VERIFIER_error", "__builtin_unreachable", "__assert_fail", "__assert_perror_fail", "__assert_rtn", "__assert_func"}

// isJudgedByName reports whether a call of the function name may be an assertion, whatever its body.
func (l *lowerer) isJudgedByName(name string) bool {
	return l.Property.Has(csource.NeverCalls(name)) || slices.Contains(failureNames, name) || slices.Contains(syntax.AssertionNames, name) ||
		name == "__assert" || name == "_assert"
}

// verificationCall lowers site if it is an assertion or an assumption, in any
// spelling, and reports whether it is.
func (l *lowerer) verificationCall(site callSite) bool {
	f := site.callee
	if l.Property.Has(csource.NeverCalls(f.name)) || slices.Contains(failureNames, f.name) {
		return l.errorCall(site)
	}
	if slices.Contains(assumptionNames, f.name) {
		return l.conditionCall(site, csource.Assumes)
	}
	switch f.name {
	case "__invar_acsl_assert":
		l.requireArguments(site, 2)
		l.annotation(site, site.args[0], l.textIn(site.args[1]))
	case syntax.ClauseCall:
		l.noteClause(site.PostfixExpression)
	case "__invar_acsl_unread":
		l.requireArguments(site, 1)
		l.annotation(site, nil, l.textIn(site.args[0]))
	case "__assert", "_assert": // the C libraries' take a message and a position
		if len(site.args) == 1 {
			return l.conditionCall(site, csource.Asserts)
		}
		return l.errorCall(site)
	case "static_assert": // without <assert.h> it is no keyword, and older benchmarks mean assert
		return len(site.args) == 1 && l.conditionCall(site, csource.Asserts)
	default:
		return slices.Contains(syntax.AssertionNames, f.name) && l.conditionCall(site, csource.Asserts)
	}
	return true
}

func (l *lowerer) requireArguments(site callSite, count int) {
	if len(site.args) != count {
		panic(l.invalid(site, "`%s` takes %s", site.callee.name, [...]string{
			1: "one argument", "two arguments", "three arguments", "four arguments", "five arguments", "six arguments",
		}[count]))
	}
}

// textIn returns the text of n if it is a string literal, and otherwise "".
func (l *lowerer) textIn(n cc.ExpressionNode) string {
	if p, ok := unwrap(n).(*cc.PrimaryExpression); ok && p.Case == cc.PrimaryExpressionString {
		if text, ok := unquote(p.Token.SrcStr(), `"`); ok {
			return strings.Join(strings.Fields(text), " ")
		}
	}
	return ""
}

// conditionCall lowers a call that does nothing if its argument holds, and
// otherwise fails or drops the run, as role says. If the program's own definition
// does more than that, it leaves the call alone and returns false.
func (l *lowerer) conditionCall(site callSite, role csource.Role) bool {
	f := site.callee
	if f.def != nil {
		if l.lowerBody(f); f.stage != lowered || len(f.typ.params) != 1 || len(f.code.Params) != 1 || len(site.args) != 1 || f.typ.elem.kind != voidKind {
			return false
		}
		good, bad := l.fateOf(query{f.code, f.code.Params[0], true}), l.fateOf(query{f.code, f.code.Params[0], false})
		if good.acts || !good.returns || bad.acts || bad.returns {
			return false
		}
		if bad.fails {
			role = csource.Asserts
		} else if !l.checksOwnAssertions() {
			role = csource.Assumes
		}
	}
	if f.name == "__CPROVER_assert" && len(site.args) == 2 {
		l.discard(site.args[1])
	} else {
		l.requireArguments(site, 1)
	}
	var param *cType
	if len(f.typ.params) > 0 {
		param = f.typ.params[0].typ
	}
	l.notePrimitive(f, role)
	holds, broken := new(ir.Block), new(ir.Block)
	if l.hasPreconditions(f) && param != nil && param.isScalar() {
		live, x := len(l.live), l.keepValue(l.converted(site.args[0], l.value(site.args[0]), param))
		l.checkPreconditions(site, []value{x})
		l.test(x.expr(), holds, broken)
		l.release(live)
	} else {
		l.checkPreconditions(site, nil)
		l.branchAs(site.args[0], param, holds, broken)
	}
	if role == csource.Assumes {
		l.exclude(broken, holds)
		return true
	}
	a := l.assertion(site, l.file.Arguments(site.PostfixExpression))
	l.deadEnd(broken, l.failure(l.failureIn(f, site, a)), holds)
	return true
}

// errorCall lowers a call that is itself the failure, whatever its function does:
// SV-COMP's tasks have defined reach_error as empty. It returns false if the
// program's own definition has effects, so that the call is still to be made.
func (l *lowerer) errorCall(site callSite) bool {
	a, violates := l.assertion(site, ""), csource.NeverCalls(site.callee.name)
	if site.callee.def != nil && !l.asksAbout(violates) {
		return false // it is a function like any other
	}
	if len(site.args) > 0 && site.callee.name == "__assert_fail" {
		a.Text = l.textIn(site.args[0])
	}
	l.notePrimitive(site.callee, csource.Fails)
	fail := &ir.Fail{Assertion: a, Site: l.siteOf(site), Violates: violates}
	if site.callee.def != nil && l.fateOf(query{code: site.callee.code}).acts {
		l.aside(a, func(_, broken *ir.Block) { l.jump(broken) }).End = fail
		return false
	}
	for _, arg := range site.args {
		l.discard(arg)
	}
	l.checkPreconditions(site, nil)
	l.leave(l.failure(fail))
	return true
}

// annotation lowers an assertion of ACSL. If its condition is nil or cannot be
// lowered, it is unread.
func (l *lowerer) annotation(n cc.Node, cond cc.ExpressionNode, text string) {
	if l.checksOwnAssertions() {
		l.claim(l.assertion(n, text), cond)
	}
}

// claim is annotation for the assertion a.
func (l *lowerer) claim(a *system.Assertion, cond cc.ExpressionNode) {
	test := func(holds, broken *ir.Block) {
		l.annotating, l.arbitrary = broken, map[*cc.PostfixExpression]bool{}
		l.markUniversal(cond, true)
		l.branch(cond, holds, broken)
		l.annotating = nil
	}
	if cond == nil || try(func() { l.rehearse(func() { test(new(ir.Block), new(ir.Block)) }) }) != nil {
		l.unread(a)
	} else {
		l.aside(a, test)
	}
}

// unread lists a as an assertion that cannot be judged where a run gets to it, and
// returns the block that fails it.
func (l *lowerer) unread(a *system.Assertion) *ir.Block {
	a.Unread = true
	return l.aside(a, func(_, broken *ir.Block) { l.jump(broken) })
}

// aside adds an assertion that the run goes on after, whether it holds or not.
// It returns the block that fails it.
func (l *lowerer) aside(a *system.Assertion, test func(holds, broken *ir.Block)) *ir.Block {
	aside := &ir.Aside{Test: new(ir.Block), Next: new(ir.Block)}
	holds, broken := new(ir.Block), new(ir.Block)
	l.end(aside)
	l.start(aside.Test)
	test(holds, broken)
	l.deadEnd(broken, l.failureHere(a, csource.AssertionsHold), holds)
	l.end(&ir.Resume{})
	l.start(aside.Next)
	return broken
}

// exclude drops the runs that get to never, and continues in next. They are no runs
// of the program, so an assertion that ends the run does not fail there.
func (l *lowerer) exclude(never, next *ir.Block) {
	l.impossible[never] = true
	l.deadEnd(never, &ir.Stop{}, next)
}

// forbidInAnnotation makes the annotation in hand unread, if there is one: n
// would have an effect, or does not mean in ACSL what it means in C.
func (l *lowerer) forbidInAnnotation(n cc.Node) {
	if l.annotating != nil {
		panic(l.unsupported(n, "`%s` in an annotation", sourceOf(n)))
	}
}
