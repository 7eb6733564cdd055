package values

import (
	"math"
	"slices"
	"sync"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/logic"
)

// A value is a set of what a scalar may hold. It is immutable, and operations
// return an operand itself where it covers the result, so that comparing addresses
// tells whether a join has added anything.
type value struct {
	kind  kind
	nan   bool
	flags Flags // what else a pointer may be than one of its targets
	// Range holds integers, in memory modulo their width; or the ranks of floats.
	Range
	// ceiling is a bound that the code has put on the integer, and so worth trying
	// in a widening.
	ceiling int64
	targets []Target // in the order of their objects
	bits    contents // of an array that is copied whole
}

type kind uint8

const (
	unknown kind = iota // any bits; as a pointer, a wild one
	integer
	float
	pointer
	array
)

// Flags say what else a pointer may be than one of its targets.
type Flags uint8

// The flags.
const (
	Null Flags = 1 << iota
	// Dangling is a pointer to no live object: one that is uninitialised, made from
	// null by arithmetic, or whose object's life has ended.
	Dangling
	// Wild is any address, but within the program only one of an Object that has escaped.
	Wild
)

// A Target is the places in one object that a pointer may point to.
type Target struct {
	Object *Object
	Offset Range // in bytes
}

var (
	anything    = &value{}
	zero        = &value{kind: integer}
	truth       = &value{kind: integer, Range: only(one)}
	either      = &value{kind: integer, Range: Range{Hi: one, Step: 1}}
	null        = &value{kind: pointer, flags: Null}
	wildPointer = &value{kind: pointer, flags: Null | Dangling | Wild}
	// uninitialised is any number, but no pointer that can be used.
	uninitialised = &value{kind: pointer, flags: Dangling}
)

func number(r Range) *value {
	if n, small := r.Lo.Int64(); small && r.Single() && uint64(n) < uint64(len(smallNumbers())) {
		return smallNumbers()[n]
	}
	return &value{kind: integer, Range: r}
}

// smallNumbers are shared, since unrolled loops make little else.
var smallNumbers = sync.OnceValue(func() *[257]*value {
	numbers, values := &[257]*value{zero, truth}, new([257]value)
	for n := 2; n < len(numbers); n++ {
		values[n].kind, values[n].Range, numbers[n] = integer, exactly(int64(n)), &values[n]
	}
	return numbers
})

func pointerTo(o *Object) *value { return &value{kind: pointer, targets: []Target{{Object: o}}} }

// top returns all values of type t.
func top(t ir.Type) *value {
	switch t.Kind {
	case ir.Float:
		return anyFloat
	case ir.Pointer:
		return wildPointer
	case ir.Unbounded, ir.Void:
		return anything
	}
	return number(rangeOf(t))
}

// fits reports whether r is plainly within t: both are of integers, and r of small ones.
func (r *Range) fits(t ir.Type) bool {
	lo, ok := r.Lo.Int64()
	hi, small := r.Hi.Int64()
	switch t.Kind {
	case ir.Signed:
		return ok && small && lo>>(t.Bits-1) >= -1 && hi>>(t.Bits-1) <= 0
	case ir.Unsigned:
		return ok && small && lo >= 0 && hi>>t.Bits == 0
	}
	return t.Kind == ir.Unbounded
}

// isUniform reports whether each part of v, however it is cut, is v again.
func (v *value) isUniform() bool { return v == zero || v == anything || v == uninitialised }

// as returns the bits of v, read as a value of type t.
func (v *value) as(t ir.Type) *value {
	switch {
	case t.Kind == ir.Pointer:
		return v.asPointer()
	case v.kind == integer && v.fits(t):
		return v
	case t.Kind == ir.Float && v.kind == float:
		return v
	case t.Kind == ir.Float && v.kind == integer:
		return fromBits(v, t)
	case t.Kind != ir.Float:
		r, ok := v.asInteger(int64(t.Bits))
		if t.Kind == ir.Bool && ok && either.spans(r) || t.Kind == ir.Unbounded && ok {
			return v.withRange(r)
		}
		if ok && t.Kind != ir.Bool {
			return v.withRange(r.wrap(t))
		}
	}
	v.escape()
	return top(t)
}

func (v *value) asPointer() *value {
	switch {
	case v.kind == pointer:
		return v
	case v.kind == integer && v.isZero():
		return null
	}
	return wildPointer
}

// asInteger returns v as an integer modulo 2^width, if anything is known of that.
func (v *value) asInteger(width int64) (Range, bool) {
	switch v.kind {
	case float:
		bits, ok := floatBits(v, width)
		return only(bits), ok
	case pointer:
		return Range{}, v.flags == Null && v.targets == nil
	}
	return v.Range, v.kind == integer
}

// withRange returns the integers r; v itself, if that is what it holds.
func (v *value) withRange(r Range) *value {
	switch {
	case v.kind != integer || v.ceiling == 0 && !v.equal(r):
		return number(r)
	case v.equal(r):
		return v
	}
	return &value{kind: integer, Range: r, ceiling: v.ceiling}
}

// escape notes that the analysis has lost track of v.
func (v *value) escape() {
	for _, t := range v.targets {
		t.Object.escape()
	}
	for s := range v.bits.all() {
		s.value.escape()
	}
}

