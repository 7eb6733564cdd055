package lower

import (
	"fmt"
	"slices"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/frontend/internal/c/syntax"
	"github.com/invar/invar/internal/syntax/csource"
)

// A specifiedCall is one of a function that has a contract and no body.
type specifiedCall struct {
	*lowerer
	site    callSite
	name    string
	at      csource.Origin
	returns csource.Site
	args    []value
	result  *cType
	results []*ir.Var
	// unmet is where a call goes that the contract says nothing of.
	unmet *ir.Block
	// exact says that the code allows no more than the contract does.
	exact bool
}

// callByContract lowers site if the contract of its callee is all that is known of that.
// A call that breaks the precondition may do whatever an unknown function can.
func (l *lowerer) callByContract(site callSite) (value, bool) {
	f, holder := site.callee, l.loneContract(site.callee)
	if holder == nil {
		return noValue, false
	}
	if _, isKnown := signatureOf(f.name); isKnown || isReserved(f.name) || slices.Contains(stoppingNames, f.name) || slices.Contains(absoluteNames, f.name) {
		l.checkPreconditions(site, nil) // the library's own meaning stands
		return noValue, false
	}
	c := &specifiedCall{lowerer: l, site: site, name: f.name, at: l.originOf(site), returns: l.siteOf(site.Token2), result: f.typ.elem, unmet: new(ir.Block), exact: true}
	c.results = l.results(site, c.result, len(l.live))
	live, done := len(l.live), new(ir.Block)
	for _, arg := range l.arguments(site) {
		c.args = append(c.args, l.keepValue(arg))
	}
	l.checkPreconditions(site, c.args)
	withArguments := len(l.live)
	l.withParameters(holder, c.args, func() { c.follow(holder) })
	l.jump(done)
	l.release(withArguments)
	if jumpsTo(l.fn.Blocks, c.unmet) {
		l.start(c.unmet)
		c.doAnything()
		l.jump(done)
	}
	l.release(live)
	if l.start(done); f.noReturn {
		l.leave(&ir.Stop{})
	}
	if c.result.kind == numberKind {
		l.noteStub(f, csource.Chooses)
	}
	return valueIn(c.result, c.results), true
}

// follow does what the contract in holder says.
func (c *specifiedCall) follow(holder *function) {
	for _, a := range c.allClauses(holder) {
		// What it ensures could contradict what was wrongly left unchanged.
		effect := map[string]func(){"assigns": func() { c.change(a.operands) }, "frees": func() { c.freeable(a.operands) }}[a.keyword]
		if effect != nil && (a.predicate == nil || !c.lowers(effect)) {
			c.assuming(fmt.Sprintf("`%s` is taken for an unknown function, since invar cannot read %s", c.name, a))
			c.doAnything()
			return
		}
	}
	assigns := c.clausesOf(holder, "assigns")
	c.exact = len(c.clausesOf(holder, syntax.NarrowerAssigns)) == 0
	for _, r := range c.clausesOf(holder, "requires") {
		if !c.goOnIf(r, c.unmet) {
			c.assuming(fmt.Sprintf("each call of `%s` meets what invar cannot read: %s", c.name, r))
		}
	}
	c.rememberOlds(holder, syntax.OldClause)
	var freeable []ir.Expr
	for _, f := range c.clausesOf(holder, "frees") {
		freeable = append(freeable, c.freeable(f.operands)...)
	}
	if len(assigns) == 0 {
		c.doAnything()
	} else {
		var operands []cc.ExpressionNode
		for _, a := range assigns {
			c.assuming(fmt.Sprintf("`%s` %s", c.name, a))
			operands = append(operands, a.operands...)
		}
		c.change(operands)
		c.chooseResult()
	}
	c.nameResult(valueIn(c.result, c.results))
	for _, e := range c.clausesOf(holder, "ensures") {
		if e.predicate != nil && (len(assigns) > 0 || !c.mentionsPrivate(e)) && c.lowers(func() { c.assumePredicate(e.predicate) }) {
			c.assuming(fmt.Sprintf("`%s` %s", c.name, e))
			c.assumePredicate(e.predicate)
		} else {
			c.exact = false
			c.assuming(fmt.Sprintf("`%s` may return without all that it ensures, since invar cannot read %s", c.name, e.text))
		}
	}
	for _, p := range freeable {
		kept := new(ir.Block)
		c.unless(c.input(boolType, c.name), kept)
		c.emit(&ir.Free{Address: p, At: c.at})
		c.fallInto(kept)
	}
	if !c.exact || freeable != nil {
		c.barRealRuns(nil)
	}
}

