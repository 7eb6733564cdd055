package values

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/invar/invar/frontend/internal/c/ir"
)

// eval returns the values of n in s. It never returns nil.
func (a *analysis) eval(s *state, n *node) *value {
	v := n.constant
	if n.op != opConstant {
		if v = a.compute(s, n); len(s.memos) > 0 && n.recurs() {
			v = s.recalled(n, v)
		}
	}
	if n.last = v; a.context != nil && n.id >= 0 && n.source != nil {
		a.context.note(n, v)
	}
	return v
}

func (a *analysis) compute(s *state, n *node) *value {
	switch n.op {
	case opRegister:
		v := s.registers[n.index]
		switch {
		case v == nil:
			v = anything
		case v.kind == integer && n.of.Kind != ir.Pointer && n.of.Kind != ir.Float && v.Single():
			return v
		}
		if n.shape.dims != nil {
			return v
		}
		return v.as(n.of)
	case opLocal:
		return a.locals[n.index].address
	case opLoad:
		return a.evalLoad(s, n)
	case opVolatile:
		if a.eval(s, n.x).escape(); n.x.shape.dims != nil {
			return anything
		}
		return top(n.of)
	case opOpaque:
		for _, operand := range []*node{n.x, n.y} {
			if operand != nil {
				a.eval(s, operand)
			}
		}
		return top(n.of)
	case opCompare:
		return decide(n.source.(*ir.Compare).Rel, a.eval(s, n.x), a.eval(s, n.y))
	case opConvert, opBinary, opOffset:
		// Most operands are the same in each pass. The same result saves memory, and work in joins.
		operands := [3]*value{a.eval(s, n.x)}
		if n.y != nil {
			if operands[1] = a.eval(s, n.y); n.z != nil {
				operands[2] = a.eval(s, n.z)
			}
		}
		if operands != n.operands || a.counts != nil {
			n.operands, n.result = operands, a.operation(n, operands[0], operands[1], operands[2])
		}
		return n.result
	case opDistance:
		return distance(a.eval(s, n.x), a.eval(s, n.y), a.rangeOf(s, n.z), n.of)
	case opValid:
		access, p, size := n.source.(*ir.Valid).Access, a.eval(s, n.x), a.limitOf(s, n.y)
		v := a.validity(s, access, p, size)
		if v == either && s.recallsValid(n, size) {
			return truth
		}
		return v
	case opLength:
		return a.length(s, a.eval(s, n.x), a.limitOf(s, n.y), n.of)
	case opApart:
		return outcome(true, mayOverlap(a.eval(s, n.x), a.eval(s, n.y), a.rangeOf(s, n.z)))
	case opExtent:
		return a.extent(s, a.eval(s, n.x), n.of)
	}
	panic("values: unknown operation")
}

// operation returns the values of n, which reads nothing but its operands.
func (a *analysis) operation(n *node, x, y, z *value) *value {
	switch n.op {
	case opConvert:
		return a.convert(x, n.x.of, n.of)
	case opOffset:
		return a.moved(x, y.integers().mul(z.integers()), n.of.Bits)
	}
	op := n.source.(*ir.Binary).Op
	if n.of.Kind == ir.Float {
		return floatArithmetic(op, n.of, x, y)
	}
	if a.counts != nil && n.of.Kind == ir.Signed && op <= ir.Mul {
		if exact, _ := operate(op, n.of, x.Range, y.Range); !rangeOf(n.of).spans(exact) {
			a.overflows++
		}
	}
	return arithmetic(op, n.of, x, y)
}

func (a *analysis) evalLoad(s *state, n *node) *value {
	p := a.eval(s, n.x)
	if n.shape.dims == nil {
		return a.load(s, p, n.shape.bit, n.of)
	}
	if extent, known := extentOf(n.of, n.shape.dims); known && extent > 0 {
		return a.bitsAt(s, p, n.shape.bit+extent)
	}
	for _, t := range p.targets {
		t.Object.escapeHeld()
	}
	return anything
}

func outcome(canHold, canFail bool) *value {
	switch {
	case canHold && canFail:
		return either
	case canHold:
		return truth
	}
	return zero
}

