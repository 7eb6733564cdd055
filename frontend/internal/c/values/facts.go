package values

import (
	"cmp"

	"github.com/invar/invar/frontend/internal/c/ir"
)

// A Context holds the facts about some of the calls of one function: all of them,
// or for an inlined function those from one call in its caller's Context. The nil
// Context is that of calls which no run makes.
type Context struct {
	analysis  *analysis
	fn        *function
	values    []*value       // by the ids of nodes
	spilled   map[int]*value // likewise; see spill
	reached   []bool         // by block
	snapshots map[any]*Snapshot
	callees   map[*ir.Call]*Context
	locals    []*Object // nil, unless all calls have had the same
	mixed     bool
	// summaries has those that it was recorded within, and the first solve of each that did so.
	summaries map[*footprint]int
}

// follows reports whether the states of c cover o in all calls. Those that a summary
// answers are not walked, and may differ in any object that it did not use.
func (c *Context) follows(o *Object) bool {
	for p, solve := range c.summaries {
		if since, used := p.since[o]; o.constant == nil && (!used || since > solve) {
			return false
		}
	}
	return true
}

// A Fact says what a scalar may be.
type Fact struct {
	// Number holds the values of an integer. It is nil for any other type.
	Number *Range
	// Floats holds those of a float or a double, unless it may be a NaN. An infinity is
	// the first power of two that no double reaches.
	Floats *Range
	// A pointer is one of Targets, which the caller must not modify, or what Flags allow.
	Flags   Flags
	Targets []Target
}

func factOf(v *value, t ir.Type) Fact {
	if v.kind == array {
		return Fact{}
	}
	if v = v.as(t); v.kind == integer {
		return Fact{Number: &v.Range}
	}
	if v.kind == float && !v.nan && t.Bits <= double.Bits {
		lo, hi := v.ends()
		return Fact{Floats: &Range{Lo: exactValue(lo), Hi: exactValue(hi)}}
	}
	return Fact{Flags: v.flags, Targets: v.targets}
}

// Context returns that of the start of the program, or of a function that is not inlined.
func (r *Result) Context(f *ir.Function) *Context {
	if compiled := r.analysis.functions[f]; compiled != nil {
		return compiled.root
	}
	return nil
}

// Escaped returns the objects that have Escaped.
func (r *Result) Escaped() []*Object { return r.analysis.escaped }

// Callee returns the Context of the function that call goes to.
func (c *Context) Callee(call *ir.Call) *Context {
	if c == nil {
		return nil
	}
	return c.callees[call]
}

// Reaches reports whether a run may get to the start of b.
func (c *Context) Reaches(b *ir.Block) bool { return c != nil && c.reached[b.Index] }

// Value returns what e may be wherever b evaluates it, and false if no run does, or
// e is a number that is constant. The Result of an ir.Allocate counts as evaluated.
func (c *Context) Value(b *ir.Block, e ir.Expr) (Fact, bool) {
	if c != nil {
		if id, ok := c.fn.idOf[use{b, e}]; ok && c.values[id] != nil {
			return factOf(join(c.spilled[id], c.values[id]), e.Type()), true
		}
	}
	return Fact{}, false
}

// Object returns the object of a variable that is static or of the function of c. It
// returns nil if that has no address, or if recursion gives it several.
func (c *Context) Object(source *ir.Object) *Object {
	if source.Static {
		return c.analysis.named[source]
	}
	for _, o := range c.locals {
		if o.Variable == source {
			return o
		}
	}
	return nil
}

// A Snapshot says what the variables may be at one place.
type Snapshot struct {
	context *Context
	state   *state // has all the registers, and the latest memory
	// earlier are the other memories. Those of visits that lie far apart differ in much,
	// so they are joined only in what is asked for.
	earlier []*memory
	spilled map[int]*value // by register; see spill
	since   int            // the step of the first visit that the latest memory covers
}

// At returns the Snapshot at the start of b, which has a Point, starts its function
// or returns from it. It returns nil for any other block, and if no run gets there.
func (c *Context) At(b *ir.Block) *Snapshot { return c.snapshot(b) }

// Before returns the Snapshot just before a call, or nil if no run makes it. During
// the call, pointers that it has may come to dangle.
func (c *Context) Before(call *ir.Call) *Snapshot { return c.snapshot(call) }

func (c *Context) snapshot(key any) *Snapshot {
	if c == nil {
		return nil
	}
	return c.snapshots[key]
}