// freeable returns the pointers that a frees clause lists.
func (c *specifiedCall) freeable(operands []cc.ExpressionNode) (pointers []ir.Expr) {
	for pair := range slices.Chunk(operands, 2) {
		c.annotate(c.unmet, func() {
			x := c.value(pair[0])
			if x.typ.kind != pointerKind || sourceOf(pair[1]) != `""` {
				panic(c.unsupported(pair[0], "freeing `%s`", sourceOf(pair[0])))
			}
			pointers = append(pointers, c.keep(x.expr()))
		})
	}
	return pointers
}

// mentionsPrivate reports whether e speaks of a static variable of the file. An unknown
// function leaves that alone, so to assume that it has changed would drop every run.
func (c *specifiedCall) mentionsPrivate(e clause) bool {
	var private []string
	for name, s := range c.fileScope.symbols {
		if v, ok := s.(*variable); ok && v.internal {
			private = append(private, name)
		}
	}
	return mentions(e.predicate, private)
}

// goOnIf goes to otherwise unless the clause holds, and reports whether it can be read.
func (c *specifiedCall) goOnIf(condition clause, otherwise *ir.Block) bool {
	test := func(otherwise *ir.Block) {
		holds := new(ir.Block)
		c.annotate(otherwise, func() { c.branch(condition.predicate, holds, otherwise) })
		c.start(holds)
	}
	if condition.predicate == nil || !c.lowers(func() { test(new(ir.Block)) }) {
		c.exact = false
		return false
	}
	test(otherwise)
	return true
}

// change gives arbitrary values to what an assigns clause lists, as pairs of an lvalue and
// a count. All of them are located before any is changed.
func (c *specifiedCall) change(operands []cc.ExpressionNode) {
	var changes []func()
	for pair := range slices.Chunk(operands, 2) {
		n, count := pair[0], ir.Expr(nil)
		var p place
		c.annotate(c.unmet, func() {
			if p = c.designate(n); sourceOf(pair[1]) != `""` {
				count = c.keep(c.integerValue(pair[1]))
			}
		})
		if p.address == nil {
			panic(c.invalid(n, "`%s` cannot be assigned to", sourceOf(n)))
		}
		if count == nil && p.typ.kind == numberKind {
			if p.variable == nil {
				p.address = c.pinned(p.address)
			}
			changes = append(changes, func() { c.store(n, p, scalar(c.input(p.typ, sourceOf(unwrap(n))))) })
			continue
		}
		c.require(n, p.typ)
		if slices.ContainsFunc(c.cellsOf(p.typ), func(cell ir.Var) bool { return cell.Of.Kind == ir.Pointer || cell.Union }) {
			c.letEscape()
		}
		to, size := c.keep(c.addressOf(n, p).expr()), c.sizeOf(p.typ)
		if count != nil {
			size = arithmetic(ir.Mul, ir.Integer, count, size)
		}
		changes = append(changes, func() {
			done := new(ir.Block)
			c.unless(compare(ir.Gt, ir.Integer, size, integer(0)), done)
			if c.checks(Memory) {
				c.checkValid(c.site, fmt.Sprintf("`%s` makes a valid write from %s on", c.name, sourceOf(unwrap(n))), &ir.Valid{Access: ir.Write, Address: withoutLengths(to), Size: size})
			}
			c.emit(&ir.Set{To: to, Size: size, At: c.at})
			c.fallInto(done)
		})
	}
	for _, change := range changes {
		change()
	}
}

func (c *specifiedCall) input(t *cType, from string) *ir.Var {
	v := c.temporaries(t)[0]
	c.emit(&ir.Input{Var: v, From: from, At: c.at})
	return v
}

func (c *specifiedCall) chooseResult() {
	switch c.result.kind {
	case voidKind:
	case numberKind:
		c.emit(&ir.Input{Var: c.results[0], From: c.name, At: c.at, Return: c.returns})
	default:
		c.letEscape()
		c.barRealRuns(c.results)
	}
}

// letEscape is for a call that makes pointers. They may lead to whatever it can get at.
func (c *specifiedCall) letEscape() {
	c.open = true
	for _, arg := range c.args {
		for _, part := range arg.parts {
			if part.Type().Kind == ir.Pointer {
				c.keep(convert(part, c.sizeType()))
			}
		}
	}
}

// barRealRuns adds a call that changes only results, and that the interpreter cannot make.
func (c *specifiedCall) barRealRuns(results []*ir.Var) {
	call := c.external(results)
	call.Library, c.checked[call] = true, true
	c.emit(call)
}

func (c *specifiedCall) doAnything() {
	c.open = true
	c.emit(c.external(c.results))
}

func (c *specifiedCall) external(results []*ir.Var) *ir.External {
	call := &ir.External{Name: c.name, Results: results, At: c.at}
	for _, arg := range c.args {
		call.Args = append(call.Args, arg.parts...)
	}
	return call
}