// rangeOf returns the values of n, an index or a size.
func (a *analysis) rangeOf(s *state, n *node) Range { return a.eval(s, n).integers() }

func (v *value) integers() Range {
	if v.kind == integer {
		return v.Range
	}
	return rangeOf(signed(128))
}

// limitOf is rangeOf for an n that may be nil, which is no limit.
func (a *analysis) limitOf(s *state, n *node) Range {
	if n == nil {
		return noLimit
	}
	return a.rangeOf(s, n)
}

func (a *analysis) convert(x *value, from, to ir.Type) *value {
	switch {
	case to.Kind == ir.Bool:
		return decide(ir.Ne, x, zero.as(from))
	case to.Kind == ir.Float:
		return toFloat(x, to)
	case from.Kind == ir.Float:
		return fromFloat(x, to)
	}
	return x.as(to)
}

// moved returns p plus a number of bytes, in addresses of the given width.
func (a *analysis) moved(p *value, by Range, width int) *value {
	if by.isZero() {
		return p
	}
	q := &value{kind: pointer, flags: p.flags, targets: slices.Clone(p.targets)}
	for i, t := range q.targets {
		q.targets[i].Offset = displaced(t.Offset, by, width)
	}
	if p.flags&Null != 0 {
		if q.flags |= Dangling; p.targets == nil { // (char *)0 + n makes a pointer of a number
			q.flags |= Wild
		}
	}
	return q
}

// displaced returns offsets plus by, wrapped around at the given width.
func displaced(offsets, by Range, width int) Range {
	if width == 64 && offsets.isNear() && by.isNear() {
		return offsets.add(by)
	}
	isWide := func(r Range) bool { return !r.Single() && !r.isNear() }
	if width != 64 || !isWide(offsets) && !isWide(by) {
		return offsets.add(by).wrap(signed(int64(width)))
	}
	// Nothing is left to know but the alignment, and working with such numbers is slow.
	step := min(alignment(offsets), alignment(by), 1<<(len(anyOffsets())-1))
	return anyOffsets()[bits.TrailingZeros64(uint64(step))]
}

// isNear reports whether r is so near 0 that a sum of two such cannot wrap around in 64 bits.
func (r *Range) isNear() bool {
	lo, ok := r.Lo.Int64()
	hi, small := r.Hi.Int64()
	return ok && small && -1<<61 <= lo && hi <= 1<<61
}

// anyOffsets has all offsets that are multiples of 1, 2, 4 and so on.
var anyOffsets = sync.OnceValue(func() (all [5]Range) {
	for i := range all {
		r := rangeOf(signed(64))
		all[i] = stepping(r.Lo, r.Hi, 1<<i)
	}
	return all
})

// inOneObject reports whether p and q are sure to point into the same object.
func inOneObject(p, q *value) bool {
	return p.flags|q.flags == 0 && len(p.targets) == 1 && len(q.targets) == 1 &&
		p.targets[0].Object == q.targets[0].Object && !p.targets[0].Object.Many
}

func distance(p, q *value, stride Range, t ir.Type) *value {
	if !inOneObject(p, q) || stride.Lo.Sign() <= 0 {
		if slices.ContainsFunc(p.targets, func(t Target) bool { return !q.pointsTo(t.Object) }) {
			p.escape() // q plus the distance leads there
		}
		return top(t)
	}
	return number(p.targets[0].Offset.sub(q.targets[0].Offset).quotient(stride, floorDiv)).as(t)
}

// decide returns the values of x rel y.
func decide(rel ir.Rel, x, y *value) *value {
	if x.kind == integer && y.kind == integer {
		return outcome(canRelate(rel, &x.Range, &y.Range), canRelate(rel.Negated(), &x.Range, &y.Range))
	}
	_, _, canHold := compare(rel, true, x, y)
	_, _, canFail := compare(rel, false, x, y)
	return outcome(canHold, canFail)
}

