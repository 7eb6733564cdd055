package lower

import (
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/ir"
)

// An attribute is one of GNU C's. `_Alignas` counts as `aligned`, and `_Noreturn`
// as `noreturn`.
type attribute struct {
	name     string            // without its underscores
	argument cc.ExpressionNode // the first; nil if it has none
	like     *cc.TypeName      // the operand of `_Alignas`, if that is a type
}

// attributes are those of one declaration. Their arguments are worked out when
// they are applied, in the scope in hand.
type attributes struct {
	l    *lowerer
	list []attribute
}

// harmless lists the attributes that change neither the values nor the layout of
// a type. Those of functions are here because a pointer to one may have them.
var harmless = strings.Fields(`unused maybe_unused used retain deprecated unavailable visibility nonstring may_alias
	designated_init common nocommon section tls_model externally_visible no_reorder warn_if_not_aligned gcc_struct
	uninitialized weak nonnull returns_nonnull noreturn nothrow leaf pure const malloc alloc_size alloc_align assume_aligned
	format format_arg sentinel access warn_unused_result warn_unused nodiscard cold hot noinline always_inline
	cdecl stdcall fastcall regparm ms_abi sysv_abi nocf_check`)

// attributesIn returns the attributes in lists.
func (l *lowerer) attributesIn(lists ...*cc.AttributeSpecifierList) attributes {
	return attributes{l: l}.with(lists...)
}

// with returns a and the attributes in lists.
func (a attributes) with(lists ...*cc.AttributeSpecifierList) attributes {
	for _, list := range lists {
		for ; list != nil; list = list.AttributeSpecifierList {
			for values := list.AttributeSpecifier.AttributeValueList; values != nil; values = values.AttributeValueList {
				if v := values.AttributeValue; v != nil {
					next := attribute{name: strings.Trim(v.Token.SrcStr(), "_")}
					if v.ArgumentExpressionList != nil {
						next.argument = v.ArgumentExpressionList.AssignmentExpression
					}
					a = a.and(next)
				}
			}
		}
	}
	return a
}

func (a attributes) and(next attribute) attributes {
	return attributes{a.l, append(slices.Clip(a.list), next)}
}

func (a attributes) has(name string) bool {
	return slices.ContainsFunc(a.list, func(b attribute) bool { return b.name == name })
}

// alignment returns the strictest alignment that a asks for, or 0.
func (a attributes) alignment() (align int64) {
	const biggest = 16 // that any type needs
	for _, b := range a.list {
		switch {
		case b.name != "aligned":
		case b.like != nil:
			t := a.l.typeName(b.like)
			a.l.require(b.like, t)
			align = max(align, a.l.alignOf(t))
		case b.argument == nil:
			align = max(align, biggest)
		default:
			c, known := a.l.constant(b.argument)
			n, small := c.Int64()
			if !known {
				return unknownAlignment
			}
			if !small || n < 0 || n&(n-1) != 0 || n > 1<<28 {
				panic(a.l.invalid(b.argument, "an alignment must be a power of two, up to 2^28"))
			}
			align = max(align, n)
		}
	}
	return align
}

// unknownAlignment stands for one that cannot be worked out, such as that of a
// refused type.
const unknownAlignment = -1

// onValues returns t with the values that a gives it, or a refused type. It
// leaves the attributes of layout to its caller.
func (a attributes) onValues(t *cType) *cType {
	for _, b := range a.list {
		switch {
		case b.name == "mode" && b.argument != nil:
			t = a.l.changedTo(t, a.l.inMode(t, strings.Trim(sourceOf(b.argument), "_")))
		case b.name == "transparent_union":
			u := *t
			u.transparent = true
			t = &u
		case b.name != "aligned" && b.name != "packed" && !slices.Contains(harmless, b.name):
			return refused("the attribute `" + b.name + "`")
		}
	}
	if a.alignment() == unknownAlignment {
		return refused("an alignment that is no constant")
	}
	return t
}

// inMode returns the integer type that is like t, but as wide as a machine mode.
func (l *lowerer) inMode(t *cType, mode string) *cType {
	bits := map[string]int{"QI": 8, "byte": 8, "HI": 16, "SI": 32, "DI": 64, "TI": 128, "word": l.longBits, "pointer": l.longBits, "unwind_word": l.longBits}[mode]
	if bits == 0 || bits > 2*l.longBits || !t.isInteger() || t.scalar.Kind == ir.Bool {
		return refused("the mode `" + mode + "`")
	}
	return number(ir.Type{Kind: t.scalar.Kind, Bits: bits}).qualified(t.isConst, t.volatile)
}

// onType returns what a typedef or a type name makes of t. There an alignment may
// also be less than t's own, and gcc ignores `packed`.
func (a attributes) onType(t *cType) *cType {
	t = a.onValues(t)
	if align := a.alignment(); align > 0 {
		u := *t
		u.align = align
		return a.l.changedTo(t, &u)
	}
	return t
}

// onObject is onType for the type of a variable.
func (a attributes) onObject(t *cType) *cType {
	t = a.onValues(t)
	if align := a.alignment(); align > 0 {
		return t.placed(align)
	}
	return t
}

// onLinkage notes what a says of v to the linker.
func (a attributes) onLinkage(v *variable) {
	v.isWeak, v.inSection = v.isWeak || a.has("weak"), v.inSection || a.has("section")
}

// onFunction applies a to f, which is declared at name.
func (l *lowerer) onFunction(a attributes, name cc.Token, f *function) {
	for _, b := range a.list {
		switch b.name {
		case "noreturn":
			f.noReturn = true
		case "constructor", "destructor", "interrupt", "signal": // it runs without being called
			panic(l.unsupported(name, "the attribute `%s`", b.name))
		case "alias":
			if b.argument != nil {
				f.aliasOf = strings.Trim(sourceOf(b.argument), `"`)
			}
		case "weakref", "ifunc", "returns_twice", "naked", "mode", "vector_size":
			f.refusal = "the attribute `" + b.name + "`"
		}
	}
}
