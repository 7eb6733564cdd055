package lower

import (
	"slices"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/logic"
)

// A cType is a type of C. It is immutable, except that a record is completed.
type cType struct {
	kind   kind
	scalar ir.Type // of a number or a pointer
	elem   *cType  // what a pointer points to, an array holds or a function returns
	length ir.Expr // of an array; nil if unknown
	record *record
	enum   *enumeration // nil unless it is an enum
	// rank orders the types that have one scalar. It is 1 for plain char, for long
	// where that is as wide as int, for long long where that is as wide as long, and
	// for _FloatN. It is -1 for _FloatNx.
	rank  int8
	align int64 // that a typedef gives it, or 0

	// These belong to one variable or member, and not to others of its type.
	placedAt int64 // its alignment, or 0
	tail     int64 // how many elements of its flexible array member are initialised

	params     []parameter
	prototyped bool // the parameters are known
	variadic   bool // more arguments may follow them
	// inPrototype holds the tags and enumerators that the parameters declare.
	inPrototype map[string]symbol

	isConst, volatile bool   // for an array, those of its elements
	atomic            bool   // with one thread, that matters only to which types are compatible
	refusal           string // of a refused type: what in it is not supported
	exotic            bool   // it is refused for a keyword, such as _Complex
	transparent       bool   // it is a union that is passed as its first member
}

type kind uint8

const (
	voidKind kind = iota
	numberKind
	pointerKind
	arrayKind
	recordKind
	functionKind
	refusedKind
)

var (
	voidType = &cType{}
	intType  = number(ir.Int)
	charType = ranked(ir.Type{Kind: ir.Signed, Bits: 8}, 1)
)

func number(t ir.Type) *cType { return &cType{kind: numberKind, scalar: t} }

func ranked(t ir.Type, rank int8) *cType { return &cType{kind: numberKind, scalar: t, rank: rank} }

// plainChar returns the type char of the unit in hand.
func (l *lowerer) plainChar() *cType {
	if l.file.Flags.UnsignedChar {
		return ranked(ir.Type{Kind: ir.Unsigned, Bits: 8}, 1)
	}
	return charType
}

// long returns a type of the given sign that is written with long, once or twice.
func (l *lowerer) long(kind ir.Kind, times int) *cType {
	t := number(ir.Type{Kind: kind, Bits: l.longBits})
	if times == 2 {
		t.scalar.Bits = 64
	}
	if l.program.ILP32 == (times == 1) {
		t.rank = 1
	}
	return t
}

// refused returns a type that may be named, but of which there can be no value.
func refused(what string) *cType { return &cType{kind: refusedKind, refusal: what} }

func (l *lowerer) pointerTo(t *cType) *cType {
	return &cType{kind: pointerKind, scalar: l.addressType(), elem: t.placed(0)}
}

func arrayOf(t *cType, length ir.Expr) *cType {
	return &cType{kind: arrayKind, elem: t, length: length, isConst: t.isConst, volatile: t.volatile}
}

func (l *lowerer) addressType() ir.Type { return ir.Type{Kind: ir.Pointer, Bits: l.longBits} }
func (l *lowerer) sizeType() ir.Type    { return ir.Type{Kind: ir.Unsigned, Bits: l.longBits} }
func (l *lowerer) longType() ir.Type    { return ir.Type{Kind: ir.Signed, Bits: l.longBits} }

func (t *cType) isScalar() bool  { return t.kind == numberKind || t.kind == pointerKind }
func (t *cType) isInteger() bool { return t.kind == numberKind && t.scalar.Kind != ir.Float }

// isVariablyModified reports whether t is derived from an array of variable length.
func (t *cType) isVariablyModified() bool {
	for ; t != nil; t = t.elem {
		if _, ok := t.length.(*ir.Var); ok {
			return true
		}
	}
	return false
}

// leadsToRefusal reports whether t is derived from a refused type.
func (t *cType) leadsToRefusal() bool { return t.innermost().kind == refusedKind }

// innermost returns the type that t is derived from.
func (t *cType) innermost() *cType {
	for t.elem != nil {
		t = t.elem
	}
	return t
}

// qualified returns t with the given qualifiers added.
func (t *cType) qualified(isConst, volatile bool) *cType {
	return t.withQualifiers(t.isConst || isConst, t.volatile || volatile)
}

// unqualified returns t without its qualifiers, and as the type of no object.
func (t *cType) unqualified() *cType {
	if t = t.withQualifiers(false, false).placed(0); t.atomic {
		t = new(*t)
		t.atomic = false
	}
	return t
}

// changedTo returns u, which an attribute has made of t. It is _Atomic if t is.
func (l *lowerer) changedTo(t, u *cType) *cType {
	if t.atomic && u.kind != refusedKind {
		return l.atomic(u)
	}
	return u
}

// atomic returns the _Atomic form of t. One that gcc may lay out otherwise is refused.
func (l *lowerer) atomic(t *cType) *cType {
	isByte := t.kind == recordKind && t.flaw() == "" && t.record.size == 1
	if !isByte && (!t.isScalar() || t.scalar.Bits > l.longBits) {
		return refused("`_Atomic` on a struct, or on a type that is wider than a pointer,")
	}
	if !isByte && 0 < t.align && 8*t.align < int64(t.scalar.Bits) {
		return refused("`_Atomic` on a type with a lowered alignment")
	}
	t = new(*t)
	t.atomic = true
	return t
}

