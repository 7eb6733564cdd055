package lower

import (
	"slices"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/assume"
	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/frontend/internal/c/syntax"
	"github.com/invar/invar/internal/syntax/csource"
	"github.com/invar/invar/internal/syntax/source"
)

// A builder makes the graph of one function, in source order.
type builder struct {
	fn    *ir.Function
	block *ir.Block      // where instructions go
	at    csource.Origin // of the statement or condition in hand
	full  cc.Node        // the full expression in hand, or else the statement
	live  []*ir.Var      // the variables of all open scopes, and the temporaries in use
	// shared is how much of live's memory also serves as the scope of a block.
	shared int
	// literals has the types of the function's compound literals.
	literals map[*ir.Object]*cType

	steps []ir.Step // all that was emitted
	calls int       // how many of them call a function or end the run

	result  *cType
	further *ir.Var // points to the arguments that `...` stands for
	targets targets
	labels  map[string]*label

	computedGotos []computedGoto
	// folding says that the compiler needs the value of the expression in hand at once.
	folding bool
	// annotating says that the expression in hand is ACSL's, not C's. It is the
	// block that fails the annotation.
	annotating *ir.Block
	// arbitrary has those of its quantifiers that one arbitrary index stands for.
	arbitrary   map[*cc.PostfixExpression]bool
	loopClauses []clause // of the loop that comes next
	// pending are the assumptions at the entry that wait for a declaration.
	pending []assume.Assumption

	// expansions are the uses so far of the program's own assert macro.
	expansions map[*syntax.OwnAssertion]*expansion
	expanding  *expansion // in hand, or nil
}

// start makes next the next block of the function, and the one in hand. The
// block that was in hand must get its terminator, now or later.
func (b *builder) start(next *ir.Block) {
	next.Index, next.At, next.Scope = len(b.fn.Blocks), b.at, slices.Clip(b.live)
	b.fn.Blocks = append(b.fn.Blocks, next)
	b.block, b.shared = next, len(b.live)
}

// end gives the block in hand its terminator.
func (b *builder) end(t ir.Terminator) {
	b.block.End = t
	b.record(t)
}

func (b *builder) emit(i ir.Instr) {
	b.block.Instrs = append(b.block.Instrs, i)
	b.record(i)
}

func (b *builder) record(step ir.Step) {
	b.steps = append(b.steps, step)
	switch step.(type) {
	case *ir.Call, *ir.External, *ir.Stop, *ir.Allocate, *ir.Free, *ir.Copy, *ir.Set:
		b.calls++
	}
}

// jump ends the block in hand with a jump to target.
func (b *builder) jump(target *ir.Block) { b.end(&ir.Goto{Target: target}) }

// fallInto continues in next.
func (b *builder) fallInto(next *ir.Block) {
	b.jump(next)
	b.start(next)
}

// leave ends the block in hand with t. What follows is unreachable, up to the
// next label.
func (b *builder) leave(t ir.Terminator) {
	b.end(t)
	b.start(new(ir.Block))
}

// deadEnd adds the block last, which does nothing but t, and continues in next.
func (b *builder) deadEnd(last *ir.Block, t ir.Terminator, next *ir.Block) {
	b.start(last)
	b.end(t)
	b.start(next)
}

// assign sets v to e, converted to its type.
func (b *builder) assign(v *ir.Var, e ir.Expr) {
	b.emit(&ir.Assign{Var: v, Value: convert(e, v.Of), At: b.at})
}

// temporaries returns variables for a value of type t. They live until they are
// released.
func (l *lowerer) temporaries(t *cType) []*ir.Var {
	var vars []*ir.Var
	for _, cell := range l.cellsOf(t) {
		vars = append(vars, &ir.Var{Of: cell.Of, Dims: cell.Dims, Union: cell.Union})
	}
	l.live = append(l.live, vars...)
	return vars
}

// release ends the life of all variables but the first n. Deferred with
// len(b.live), it frees the temporaries of the function that defers it.
func (b *builder) release(n int) {
	var lasting []*ir.Var
	for _, v := range b.live[n:] {
		if b.outlastsExpression(v) {
			lasting = append(lasting, v)
		}
	}
	b.endLives(n)
	b.live = append(b.live, lasting...)
}

// endLives is release for the end of a block, where compound literals die too.
func (b *builder) endLives(n int) {
	if b.live = b.live[:n]; n < b.shared {
		b.live = slices.Clip(b.live) // so that the next variable overwrites no scope
	}
}

// keep returns the value that e has now, in a form that nothing can change.
func (b *builder) keep(e ir.Expr) ir.Expr {
	switch e.(type) {
	case *ir.Const, *ir.Address, *ir.String, *ir.Code:
		return e
	}
	v := &ir.Var{Of: e.Type()}
	b.live = append(b.live, v)
	b.assign(v, e)
	return v
}

// keepValue is keep for a value of any type.
func (l *lowerer) keepValue(x value) value {
	if x.typ.isScalar() {
		return value{x.typ, []ir.Expr{l.keep(x.expr())}}
	}
	vars := l.temporaries(x.typ)
	l.assignAll(vars, x)
	return valueIn(x.typ, vars)
}

func (b *builder) assignAll(vars []*ir.Var, x value) {
	for i, v := range vars {
		b.assign(v, x.parts[i])
	}
}

// within runs f with b as the builder in hand, in the given scope.
func (l *lowerer) within(b *builder, s *scope, f func()) {
	defer func(b *builder, s *scope) { l.builder, l.scope, l.unit = b, s, s.unit }(l.builder, l.scope)
	l.builder, l.scope, l.unit = b, s, s.unit
	f()
}

// rehearse runs f, and returns its code instead of adding it to the program.
func (l *lowerer) rehearse(f func()) *ir.Function {
	if l.ctx.Err() != nil { // rehearsals within rehearsals can take any time
		panic(bailout{&source.Error{File: l.file.Name, Cause: "interrupted"}})
	}
	b := &builder{fn: &ir.Function{Name: l.fn.Name, Results: l.fn.Results}, result: l.result, further: l.further, targets: l.targets, annotating: l.annotating, folding: l.folding}
	b.targets.cases = nil
	b.start(new(ir.Block))
	l.within(b, l.scope, f)
	return b.fn
}

// unsequenced lowers count operands that C may evaluate in any order. Each
// returns the expressions that it leaves to be evaluated.
func (l *lowerer) unsequenced(at cc.Node, count int, operand func(i int) []ir.Expr) {
	calls, operands := l.calls, make([]ir.Operand, count)
	for i := range operands {
		first := len(l.steps)
		operands[i].Values = operand(i)
		operands[i].Steps = l.steps[first:]
	}
	if count > 1 && l.calls > calls {
		l.fn.Unsequenced = append(l.fn.Unsequenced, ir.Unsequenced{At: l.originOf(at), Operands: operands})
	}
}
