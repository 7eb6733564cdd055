package lower

import (
	"fmt"
	"slices"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/frontend/internal/c/syntax"
)

const (
	ownObjects  = "each pointer that is required to be valid or separated has an object of its own, of the size given"
	constIsKept = "no cast serves to write to what is only required to be readable"
)

// A precondition is what the entry function requires, sorted by when it can be tested.
type precondition struct {
	pointers      []string // the parameters that are
	before, after []cc.ExpressionNode
	// lasts has the last indices that are given for each pointer.
	lasts map[string][]cc.ExpressionNode
	// placed has the pointers of whose address it speaks, as in p == q. An object of their
	// own could contradict that, and so prove anything.
	placed map[string]bool
}

// assumeContract keeps the runs in which call, the first of the entry function, meets what
// that requires. A pointer that is said to be valid or separated gets an object of its own.
func (l *lowerer) assumeContract(entry *function, call *ir.Call) {
	clauses := slices.DeleteFunc(append(l.allClauses(entry), l.laterClauses(entry)...), func(c clause) bool { return c.keyword != "requires" })
	if len(clauses) == 0 {
		return
	}
	l.openScope()
	defer l.closeScope()
	pre, parameters := precondition{lasts: map[string][]cc.ExpressionNode{}, placed: map[string]bool{}}, l.bindArguments(entry, call)
	for _, v := range parameters {
		if name := v.name.SrcStr(); v.typ.kind == pointerKind {
			pre.pointers = append(pre.pointers, name)
			pre.placed[name] = slices.ContainsFunc(clauses, func(c clause) bool { return l.places(c, v) })
		}
	}
	for _, c := range clauses {
		parts := conjuncts(c.predicate)
		isRead := len(parts) > 0
		for _, part := range parts {
			isRead = l.addRequirement(&pre, part) && isRead
		}
		if isRead {
			l.assuming(fmt.Sprintf("`%s` requires %s", entry.name, c.text))
		} else {
			l.assuming(fmt.Sprintf("`%s` may be called without all that it requires, since invar cannot read %s", entry.name, c.text))
		}
	}
	for _, n := range pre.before {
		l.assumePredicate(n)
	}
	for _, v := range parameters {
		if lasts := pre.lasts[v.name.SrcStr()]; lasts != nil {
			l.giveObject(v, lasts)
		}
	}
	for _, n := range pre.after {
		l.assumePredicate(n)
	}
}

// bindArguments moves the arguments of call into variables that are named as the parameters.
func (l *lowerer) bindArguments(f *function, call *ir.Call) (parameters []*variable) {
	next := 0
	for _, p := range f.typ.params {
		v := &variable{name: p.name, typ: p.typ}
		l.allocate(v)
		l.emit(&ir.Declare{Object: v.object, At: l.at})
		for _, cell := range v.object.Cells {
			l.assign(cell, call.Args[next])
			call.Args[next] = cell
			next++
		}
		if p.name.SrcStr() != "" {
			l.bind(p.name, v)
			parameters = append(parameters, v)
		}
	}
	return parameters
}

// places reports whether c uses the pointer v other than to read through it, or to say that
// it differs from another.
func (l *lowerer) places(c clause, v *variable) bool {
	return slices.ContainsFunc(conjuncts(c.predicate), func(n cc.ExpressionNode) bool {
		if e, ok := unwrap(n).(*cc.EqualityExpression); ok && e.Token.SrcStr() == "!=" || identifierIn(n) != "" {
			return false
		}
		var code *ir.Function
		return try(func() { code = l.rehearse(func() { l.assumePredicate(n) }) }) == nil && slices.ContainsFunc(code.Blocks, func(b *ir.Block) bool {
			return slices.ContainsFunc(b.Steps(), func(step ir.Step) bool { return step != nil && usesAddress(v.object.Cells[0], ir.Used(step)) })
		})
	})
}

// usesAddress reports whether the pointer p occurs in exprs outside of all accesses.
func usesAddress(p *ir.Var, exprs []ir.Expr) bool {
	return slices.ContainsFunc(exprs, func(e ir.Expr) bool {
		switch e.(type) {
		case *ir.Memory, *ir.Valid:
			return false
		}
		return e == p || usesAddress(p, ir.Operands(e))
	})
}