func (t *cType) withQualifiers(isConst, volatile bool) *cType {
	if t.isConst == isConst && t.volatile == volatile {
		return t
	}
	u := *t
	u.isConst, u.volatile = isConst, volatile
	if t.kind == arrayKind {
		u.elem = t.elem.withQualifiers(isConst, volatile)
	}
	return &u
}

// placed returns t as the type of another variable or member, which has the given
// alignment; if that is 0, its type's.
func (t *cType) placed(align int64) *cType {
	if t.placedAt == align && t.tail == 0 {
		return t
	}
	u := *t
	u.placedAt, u.tail = align, 0
	return &u
}

// flaw returns why there can be no object of type t, or "" if there can.
func (t *cType) flaw() string {
	switch t.kind {
	case voidKind:
		return "an object of type `void`"
	case functionKind:
		return "a function as a value"
	case recordKind:
		return t.record.flaw
	case arrayKind:
		if t.length == nil {
			return "an array of unknown length"
		}
		return t.elem.flaw()
	}
	return t.refusal
}

// require refuses n unless there can be objects of type t.
func (l *lowerer) require(n cc.Node, t *cType) {
	if flaw := t.flaw(); flaw != "" {
		panic(l.unsupported(n, "%s", flaw))
	}
}

// sizeOf returns the size of t, which has no flaw, in bytes.
func (l *lowerer) sizeOf(t *cType) ir.Expr {
	switch t.kind {
	case arrayKind:
		return arithmetic(ir.Mul, l.sizeType(), t.length, l.sizeOf(t.elem))
	case recordKind:
		return l.size(t.record.size)
	}
	return l.size(bytesOf(t.scalar))
}

// bytesOf returns the size of t. The value of a bit-field has that of the least
// integer type that holds it.
func bytesOf(t ir.Type) int64 {
	if t.Kind == ir.Float {
		return int64(t.Bits / 8)
	}
	size := int64(1)
	for 8*size < int64(t.Bits) {
		size *= 2
	}
	return size
}

func (l *lowerer) size(n int64) *ir.Const {
	return &ir.Const{Of: l.sizeType(), Value: logic.Integer(n)}
}

// alignOf returns the alignment of t as a member, by the System V ABI.
func (l *lowerer) alignOf(t *cType) int64 {
	switch {
	case t.align == 0 && t.kind == arrayKind:
		return l.alignOf(t.elem)
	case t.align == 0 && t.isScalar() && l.program.ILP32:
		return min(4, preferredAlignment(t))
	}
	return preferredAlignment(t)
}

// preferredAlignment returns the alignment of a variable of type t. In ILP32 that
// of a number of 8 bytes is stricter than a member's.
func preferredAlignment(t *cType) int64 {
	switch {
	case t.align > 0:
		return t.align
	case t.kind == arrayKind:
		return preferredAlignment(t.elem)
	case t.kind == recordKind:
		return t.record.align
	}
	size := bytesOf(t.scalar)
	return size & -size // a long double may have 12 bytes
}

// cellsOf returns the cells of an object of type t, for the caller to complete.
// Their names are what follows the name of the object.
func (l *lowerer) cellsOf(t *cType) []ir.Var {
	var cells []ir.Var
	switch t.kind {
	case numberKind, pointerKind:
		cells = []ir.Var{{Of: t.scalar}}
	case recordKind:
		cells = slices.Clone(t.record.cells)
	case arrayKind:
		cells = l.cellsOf(t.elem)
		dim := ir.Dim{Len: t.length, Stride: l.sizeOf(t.elem)}
		for i, c := range cells {
			cells[i].Name, cells[i].Dims = "[]"+c.Name, slices.Concat([]ir.Dim{dim}, c.Dims)
		}
	}
	for i := range cells {
		cells[i].Volatile = cells[i].Volatile || t.volatile
	}
	return cells
}

// promoted applies the integer promotions (C11 §6.3.1.1). Those of ACSL lead to
// the integers of mathematics.
func (b *builder) promoted(t ir.Type) ir.Type {
	switch {
	case t.Kind == ir.Float:
		return t
	case b.annotating != nil:
		return ir.Integer
	case t.Bits < ir.Int.Bits:
		return ir.Int
	}
	return t
}

// commonType applies the usual arithmetic conversions (C11 §6.3.1.8). Ranks
// need not be compared: between types of one width, the unsigned one wins.
func (b *builder) commonType(s, t ir.Type) ir.Type {
	s, t = b.promoted(s), b.promoted(t)
	switch {
	case s.Kind == ir.Float && t.Kind != ir.Float:
		return s
	case t.Kind == ir.Float && s.Kind != ir.Float:
		return t
	case s.Bits > t.Bits, s.Bits == t.Bits && s.Kind == ir.Unsigned:
		return s
	}
	return t
}

// arithmeticType is commonType with the rank too, which only _Generic and its
// like can observe. Of one type twice, it is the promoted type.
func (b *builder) arithmeticType(s, t *cType) *cType {
	common := b.commonType(s.scalar, t.scalar)
	counts := func(u *cType) bool {
		return u.scalar.Bits == common.Bits && (u.scalar.Kind == ir.Float) == (common.Kind == ir.Float)
	}
	switch {
	case counts(s) && (!counts(t) || s.rank >= t.rank):
		return ranked(common, s.rank)
	case counts(t):
		return ranked(common, t.rank)
	}
	return number(common)
}