func (v *value) pointsTo(o *Object) bool {
	return slices.ContainsFunc(v.targets, func(t Target) bool { return t.Object == o })
}

// A merger combines values, or the states that hold them. The zero value joins.
type merger struct {
	// widens says that a bound which moves goes on to a threshold, or to the limit of
	// its type. Nothing rests on where it goes, as long as that is outwards.
	widens     bool
	thresholds []logic.Rat // of the place in hand
	// givesUp says that whatever differs becomes unknown.
	givesUp bool
	work    int
}

// merge returns a value that covers a and b, which have the given width; a itself,
// if that does. Either may be nil, which is no value at all.
func (m *merger) merge(a, b *value, width int64) *value {
	switch {
	case a == b || b == nil:
		return a
	case a == nil:
		return b
	}
	m.work++
	merged := m.mergeKinds(a, b, width)
	if merged == anything || m.givesUp && merged != a {
		a.escape()
		b.escape()
		return anything
	}
	return merged
}

func (m *merger) mergeKinds(a, b *value, width int64) *value {
	isZero := func(v *value) bool { return v.kind == integer && v.isZero() }
	switch {
	case a.kind == unknown || b.kind == unknown:
	case a.kind == integer && b.kind == integer:
		return m.mergeIntegers(a, b, width)
	case a.kind == array && b.kind == array && a.bits.size() == b.bits.size():
		if bits, changed := m.mergeContents(a.bits, b.bits); changed {
			return &value{kind: array, bits: bits}
		}
		return a
	case (a.kind == float || isZero(a)) && (b.kind == float || isZero(b)):
		return m.mergeFloats(a.as(double), b.as(double))
	case (a.kind == pointer || isZero(a)) && (b.kind == pointer || isZero(b)):
		return m.mergePointers(a.asPointer(), b.asPointer())
	}
	return anything
}

var double = ir.Type{Kind: ir.Float, Bits: 64}

func (m *merger) mergeIntegers(a, b *value, width int64) *value {
	if a.covers(b.Range) {
		return a
	}
	r, ceiling := a.join(b.Range), max(a.ceiling, b.ceiling)
	if m.widens && width == 0 {
		return anything
	} else if m.widens {
		r = m.widen(a.Range, r, width, logic.Integer(ceiling))
	}
	return &value{kind: integer, Range: r, ceiling: ceiling}
}

// widen moves on the bounds in which r has outgrown old.
func (m *merger) widen(old, r Range, width int64, landmarks ...logic.Rat) Range {
	all := rangeOf(signed(width))
	lo, hi := least(r.Lo, all.Lo), greatest(r.Hi, rangeOf(unsigned(width)).Hi)
	for _, t := range slices.Concat(m.thresholds, landmarks, []logic.Rat{{}, all.Hi}) {
		if t.Cmp(r.Lo) <= 0 {
			lo = greatest(lo, t)
		}
		if t.Cmp(r.Hi) >= 0 {
			hi = least(hi, t)
		}
	}
	if r.Lo.Equal(old.Lo) {
		lo = r.Lo
	}
	if r.Hi.Equal(old.Hi) {
		hi = r.Hi
	}
	return stepping(lo.Add(gap(lo, r.Lo, r.Step)), hi, r.Step)
}

func (m *merger) mergeFloats(a, b *value) *value {
	if a.spans(b.Range) && (a.nan || !b.nan) {
		return a
	}
	lo, hi := ranked(least(a.Lo, b.Lo)), ranked(greatest(a.Hi, b.Hi))
	if m.widens && b.Lo.Cmp(a.Lo) < 0 {
		lo = math.Inf(-1)
	}
	if m.widens && b.Hi.Cmp(a.Hi) > 0 {
		hi = math.Inf(1)
	}
	return floats(a.nan || b.nan, lo, hi)
}

func (m *merger) mergePointers(a, b *value) *value {
	const (
		addressBits = 64
		// Beyond so many targets a string literal counts as wild, which loses only its contents.
		mostLiterals = 32
	)
	// An offset keeps its step only while it cannot wrap around, so a widening stops at far first.
	merged, far := a, logic.Integer(maxSize)
	own := func() {
		if merged == a {
			merged = &value{kind: pointer, flags: a.flags | b.flags, targets: slices.Clone(a.targets)}
		}
	}
	if b.flags&^a.flags != 0 {
		own()
	}
	for _, t := range b.targets {
		m.work++
		i, found := slices.BinarySearchFunc(merged.targets, t, func(s, t Target) int { return s.Object.id - t.Object.id })
		switch {
		case !found && t.Object.Literal != nil && len(merged.targets) >= mostLiterals:
			if merged.flags&Wild == 0 {
				own()
				merged.flags |= Wild
			}
		case !found:
			own()
			merged.targets = slices.Insert(merged.targets, i, t)
		case !merged.targets[i].Offset.covers(t.Offset):
			own()
			old := merged.targets[i].Offset
			r := old.join(t.Offset)
			if m.widens {
				r = m.widen(old, r, addressBits, t.Object.Size.Hi, far, far.Neg())
			}
			merged.targets[i].Offset = r
		}
	}
	return merged
}

func join(a, b *value) *value { return new(merger).merge(a, b, 0) }
