package lower

import (
	"slices"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/ir"
)

// maxCells bounds the scalars of a struct. Nesting can double them on each line.
const maxCells = 10_000

// A record is a struct or a union, laid out by the System V ABI.
type record struct {
	union       bool
	defined     bool
	declared    int    // where its tag first stands, as an offset in the listing
	flaw        string // why there can be no object of it
	fields      []field
	cells       []ir.Var
	size, align int64
	bits        int64 // taken by the fields so far
}

// A field is a member of a record.
type field struct {
	name     string // empty for a record whose members count as the outer one's
	typ      *cType // a bit-field has a type of just its width
	offset   int64
	bit      int
	from, to int // its part of the cells of a struct
}

// find returns the indices of the fields that lead to the member name, or nil.
func (r *record) find(name string) []int {
	for i, f := range r.fields {
		if f.name == name {
			return []int{i}
		}
		if f.name == "" {
			if path := f.typ.record.find(name); path != nil {
				return slices.Insert(path, 0, i)
			}
		}
	}
	return nil
}

// recordType returns the type that n names or defines. If alone, n is all of its
// declaration, and so means a type of this scope.
func (l *lowerer) recordType(n *cc.StructOrUnionSpecifier, alone bool) *cType {
	keyword, defines := n.StructOrUnion.Token.SrcStr(), n.Case == cc.StructOrUnionSpecifierDef
	known, at := l.lookup(tagKey(n.Token)), n.StructOrUnion.Token.Position().Offset
	if defines || alone {
		known = l.scope.symbols[tagKey(n.Token)]
	}
	t, ok := known.(*cType)
	switch {
	case !ok, t.kind == recordKind && t.record.declared > at: // a body is lowered after the declarations that follow it
		flaw := "an object of the undefined type `" + keyword + " " + n.Token.SrcStr() + "`"
		t = &cType{kind: recordKind, record: &record{union: keyword == "union", declared: at, flaw: flaw, align: 1}}
		if n.Token.SrcStr() != "" {
			l.scope.symbols[tagKey(n.Token)] = t
		}
	case t.kind != recordKind || defines && t.record.defined:
		panic(l.invalid(n, "`%s` is already defined", n.Token.Src()))
	}
	if defines {
		t.record.defined = true
		t.record.flaw = l.layOut(t.record, n)
	}
	return t
}

// layOut gives r the members of n, and returns its flaw.
func (l *lowerer) layOut(r *record, n *cc.StructOrUnionSpecifier) (flaw string) {
	note := func(f string) {
		if flaw == "" {
			flaw = f
		}
	}
	note(attributes{}.with(n.AttributeSpecifierList, n.AttributeSpecifierList2).onType(intType).refusal)
	for list := n.StructDeclarationList; list != nil; list = list.StructDeclarationList {
		d := list.StructDeclaration
		if d.Case == cc.StructDeclarationAssert {
			continue
		}
		base := attributes{}.with(d.AttributeSpecifierList).onType(l.memberType(d.SpecifierQualifierList))
		if d.StructDeclaratorList == nil && isAnonymousRecord(d.SpecifierQualifierList) {
			note(l.addField(r, "", base))
		}
		for members := d.StructDeclaratorList; members != nil; members = members.StructDeclaratorList {
			m, name, t := members.StructDeclarator, "", base
			if m.Declarator != nil {
				name, t = m.Declarator.Name(), l.declaredType(base, m.Declarator)
			}
			if m.Case == cc.StructDeclaratorBitField {
				note(l.addBitField(r, name, t, m.ConstantExpression))
			} else {
				note(l.addField(r, name, t))
			}
		}
	}
	r.size = roundUp(r.bits, 8*r.align) / 8
	if r.union {
		dims := []ir.Dim{{Len: l.size(r.size), Stride: l.size(1)}}
		r.cells = []ir.Var{{Of: ir.Type{Kind: ir.Unsigned, Bits: 8}, Dims: dims, Union: true}}
	}
	return flaw
}

func isAnonymousRecord(list *cc.SpecifierQualifierList) bool {
	for ; list != nil; list = list.SpecifierQualifierList {
		if s := list.TypeSpecifier; s != nil && s.Case == cc.TypeSpecifierStructOrUnion {
			return s.StructOrUnionSpecifier.Token.SrcStr() == ""
		}
	}
	return false
}

// addField adds a member to r, or returns why it cannot.
func (l *lowerer) addField(r *record, name string, t *cType) (flaw string) {
	const maxSize = 1 << 31
	// An array of no length, or of length 0, goes on past the end of the record.
	if t.kind == arrayKind && (t.length == nil || isZero(t.length)) {
		if flaw := t.elem.flaw(); flaw != "" {
			return flaw
		}
		r.add(field{name: name, typ: arrayOf(t.elem, nil)}, nil, roundUp(r.nextBit(), 8*l.alignOf(t)), 0, l.alignOf(t))
		return ""
	}
	if flaw := t.flaw(); flaw != "" {
		return flaw
	}
	size, ok := smallConstant(l.sizeOf(t))
	switch cells := l.cellsOf(t); {
	case !ok:
		return "a member of variable length"
	case size >= maxSize || r.nextBit()/8+size >= maxSize || len(r.cells)+len(cells) > maxCells:
		return "a `struct` or `union` of this size"
	default:
		r.add(field{name: name, typ: t}, cells, roundUp(r.nextBit(), 8*l.alignOf(t)), 8*size, l.alignOf(t))
		return ""
	}
}

// addBitField is addField for a member that has a width.
func (l *lowerer) addBitField(r *record, name string, t *cType, widthOf cc.ExpressionNode) (flaw string) {
	c, known := l.constant(widthOf)
	width, small := c.Int64()
	switch bits := int64(t.scalar.Bits); {
	case !t.isInteger() || !known || !small || width < 0 || width > bits || width == 0 && name != "":
		return "a bit-field of this type or width"
	case name != "" && width > int64(ir.Int.Bits) && width < bits: // compilers differ on its arithmetic
		return "a bit-field wider than `int`"
	}
	at, unit := r.nextBit(), 8*l.alignOf(t)
	if width == 0 || at%unit+width > int64(t.scalar.Bits) {
		at = roundUp(at, unit)
	}
	if name == "" {
		r.bits = max(r.bits, at+width)
		return ""
	}
	narrow := *t
	narrow.scalar.Bits = int(width)
	r.add(field{name: name, typ: &narrow}, l.cellsOf(&narrow), at, width, l.alignOf(t))
	return ""
}

// nextBit returns where the next member may start.
func (r *record) nextBit() int64 {
	if r.union {
		return 0
	}
	return r.bits
}

// add puts f, which has the given cells, in the width bits from the bit at.
func (r *record) add(f field, cells []ir.Var, at, width, align int64) {
	f.offset, f.bit = at/8, int(at%8)
	f.from, f.to = len(r.cells), len(r.cells)+len(cells)
	for _, c := range cells {
		if f.name != "" {
			c.Name = "." + f.name + c.Name
		}
		c.Offset, c.Bit = c.Offset+f.offset, c.Bit+f.bit
		r.cells = append(r.cells, c)
	}
	r.fields = append(r.fields, f)
	r.bits, r.align = max(r.bits, at+width), max(r.align, align)
}

func roundUp(n, unit int64) int64 { return (n + unit - 1) / unit * unit }
