package values

import (
	"slices"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/system"
)

// A loop's iterations are counted where it is unrolled. For the rest of them, one more
// pass from its invariant looks for a counter: a register that moves the same way in
// each iteration, and whose range is known.

// A count bounds how often the body of a loop starts, in any one execution.
type count struct {
	most      logic.Rat
	unbounded bool
}

// Iterations returns how often at most the body of a loop at a position starts in one
// execution of it. It reports false if there is no bound, or termination is not checked.
func (r *Result) Iterations(at system.Position) (logic.Rat, bool) {
	c := r.analysis.counts[at]
	return c.most, r.analysis.counts != nil && !c.unbounded
}

// judgeTermination leaves open the loops that have no bound, and the recursions that
// were not followed to their ends.
func (a *analysis) judgeTermination() {
	for source, f := range a.functions {
		if source.Ends != nil && f.summaries[1].entry != nil {
			a.open[source.Ends] = true
		}
		for _, b := range source.Blocks {
			if p := b.Point; p != nil && p.Ends != nil && a.counts[p.At.Position].unbounded {
				a.open[p.Ends] = true
			}
		}
	}
}

// noteCount records one execution of the loop at head.
func (a *analysis) noteCount(head *ir.Block, n logic.Rat, bounded bool) {
	if a.recording && a.counts != nil && head.Point.Kind == system.Loop {
		c := a.counts[head.Point.At.Position]
		a.counts[head.Point.At.Position] = count{greatest(c.most, n), c.unbounded || !bounded}
	}
}

// bodyOf returns the block that starts each iteration of the loop at head.
func bodyOf(head *ir.Block) *ir.Block {
	if head.Point != nil && head.Point.Loop != nil {
		return head.Point.Loop.Body
	}
	return head
}

// A drift says that a register holds what another did at the head of the loop that is
// being measured, plus some member of by. A pointer has then stayed in its object.
type drift struct {
	register, origin int
	by               Range
}

func (f *frame) driftOf(register int) (drift, bool) {
	i := slices.IndexFunc(f.drifts, func(d drift) bool { return d.register == register })
	if i < 0 {
		return drift{}, false
	}
	return f.drifts[i], true
}

// driftIn returns the drift of the last value of n, if no operation in it may wrap around.
func (a *analysis) driftIn(s *state, n *node) (drift, bool) {
	var by Range
	switch {
	case n.op == opRegister:
		return s.driftOf(n.index)
	case n.op == opConvert && isKept(n.x.last, n.of):
	case n.op == opOffset:
		if by = n.y.last.integers().mul(n.z.last.integers()); !by.isNear() || a.program.ILP32 && !rangeOf(signed(31)).spans(by) {
			return drift{}, false
		}
	case n.op == opBinary && n.of.Kind != ir.Float && n.source.(*ir.Binary).Op <= ir.Sub:
		if by = n.y.last.integers(); n.source.(*ir.Binary).Op == ir.Sub {
			by = by.neg()
		}
		if !isKept(number(n.x.last.integers().add(by)), n.of) {
			return drift{}, false
		}
	default:
		return drift{}, false
	}
	d, ok := a.driftIn(s, n.x)
	d.by = d.by.add(by)
	return d, ok
}

// mergeDrifts makes those of f cover those of other, and reports whether they did not.
func (m *merger) mergeDrifts(f, other *frame) (changed bool) {
	var merged []drift
	for _, d := range f.drifts {
		e, ok := other.driftOf(d.register)
		if ok = ok && d.origin == e.origin; !ok || !d.by.covers(e.by) {
			changed, ok, d.by = true, ok && !m.widens, d.by.join(e.by)
		}
		if ok {
			merged = append(merged, d)
		}
	}
	f.drifts = merged
	return changed
}

// position returns the integer in the register of a variable, or the offset of the pointer
// there in its one object.
func (f *frame) position(register int) (Range, bool) {
	v, owner := f.registers[register], f.fn.registers[register].owner
	if v == nil || owner == nil || owner.Of.Kind == ir.Float {
		return Range{}, false
	}
	if v = v.as(owner.Of); v.kind == pointer && v.flags == 0 && len(v.targets) == 1 {
		return v.targets[0].Offset, v.targets[0].Offset.isNear()
	}
	return v.Range, v.kind == integer
}

// measure bounds the iterations of the loop at head from entry on, given its invariant.
func (w *walk) measure(head int, entry, invariant *state) (most logic.Rat, bounded bool) {
	s := invariant.fork()
	for i := range s.registers {
		if r, ok := s.position(i); ok && !r.Single() {
			s.drifts = append(s.drifts, drift{register: i, origin: i})
		}
	}
	recording, context, overflows := w.recording, w.context, w.overflows
	w.recording, w.context, w.body, w.inBody = false, nil, bodyOf(w.fn.blocks[head].source), nil
	again, _ := w.pass(head, []*state{s})
	inBody, round := w.joinAll(w.inBody), w.joinAll(again)
	w.recording, w.context, w.body, w.inBody = recording, context, nil, nil
	switch {
	case round == nil:
		return one, true
	case inBody == nil: // the test comes round by itself
		return most, false
	}
	for _, step := range round.drifts {
		first, ok := entry.position(step.register)
		last, isKnown := inBody.position(step.register)
		lead, leads := inBody.driftOf(step.register)
		if !ok || !isKnown || !leads || step.origin != step.register || lead.origin != step.register {
			continue
		}
		if step.by.Hi.Sign() < 0 {
			first, last, lead.by, step.by = first.neg(), last.neg(), lead.by.neg(), step.by.neg()
		}
		// A limit that only stands because something else must not overflow is no reason to end.
		if step.by.Lo.Sign() <= 0 || w.overflows > overflows && last.Hi.Cmp(ir.PowerOfTwo(30)) >= 0 {
			continue
		}
		n := greatest(logic.Rat{}, floorDiv(last.Hi.Sub(first.Lo).Sub(lead.by.Lo), step.by.Lo).Add(one))
		if !bounded || n.Cmp(most) < 0 {
			most, bounded = n, true
		}
	}
	return most, bounded
}
