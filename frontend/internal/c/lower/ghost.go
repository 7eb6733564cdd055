package lower

import (
	"slices"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/ir"
)

// A ghost is a value that only annotations can name, such as \result or \old(x).
type ghost struct {
	value
	// defined, unless it is nil, tells whether the term had a value when it was evaluated.
	defined *ir.Var
}

// recall returns the value of g. Nothing can be proved of one that it does not have.
func (l *lowerer) recall(g ghost) value {
	if g.defined != nil {
		l.unless(g.defined, l.annotating)
	}
	return g.value
}

// annotate runs f on ACSL. A term without a value leads to undefined.
func (l *lowerer) annotate(undefined *ir.Block, f func()) {
	defer func(b *builder) { b.annotating = nil }(l.builder)
	l.annotating, l.arbitrary = undefined, nil
	f()
}

// lowers reports whether the code of f can be made, without making it.
func (l *lowerer) lowers(f func()) bool { return try(func() { l.rehearse(f) }) == nil }

// remember keeps the present value of the term n, and reports whether it can. That is
// code of the program, so it must not end a run, as an invalid access would.
func (l *lowerer) remember(n cc.ExpressionNode, name string) (ghost, bool) {
	var x value
	var p place
	var code *ir.Function
	// To ACSL an array is all its elements, and not a pointer to them.
	evaluate := func() { p = l.designate(n); x = l.read(n, p) }
	if n == nil || try(func() { code = l.rehearse(func() { l.annotate(new(ir.Block), evaluate) }) }) != nil ||
		!p.typ.isScalar() || slices.ContainsFunc(code.Blocks, followsPointer) {
		return ghost{}, false
	}
	v := &ir.Var{Of: x.expr().Type(), Name: name}
	g, done := ghost{value: valueIn(x.typ, []*ir.Var{v})}, new(ir.Block)
	l.live = append(l.live, v)
	if len(code.Blocks) > 1 || len(dereferences(x.expr())) > 0 {
		g.defined = &ir.Var{Of: ir.Int, Name: "defined(" + name + ")"}
		l.live = append(l.live, g.defined)
		l.assign(v, integer(0))
		l.assign(g.defined, integer(0))
	}
	live := len(l.live)
	l.annotate(done, evaluate)
	for _, m := range dereferences(x.expr()) {
		l.unless(&ir.Valid{Access: ir.Read, Address: m.Address, Size: integer(int64(m.Of.Bits+7) / 8)}, done)
	}
	if l.assign(v, x.expr()); g.defined != nil {
		l.assign(g.defined, integer(1))
	}
	l.release(live)
	l.fallInto(done)
	return g, true
}

// dereferences returns the reads through pointers in exprs, each after those that it needs.
func dereferences(exprs ...ir.Expr) (found []*ir.Memory) {
	for _, e := range exprs {
		found = append(found, dereferences(ir.Operands(e)...)...)
		if m, ok := e.(*ir.Memory); ok && m.Cell == nil {
			found = append(found, m)
		}
	}
	return found
}

func followsPointer(b *ir.Block) bool {
	return slices.ContainsFunc(b.Steps(), func(step ir.Step) bool { return step != nil && len(dereferences(ir.Used(step)...)) > 0 })
}

// rememberOlds names the values at the entry of f that its clauses with the keyword give.
// One that cannot be kept gets no name, so that what speaks of it cannot be read.
func (l *lowerer) rememberOlds(f *function, keyword string) {
	for _, c := range l.clausesOf(f, keyword) {
		if c.predicate == nil {
			continue
		}
		if g, ok := l.remember(c.predicate, "old("+sourceOf(unwrap(c.predicate))+")"); ok {
			l.scope.symbols[c.text] = g
		}
	}
}

// withParameters runs do in the scope of the contract of f, with args for the parameters.
func (l *lowerer) withParameters(f *function, args []value, do func()) {
	s := &scope{unit: f.unit, outer: f.unit.fileScope, symbols: map[string]symbol{}, base: len(l.live)}
	for i, p := range f.typ.params {
		if i < len(args) && args[i].typ != nil {
			s.symbols[p.name.SrcStr()] = ghost{value: args[i]}
		} else {
			s.symbols[p.name.SrcStr()] = enumerator{} // it hides a global, and cannot be read
		}
	}
	l.within(l.builder, s, do)
}