// Var returns what the scalar v may be, which is static or in the scope there.
func (s *Snapshot) Var(v *ir.Var) Fact {
	if index, ok := s.context.fn.registerOf[v]; ok && s.state.registers[index] != nil && !v.Volatile {
		return factOf(join(s.spilled[index], s.state.registers[index]), v.Of)
	}
	if v.Object != nil {
		if o := s.context.Object(v.Object); o != nil {
			return s.Load(o, v.Offset, v.Bit, v.Of)
		}
	}
	return factOf(anything, v.Of)
}

// Load returns what the scalar of type t may be that lies in o, at a byte and a bit
// in that. If o does not live there, that is any value.
func (s *Snapshot) Load(o *Object, offset int64, bit int, t ir.Type) Fact {
	if !s.context.follows(o) {
		return factOf(anything, t)
	}
	p := &value{kind: pointer, targets: []Target{{o, exactly(offset)}}}
	var v *value
	var last *block
	for _, m := range append(s.earlier[:len(s.earlier):len(s.earlier)], s.state.memory) {
		if b := cmp.Or(o.constant, m.get(o.id)); b != nil && b != last {
			v, last = join(v, s.context.analysis.load(&state{memory: m}, p, int64(bit), t)), b
		}
	}
	return factOf(cmp.Or(v, anything), t)
}

// MayLive reports whether o may live there.
func (s *Snapshot) MayLive(o *Object) bool {
	return !s.context.follows(o) || s.state.memory.get(o.id) != nil
}

// Join returns a Range that holds r and other.
func (r Range) Join(other Range) Range { return r.join(other) }

func (a *analysis) newContext(f *function) *Context {
	return &Context{
		analysis: a, fn: f, values: make([]*value, len(f.idOf)), reached: make([]bool, len(f.blocks)),
		snapshots: map[any]*Snapshot{}, callees: map[*ir.Call]*Context{}, summaries: map[*footprint]int{},
	}
}

func (f *function) rootContext(a *analysis) *Context {
	if f.root == nil {
		f.root = a.newContext(f)
	}
	return f.root
}

// contextOf returns the Context for a call of f from the code in hand.
func (a *analysis) contextOf(call *ir.Call, f *function) *Context {
	callees := a.context.callees
	switch {
	case callees[call] != nil:
	case a.inlined(f.source):
		callees[call] = a.newContext(f)
	default:
		callees[call] = f.rootContext(a)
	}
	return callees[call]
}

func (c *Context) note(n *node, v *value) {
	if v.kind != array && v != c.values[n.id] {
		c.values[n.id] = join(spill(&c.spilled, n.id, c.values[n.id]), v)
	}
}

// spill returns v, or nil after moving it to a table if it has many targets. A function
// that each of n callers gives an object of its own would otherwise copy them n times.
func spill(table *map[int]*value, index int, v *value) *value {
	const mostTargets = 64
	if v == nil || len(v.targets) < mostTargets {
		return v
	}
	if *table == nil {
		*table = map[int]*value{}
	}
	(*table)[index] = join((*table)[index], v)
	return nil
}

// enter notes that s is at the start of b.
func (c *Context) enter(a *analysis, b *ir.Block, s *state) {
	if c == nil {
		return
	}
	if b.Index == 0 && len(a.locals) > 0 && !c.mixed {
		if c.mixed = c.locals != nil && c.locals[0] != a.locals[0] || a.locals[0].Many; c.mixed {
			c.locals = nil
		} else {
			c.locals = a.locals
		}
	}
	if p := a.footprint; p != nil && c.summaries[p] == 0 {
		c.summaries[p] = p.solves
	}
	c.reached[b.Index] = true
	if _, returns := b.End.(*ir.Return); b.Point != nil || b.Index == 0 || returns {
		c.keep(a, b, s)
	}
}

// suspend notes that s is about to make call.
func (c *Context) suspend(a *analysis, call *ir.Call, s *state) {
	if c != nil {
		c.keep(a, call, s)
	}
}

func (c *Context) keep(a *analysis, key any, s *state) {
	alone := &state{frame: frame{fn: s.fn, registers: s.registers}, memory: s.memory}
	const nearby = 2048 // steps
	kept := c.snapshots[key]
	if kept == nil {
		c.snapshots[key] = &Snapshot{context: c, state: alone.fork(), since: a.steps}
		return
	}
	if a.steps-kept.since > nearby && kept.state.memory != s.memory {
		kept.earlier, kept.state.memory, kept.since = append(kept.earlier, kept.state.memory), s.memory, a.steps
	}
	for i, v := range s.registers {
		if v != nil {
			kept.state.registers[i] = spill(&kept.spilled, i, kept.state.registers[i])
		}
	}
	a.join(kept.state, alone)
}
