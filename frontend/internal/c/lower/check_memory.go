package lower

import (
	"maps"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/internal/syntax/csource"
	"github.com/invar/invar/system"
)

// checkAccess asserts that p, a part of n, may be read or written. It reports whether
// that takes an assertion: a variable that is reached by name needs none, unless an
// index that the bounds check does not cover may lead out of it. In an annotation an
// invalid read is a term without a value.
func (l *lowerer) checkAccess(n cc.Node, p place, access ir.Access) bool {
	if l.Checks&Memory == 0 || p.variable != nil && (!p.subscripted || l.checks(Bounds) || l.annotating != nil) {
		return false
	}
	if p.source != nil {
		n = p.source
	}
	size, text := l.sizeOf(p.typ), " is a valid read"
	if p.typ.isScalar() { // it may be a bit-field
		size = l.size(int64(p.bit+p.typ.scalar.Bits+7) / 8)
	}
	if access == ir.Write {
		text = " is a valid write"
	}
	valid := &ir.Valid{Access: access, Address: withoutLengths(p.address), Size: size}
	if l.annotating != nil {
		l.unless(valid, l.annotating)
		return false
	}
	l.checkValid(n, sourceOf(n)+text, valid)
	return true
}

// withoutLengths returns address without the promise that its subscripts are in bounds.
func withoutLengths(address ir.Expr) ir.Expr {
	if o, ok := address.(*ir.Offset); ok {
		return &ir.Offset{Base: withoutLengths(o.Base), Index: o.Index, Stride: o.Stride}
	}
	return address
}

// checkArgument asserts that the library may use the ith argument of site as v says.
func (l *lowerer) checkArgument(site callSite, i int, v *ir.Valid) {
	if _, isLiteral := v.Address.(*ir.String); !l.checks(Memory) || isLiteral && v.Access == ir.Scan {
		return
	}
	text := map[ir.Access]string{
		ir.Read:    " makes a valid read of " + sourceOf(site.args[i]),
		ir.Scan:    " reads a valid string at " + sourceOf(site.args[i]),
		ir.Write:   " makes a valid write to " + sourceOf(site.args[i]),
		ir.Release: " is valid",
	}[v.Access]
	l.checkValid(site, sourceOf(site.PostfixExpression)+text, v)
}

func (l *lowerer) checkValid(n cc.Node, text string, v *ir.Valid) {
	if l.hasLeftScope() {
		l.fallInto(new(ir.Block))
	}
	formula := csource.ValidDeref
	if v.Access == ir.Release {
		formula = csource.ValidFree
	}
	l.checkFor(formula, l.memoryAssertion(n, text), func(broken *ir.Block) { l.unless(v, broken) })
}

// hasLeftScope reports whether some object may have gone out of scope within the
// block in hand. In the graph, it lives on until the next edge.
func (b *builder) hasLeftScope() bool {
	left := b.block.Scope[ir.SharedPrefix(b.block.Scope, b.live):]
	return slices.ContainsFunc(left, func(v *ir.Var) bool { return v.Object != nil }) ||
		slices.ContainsFunc(b.block.Instrs, func(i ir.Instr) bool { _, ok := i.(*ir.Declare); return ok })
}

func (l *lowerer) memoryAssertion(n cc.Node, text string) *system.Assertion {
	return l.checkAt(n, Memory, text, ir.ValidAccesses)
}

// noteUncheckedCalls keeps it an assumption that accesses are valid, if a function
// without a body gets a pointer that no assertion covers.
func (l *lowerer) noteUncheckedCalls() {
	if !l.checks(Memory) {
		return
	}
	isPointer := func(e ir.Expr) bool { return e.Type().Kind == ir.Pointer }
	names := map[string]bool{}
	for _, f := range l.program.Functions {
		for _, b := range f.Blocks {
			for _, instr := range b.Instrs {
				if call, ok := instr.(*ir.External); ok && !l.checked[call] && (call.Name == unknownCallee || slices.ContainsFunc(call.Args, isPointer)) {
					names["`"+call.Name+"`"] = true
				}
			}
		}
	}
	if len(names) == 0 {
		return
	}
	l.assuming(ir.ValidAccesses)
	l.assuming("the pointers given to " + strings.Join(slices.Sorted(maps.Keys(names)), ", ") + " are valid (--checks memory does not check them all)")
	for _, a := range l.program.Assertions {
		if a.Discharges == ir.ValidAccesses {
			a.Discharges = ""
		}
	}
}
