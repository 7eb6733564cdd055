package values

import (
	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/logic"
)

// All that is here goes by the last values of a node and its operands. So that node must
// just have been evaluated, in s or in the state that s is a part of.

// assume keeps the runs of s in which the comparison n holds, or fails. It reports
// false if it sees that there are none.
func (a *analysis) assume(s *state, n *node, holds bool) bool {
	x, y := n.x.last, n.y.last
	narrowX, narrowY, possible := compare(n.source.(*ir.Compare).Rel, holds, x, y)
	return possible && (narrowX == x || a.refine(s, n.x, narrowX)) && (narrowY == y || a.refine(s, n.y, narrowY))
}

// refine keeps the runs of s in which n has one of the values v.
func (a *analysis) refine(s *state, n *node, v *value) bool {
	switch n.op {
	case opRegister:
		p, ok := a.placeOf(s, n)
		return !ok || a.refinePlace(s, p, v, maxEqualities) && a.refineDefinition(s, n.definition, v)
	case opLoad:
		if p, ok := a.placeOf(s, n); ok {
			return a.refinePlace(s, p, v, maxEqualities)
		}
		return !isSteady(n) || s.narrow(n, v)
	case opCompare:
		return v.kind != integer || !v.Single() || a.assume(s, n, !v.isZero())
	case opValid:
		if !v.Single() || v.isZero() {
			return true
		}
		p, size := n.x.last, noLimit
		if n.y != nil {
			size = n.y.last.integers()
		}
		s.rememberValid(n, size)
		valid := a.validPart(s, n.source.(*ir.Valid).Access, p, size)
		return valid == p || valid != nil && a.refine(s, n.x, valid)
	case opConvert:
		x := n.x.last
		if x.kind == float && v.kind == float && n.x.of.Bits <= n.of.Bits || isKept(x, n.of) {
			return a.refine(s, n.x, v)
		}
	case opBinary:
		return v.kind != integer || s.narrow(n, v) && a.refineOperands(s, n, v.Range)
	case opOffset:
		return a.refineOffset(s, n, v)
	}
	return true
}

// refineDefinition is refine for the definition of a register, which may be nil.
func (a *analysis) refineDefinition(s *state, n *node, v *value) bool {
	if n == nil {
		return true
	}
	context := a.context
	a.context = nil // the facts are those of its own place
	old := a.eval(s, n)
	a.context = context
	v = meet(old, v)
	return v == old || v != nil && a.refine(s, n, v)
}

// isKept reports whether a conversion of the integer x to t leaves it as it is.
func isKept(x *value, t ir.Type) bool {
	return x.kind == integer && (x.fits(t) || t.Kind != ir.Float && t.Kind != ir.Pointer && rangeOf(t).spans(x.Range))
}

func (a *analysis) refineOperands(s *state, n *node, r Range) bool {
	op, x, y := n.source.(*ir.Binary).Op, n.x.last, n.y.last
	if x.kind != integer || y.kind != integer {
		return true
	}
	// Nothing follows if it may wrap around or be undefined.
	if exact, defined := operate(op, n.of, x.Range, y.Range); !defined || !isKept(number(exact), n.of) {
		return true
	}
	switch {
	case op == ir.Add:
		return a.refineTo(s, n.x, r.sub(y.Range)) && a.refineTo(s, n.y, r.sub(x.Range))
	case op == ir.Sub:
		return a.refineTo(s, n.x, r.add(y.Range)) && a.refineTo(s, n.y, x.sub(r))
	case op == ir.And && either.spans(x.Range) && either.spans(y.Range) && r.Lo.Sign() > 0, op == ir.Or && r.isZero():
		return a.refineTo(s, n.x, r) && a.refineTo(s, n.y, r) // a condition with & or | for && or ||
	case op == ir.Mul:
		return (y.Lo.Sign() <= 0 || a.refineTo(s, n.x, r.quotient(y.Range, floorDiv))) &&
			(x.Lo.Sign() <= 0 || a.refineTo(s, n.y, r.quotient(x.Range, floorDiv)))
	case op == ir.Div && y.Single() && y.Lo.Sign() > 0:
		slack := y.Lo.Sub(one)
		return a.refineTo(s, n.x, r.mul(y.Range).add(between(slack.Neg(), slack)))
	case op == ir.Shr && y.Single():
		count, _ := y.Lo.Int64()
		scale := ir.PowerOfTwo(int(count))
		return a.refineTo(s, n.x, r.mul(only(scale)).add(between(logic.Rat{}, scale.Sub(one))))
	}
	return true
}

// refineTo is refine for the integers r.
func (a *analysis) refineTo(s *state, n *node, r Range) bool {
	return r.covers(n.last.Range) || a.refine(s, n, number(r))
}