// addRequirement adds n to pre, and reports whether it can be read.
func (l *lowerer) addRequirement(pre *precondition, n cc.ExpressionNode) bool {
	name, args := generatedCall(n)
	if name != syntax.ValidCall && name != syntax.ValidReadCall && name != syntax.SeparatedCall {
		switch {
		case !l.lowers(func() { l.assumePredicate(n) }):
			return false
		case mentions(n, pre.pointers):
			pre.after = append(pre.after, n)
		default:
			pre.before = append(pre.before, n)
		}
		return true
	}
	var named []string
	for set := range slices.Chunk(args, 2) {
		pointer := identifierIn(set[0])
		if len(set) < 2 || !slices.Contains(pre.pointers, pointer) || pre.placed[pointer] || slices.Contains(named, pointer) || mentions(set[1], pre.pointers) {
			return false
		}
		// An object can be written to, so only its type can keep a readable one from that.
		v := l.lookup(pointer).(*variable)
		if name == syntax.ValidReadCall && l.checks(Memory) && !v.typ.elem.isConst || !l.lowers(func() { l.giveObject(v, set[1:]) }) {
			return false
		}
		named = append(named, pointer)
	}
	// Objects would prove accesses valid that were only said to be separate. Those that
	// the pointers get for being valid are separate anyway.
	if name == syntax.SeparatedCall && l.checks(Memory) {
		return true
	}
	for i, pointer := range named {
		pre.lasts[pointer] = append(pre.lasts[pointer], args[2*i+1])
	}
	if l.assuming(ownObjects); name == syntax.ValidReadCall && l.checks(Memory) {
		l.assuming(constIsKept)
	}
	return true
}

// assumePredicate drops the runs in which n, which is ACSL, is false.
func (l *lowerer) assumePredicate(n cc.ExpressionNode) {
	holds, broken := new(ir.Block), new(ir.Block)
	l.whereDefined(func() {
		l.branch(n, holds, broken)
		l.exclude(broken, holds)
	})
}

// whereDefined runs f on ACSL that is assumed. A term without a value, such as an element
// outside its array, may be anything to ACSL. So a run that meets one goes on without the
// rest of f, and is no counterexample.
func (l *lowerer) whereDefined(f func()) {
	undefined, first := new(ir.Block), len(l.fn.Blocks)-1
	if l.annotate(undefined, f); jumpsTo(l.fn.Blocks[first:], undefined) {
		done := new(ir.Block)
		l.jump(done)
		l.start(undefined)
		l.emit(&ir.External{Name: "an annotation", Library: true, At: l.at})
		l.fallInto(done)
	}
}

func jumpsTo(blocks []*ir.Block, target *ir.Block) bool {
	return slices.ContainsFunc(blocks, func(b *ir.Block) bool { return b.End != nil && slices.Contains(b.End.Successors(), target) })
}

// giveObject makes the pointer v lead to a new array that has each of the given indices.
func (l *lowerer) giveObject(v *variable, lasts []cc.ExpressionNode) {
	defer l.release(len(l.live))
	c := &invocation{lowerer: l, origin: l.at}
	length := c.temporary(ir.Integer)
	l.assign(length, integer(0))
	object := ir.Allocate{Size: arithmetic(ir.Mul, ir.Integer, length, l.stride(v.name, v.typ)), OnStack: true, Name: v.name.SrcStr()}
	if last := sourceOf(unwrap(lasts[0])); !slices.ContainsFunc(lasts, func(n cc.ExpressionNode) bool { return sourceOf(unwrap(n)) != last }) {
		object.Last = last
	}
	l.whereDefined(func() {
		for _, n := range lasts {
			count, enough := arithmetic(ir.Add, ir.Integer, l.integerValue(n), integer(1)), new(ir.Block)
			l.unless(compare(ir.Gt, ir.Integer, count, length), enough)
			l.assign(length, count)
			l.fallInto(enough)
		}
		l.assign(v.object.Cells[0], c.newObject(object))
	})
}
