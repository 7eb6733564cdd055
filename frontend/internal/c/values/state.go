package values

import (
	"slices"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/logic"
)

// A state stands for some of the runs that reach one place in the code. Its
// registers and equalities are its own; all else is shared and immutable.
type state struct {
	frame
	memory     *memory
	equalities []equality
}

// A frame is the scalars of one call that have no address.
type frame struct {
	fn        *function
	registers []*value // nil where nothing is held
	caller    *frame
	memos     []memo  // immutable
	drifts    []drift // immutable; only while a loop of this call is measured
}

// A place is one scalar: a register, or bits of an object that is not Many.
type place struct {
	object *Object // nil for a register
	index  int64   // of the register or the bit
	of     ir.Type
}

// An equality says that x = y + offset. It carries the test of a temporary over to
// the variable that it is a copy of, as in while (n--).
type equality struct {
	x, y   place
	offset int64
}

// maxEqualities is how many of the latest are kept.
const maxEqualities = 8

func (f frame) clone() frame {
	f.registers = slices.Clone(f.registers)
	return f
}

func (s *state) fork() *state { return &state{s.clone(), s.memory, slices.Clone(s.equalities)} }

// forget drops the equalities of the places that change.
func (s *state) forget(changes func(place) bool) {
	if len(s.equalities) > 0 {
		s.equalities = slices.DeleteFunc(s.equalities, func(e equality) bool { return changes(e.x) || changes(e.y) })
	}
}

func (s *state) setRegister(index int, v *value) {
	if s.registers[index] = v; s.drifts != nil {
		s.drifts = slices.DeleteFunc(slices.Clone(s.drifts), func(d drift) bool { return d.register == index })
	}
	s.forget(func(p place) bool { return p.object == nil && p.index == int64(index) })
}

// thresholds are the numbers that a variable was lately compared with.
type thresholds []logic.Rat

func (t *thresholds) add(r Range) {
	const most = 24
	for _, n := range []logic.Rat{r.Lo.Sub(one), r.Lo, r.Hi.Sub(one), r.Hi, r.Hi.Add(one)} {
		if !slices.ContainsFunc(*t, n.Equal) {
			*t = append((*t)[max(0, len(*t)-most):], n)
		}
	}
}

// merge makes s cover other too, and reports whether it did not before. With
// guided, a widening uses the thresholds.
func (a *analysis) merge(m merger, guided bool, s, other *state) (changed bool) {
	changed = mergeRegisters(&m, guided, &s.frame, &other.frame)
	if caller := mergeCallers(&m, s.caller, other.caller); caller != s.caller {
		s.caller, changed = caller, true
	}
	memory := s.memory.merge(other.memory, 0, 1, func(id int, x, y *block) *block {
		if m.thresholds = nil; guided {
			m.thresholds = a.objects[id].thresholds
		}
		return m.mergeBlocks(x, y)
	})
	count := len(s.equalities)
	s.equalities = slices.DeleteFunc(s.equalities, func(e equality) bool { return !slices.Contains(other.equalities, e) })
	changed = changed || memory != s.memory || len(s.equalities) < count
	s.memory = memory
	a.steps += 1 + m.work
	return changed
}

func (a *analysis) join(s, other *state) (changed bool) { return a.merge(merger{}, false, s, other) }

func mergeRegisters(m *merger, guided bool, f, other *frame) (changed bool) {
	changed = m.mergeDrifts(f, other)
	changed = m.mergeMemos(f, other) || changed
	for i, v := range f.registers {
		if v == other.registers[i] {
			continue
		}
		r := &f.fn.registers[i]
		if m.thresholds = nil; guided {
			m.thresholds = r.thresholds
		}
		f.registers[i] = m.merge(v, other.registers[i], r.width)
		changed = changed || f.registers[i] != v
	}
	return changed
}

func mergeCallers(m *merger, f, other *frame) *frame {
	if f == other {
		return f
	}
	merged := f.clone()
	merged.caller = mergeCallers(m, f.caller, other.caller)
	if !mergeRegisters(m, false, &merged, other) && merged.caller == f.caller {
		return f
	}
	return &merged
}

// joinAll returns one state for all of states, which it uses up; nil, if there are none.
func (a *analysis) joinAll(states []*state) *state {
	if len(states) == 0 {
		return nil
	}
	for _, s := range states[1:] {
		a.join(states[0], s)
	}
	return states[0]
}

// dangle marks the pointers to o, in all calls under way, in their memos and in memory.
func (a *analysis) dangle(s *state, o *Object, inCallers bool) {
	mark := func(v *value) *value { return marked(v, o) }
	for i, v := range s.registers {
		s.registers[i] = mark(v)
	}
	if s.mapMemos(mark); inCallers {
		s.caller = s.caller.mapped(mark)
	}
	for _, holder := range o.holders {
		if b := s.memory.get(holder.id); b != nil {
			if bits, changed := b.bits.mapped(mark); changed {
				s.memory = s.memory.set(holder.id, &block{b.size, bits, b.terminator})
			}
			a.steps += len(b.bits) * chunkSize / 4
		}
	}
	a.footprint.end(o)
}

func marked(v *value, dead *Object) *value {
	switch {
	case v == nil:
	case v.kind == array:
		if bits, changed := v.bits.mapped(func(v *value) *value { return marked(v, dead) }); changed {
			return &value{kind: array, bits: bits}
		}
	case v.flags&Dangling == 0 && v.pointsTo(dead):
		return &value{kind: pointer, flags: v.flags | Dangling, targets: v.targets}
	}
	return v
}

func (f *frame) mapped(change func(*value) *value) *frame {
	if f == nil {
		return nil
	}
	g := f.clone()
	g.caller = f.caller.mapped(change)
	for i, v := range g.registers {
		g.registers[i] = change(v)
	}
	if g.mapMemos(change); g.caller == f.caller && slices.Equal(g.registers, f.registers) && slices.Equal(g.memos, f.memos) {
		return f
	}
	return &g
}

func (c contents) mapped(change func(*value) *value) (_ contents, changed bool) {
	for i, chunk := range c {
		for j, s := range chunk {
			v := change(s.value)
			if v == s.value {
				continue
			}
			if !changed {
				c, changed = slices.Clone(c), true
			}
			if &c[i][0] == &chunk[0] {
				c[i] = slices.Clone(chunk)
			}
			c[i][j].value = v
		}
	}
	return c, changed
}

// bypass drops the equalities of the registers that have died. Two that went through
// the same register become one.
func (s *state) bypass() {
	isDead := func(p place) bool { return p.object == nil && s.registers[p.index] == nil }
	for i, e := range s.equalities {
		if !isDead(e.y) {
			continue
		}
		if k := slices.IndexFunc(s.equalities[:i], func(d equality) bool { return d.x == e.y && d.y != e.x }); k >= 0 {
			s.equalities[i].y, s.equalities[i].offset = s.equalities[k].y, e.offset+s.equalities[k].offset
		}
	}
	s.forget(isDead)
}