// refineOffset carries back to the base and the index that their sum is a valid pointer.
func (a *analysis) refineOffset(s *state, n *node, v *value) bool {
	base, index, stride := n.x.last, n.y.last.integers(), n.z.last.integers()
	by, addresses := index.mul(stride), rangeOf(signed(int64(n.of.Bits)))
	if v.flags != 0 || base.flags&Wild != 0 {
		return true
	}
	for _, t := range base.targets {
		if !addresses.spans(t.Offset.add(by)) {
			return true
		}
	}
	if len(v.targets) == 1 && len(base.targets) == 1 && stride.Single() && stride.Lo.Sign() > 0 {
		indices := v.targets[0].Offset.sub(base.targets[0].Offset).quotient(stride, floorDiv)
		if !a.refine(s, n.y, number(indices)) {
			return false
		}
	}
	return a.refine(s, n.x, a.moved(v, by.neg(), 128))
}

// placeOf returns the one scalar that n reads, if there is just one.
func (a *analysis) placeOf(s *state, n *node) (place, bool) {
	switch {
	case n.shape.dims != nil:
	case n.of.Kind == ir.Float && n.of.Bits > 64: // the doubles do not bound a long double
	case n.op == opRegister:
		return place{index: int64(n.index), of: n.of}, true
	case n.op == opLoad:
		p := n.x.last
		sites := a.sites(s, p, n.shape.bit, n.shape.width, make([]site, 0, fewSites))
		if isStrong(p, sites) && sites[0].object.constant == nil && !sites[0].object.volatile {
			return place{sites[0].object, sites[0].from, n.of}, true
		}
	}
	return place{}, false
}

// refinePlace keeps the runs in which p holds one of the values v, and passes that
// on along equalities, up to the given depth.
func (a *analysis) refinePlace(s *state, p place, v *value, depth int) bool {
	old, width := anything, int64(p.of.Bits)
	var b *block
	if p.object != nil {
		b = a.blockOf(s, p.object)
		old = b.bits.read(p.index, width)
	} else if s.registers[p.index] != nil {
		old = s.registers[p.index]
	}
	old = old.as(p.of)
	if v = meet(old, v); v == nil || v == old {
		return v != nil
	}
	if p.object == nil {
		s.registers[p.index] = v
	} else {
		s.memory = s.memory.set(p.object.id, &block{b.size, b.bits.write(segment{p.index, p.index + width, width, v}), b.terminator})
	}
	for _, e := range s.equalities {
		other, offset := e.y, -e.offset
		if e.y == p {
			other, offset = e.x, e.offset
		}
		if depth == 0 || e.x != p && e.y != p {
			continue
		}
		w := v
		if offset != 0 {
			w = number(v.add(exactly(offset)))
		}
		if !a.refinePlace(s, other, w, depth-1) {
			return false
		}
	}
	return true
}

// meet returns the part of old that may lie in v, or nil; old itself, if that is all.
func meet(old, v *value) *value {
	switch {
	case old.kind == unknown && v.kind == integer:
		return v
	case old.kind != v.kind || old == v:
		return old
	case old.kind == pointer && v.flags == Null && v.targets == nil && old.flags != 0:
		return null // even if it was uninitialised
	case old.kind == pointer:
		if p := limited(old, v); p == nil || join(p, old) != p {
			return p
		}
		return old
	}
	r, ok := old.meet(v.Range)
	switch {
	case old.kind == integer && ok:
		return old.withRange(r)
	case old.kind == float && (old.nan && v.nan || ok && !old.nan && old.equal(r)):
		return old
	case ok:
		return &value{kind: float, Range: r}
	}
	return nil
}

// copyOf returns the place and the offset that n is the sum of, if it is such a sum.
func (a *analysis) copyOf(s *state, n *node) (_ place, offset int64, ok bool) {
	const mostOffset = 1 << 32
	switch n.op {
	case opConvert:
		if isKept(n.x.last, n.of) {
			return a.copyOf(s, n.x)
		}
	case opBinary:
		op, x := n.source.(*ir.Binary).Op, n.x.last
		k, small := smallConstant(n.y.last)
		if op == ir.Sub {
			k = -k
		}
		if small && max(k, -k) < mostOffset && (op == ir.Add || op == ir.Sub) && x.kind == integer && isKept(number(x.add(exactly(k))), n.of) {
			p, offset, ok := a.copyOf(s, n.x)
			return p, offset + k, ok
		}
	}
	p, ok := a.placeOf(s, n)
	return p, 0, ok
}

// learnThresholds notes for the variable that n reads, and its copies, that it is
// compared with bound.
func (a *analysis) learnThresholds(s *state, n *node, bound *value) {
	r := bound.Range
	if bound.kind == pointer && len(bound.targets) == 1 {
		r = bound.targets[0].Offset
	} else if bound.kind != integer {
		return
	}
	p, offset, ok := a.copyOf(s, n)
	if !ok {
		return
	}
	learn := func(p place, offset int64) {
		if p.object != nil {
			p.object.thresholds.add(r.sub(exactly(offset)))
		} else {
			s.fn.registers[p.index].thresholds.add(r.sub(exactly(offset)))
		}
	}
	learn(p, offset)
	for _, e := range s.equalities {
		if e.x == p {
			learn(e.y, offset+e.offset)
		} else if e.y == p {
			learn(e.x, offset-e.offset)
		}
	}
}
