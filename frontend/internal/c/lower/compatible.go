package lower

import (
	"slices"

	"github.com/invar/invar/frontend/internal/c/ir"
)

// compatible reports whether a and b are compatible types (C11 §6.2.7). Their
// qualifiers count. They may be of different translation units.
func compatible(a, b *cType) bool { return new(matching).types(a, b) }

// A matching compares two types. Records may refer to themselves, so a pair that
// it has met before counts as compatible: if it is not, the first meeting says so.
type matching struct{ met map[[2]*record]bool }

func (m *matching) types(a, b *cType) bool {
	if a.kind != b.kind || a.isConst != b.isConst || a.volatile != b.volatile || a.atomic != b.atomic {
		return false
	}
	switch a.kind {
	case numberKind:
		// An enum is compatible with the integer type that holds it, but with no other enum.
		distinct := a.enum != nil && b.enum != nil && a.enum != b.enum && a.enum.unit == b.enum.unit
		return a.scalar == b.scalar && a.rank == b.rank && !distinct
	case pointerKind:
		return m.types(a.elem, b.elem)
	case arrayKind:
		x, xKnown := smallConstant(a.length)
		y, yKnown := smallConstant(b.length)
		return (!xKnown || !yKnown || x == y) && m.types(a.elem, b.elem)
	case recordKind:
		return m.records(a.record, b.record)
	case functionKind:
		return m.types(a.elem.unqualified(), b.elem.unqualified()) && m.parameters(a, b)
	}
	return a.refusal == b.refusal
}

func (m *matching) records(a, b *record) bool {
	switch pair := [2]*record{a, b}; {
	case a == b || m.met[pair]:
		return true
	case a.unit == b.unit || a.tag != b.tag || a.union != b.union:
		return false
	case !a.defined || !b.defined:
		return true
	case m.met == nil:
		m.met = map[[2]*record]bool{pair: true}
	default:
		m.met[pair] = true
	}
	return a.size == b.size && slices.EqualFunc(a.fields, b.fields, func(f, g field) bool {
		return f.name == g.name && f.offset == g.offset && f.bit == g.bit && m.types(f.typ, g.typ)
	})
}

func (m *matching) parameters(a, b *cType) bool {
	if !a.prototyped {
		a, b = b, a
	}
	switch {
	case !a.prototyped:
		return true
	case !b.prototyped: // a call without a prototype promotes its arguments
		return !a.variadic && (len(b.params) > 0 || !slices.ContainsFunc(a.params, isPromoted))
	}
	return a.variadic == b.variadic && slices.EqualFunc(a.params, b.params, func(p, q parameter) bool {
		return m.types(p.typ.unqualified(), q.typ.unqualified())
	})
}

// isPromoted reports whether the default argument promotions change the type of p.
func isPromoted(p parameter) bool {
	t := p.typ.scalar
	return p.typ.kind == numberKind && (t.Bits < ir.Int.Bits || t == ir.Type{Kind: ir.Float, Bits: 32})
}