// compare returns the parts of x and y for which x rel y can hold, or else fail to.
func compare(rel ir.Rel, holds bool, x, y *value) (_, _ *value, possible bool) {
	if x.kind == float && y.kind == float {
		return relateFloats(rel, holds, x, y)
	}
	if !holds {
		rel = rel.Negated()
	}
	switch {
	case x.kind == pointer && y.kind == pointer:
		return relatePointers(rel, x, y)
	case x.kind != integer || y.kind != integer:
		return x, y, true
	}
	r, s, possible := relate(rel, x.Range, y.Range)
	if !possible {
		return x, y, false
	}
	return x.withRange(r), y.withRange(s), true
}

func relatePointers(rel ir.Rel, p, q *value) (_, _ *value, possible bool) {
	isNull := func(v *value) bool { return v.flags == Null && v.targets == nil }
	// An address from outside may turn out to be that of an object, and be used as such.
	if p.flags&Wild != 0 {
		q.escape()
	}
	if q.flags&Wild != 0 {
		p.escape()
	}
	switch {
	case inOneObject(p, q):
		o := p.targets[0].Object
		r, s, possible := relate(rel, p.targets[0].Offset, q.targets[0].Offset)
		return &value{kind: pointer, targets: []Target{{o, r}}}, &value{kind: pointer, targets: []Target{{o, s}}}, possible
	case rel != ir.Eq && rel != ir.Ne:
		return p, q, true
	case isNull(p) && !isNull(q):
		q, p, possible = relatePointers(rel, q, p)
		return p, q, possible
	case isNull(q) && rel == ir.Eq:
		return null, q, p.flags != 0
	case isNull(q):
		return &value{kind: pointer, flags: p.flags &^ Null, targets: p.targets}, q, !isNull(p)
	}
	return p, q, rel == ir.Ne || mayBeEqual(p, q)
}

// mayBeEqual reports whether p and q may be the same address. The end of one object
// may be the start of another, and string literals may overlap.
func mayBeEqual(p, q *value) bool {
	if (p.flags|q.flags)&^Null != 0 || p.flags&q.flags != 0 {
		return true
	}
	isInside := func(t Target) bool {
		return t.Object.Code != nil || t.Offset.Lo.Sign() >= 0 && t.Offset.Hi.Cmp(t.Object.Size.Lo) < 0
	}
	for _, s := range p.targets {
		for _, t := range q.targets {
			if s.Object == t.Object && !s.Object.Many {
				if _, overlap := s.Offset.meet(t.Offset); overlap {
					return true
				}
			} else if s.Object == t.Object || !isInside(s) || !isInside(t) || s.Object.Literal != nil && t.Object.Literal != nil {
				return true
			}
		}
	}
	return false
}

// mayOverlap reports whether valid runs of bytes at p and q may have some in common.
func mayOverlap(p, q *value, size Range) bool {
	reaches := func(p, q *value) bool {
		isExposed := func(t Target) bool { return t.Object.Escaped || t.Object.constant != nil }
		return p.flags&Wild != 0 && (q.flags&Wild != 0 || slices.ContainsFunc(q.targets, isExposed))
	}
	for _, s := range p.targets {
		for _, t := range q.targets {
			d := s.Offset.sub(t.Offset)
			if _, near := d.within(one.Sub(size.Hi), size.Hi.Sub(one)); s.Object == t.Object && near && !d.isZero() {
				return true
			}
		}
	}
	return reaches(p, q) || reaches(q, p)
}

// limited returns the part of the pointer p that lies in q, or nil.
func limited(p, q *value) *value {
	if p.flags&Wild != 0 || q.flags&Wild != 0 {
		return &value{kind: pointer, flags: p.flags & (q.flags | Wild), targets: p.targets}
	}
	r := &value{kind: pointer, flags: p.flags & q.flags}
	for _, t := range p.targets {
		if i := slices.IndexFunc(q.targets, func(u Target) bool { return u.Object == t.Object }); i >= 0 {
			if offset, ok := t.Offset.meet(q.targets[i].Offset); ok {
				r.targets = append(r.targets, Target{t.Object, offset})
			}
		}
	}
	if r.flags == 0 && r.targets == nil {
		return nil
	}
	return r
}

func smallConstant(v *value) (int64, bool) {
	n, small := v.Lo.Int64()
	return n, small && v.kind == integer && v.Single()
}
