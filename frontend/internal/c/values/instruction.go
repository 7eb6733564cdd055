package values

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invar/invar/frontend/internal/c/ir"
)

// actions returns the effects of instrs.
func (c *compiler) actions(instrs []ir.Instr) (actions []func(*state)) {
	for len(instrs) > 0 {
		if n := tableAt(instrs); n >= shortestTable {
			actions, instrs = append(actions, c.table(instrs[:n])), instrs[n:]
		} else {
			actions, instrs = append(actions, c.instruction(instrs[0])), instrs[1:]
		}
	}
	return actions
}

// instruction returns the effect of instr on a state.
func (c *compiler) instruction(instr ir.Instr) func(*state) {
	a := c.analysis
	switch instr := instr.(type) {
	case *ir.Assign:
		return c.assignment(c.variable(instr.Var), c.expression(instr.Value), instr.Padding)
	case *ir.Store:
		to := &node{op: opLoad, of: instr.To.Of, x: c.expression(instr.To.Address), shape: shape{int64(instr.To.Bit), int64(instr.To.Of.Bits), instr.To.Dims}}
		return c.assignment(to, c.expression(instr.Value), instr.Padding)
	}
	defer c.noteStep(instr)
	switch instr := instr.(type) {
	case *ir.Declare:
		return c.declare(instr.Object)
	case *ir.Fill:
		to, from := c.variable(instr.Var), c.expression(instr.Value)
		return func(s *state) { a.write(s, to, a.eval(s, from)) }
	case *ir.Input:
		to := c.variable(instr.Var)
		return func(s *state) { a.write(s, to, anything) }
	case *ir.External:
		return c.external(instr)
	case *ir.Allocate:
		to, size, result := c.variable(instr.Result), c.expression(instr.Size), c.expression(instr.Result)
		if instr.OnStack {
			c.fn.allocates = append(c.fn.allocates, instr)
		}
		return func(s *state) {
			a.write(s, to, a.allocate(s, instr, a.rangeOf(s, size)).address)
			a.eval(s, result)
		}
	case *ir.Free:
		p := c.expression(instr.Address)
		return func(s *state) { a.free(s, a.eval(s, p)) }
	case *ir.Copy:
		to, from, size := c.expression(instr.To), c.expression(instr.From), c.expression(instr.Size)
		return func(s *state) { a.copyBytes(s, a.eval(s, to), a.eval(s, from), a.rangeOf(s, size)) }
	case *ir.Set:
		to, size, filler := c.expression(instr.To), c.expression(instr.Size), &node{constant: anything}
		if instr.Byte != nil {
			filler = c.expression(instr.Byte)
		}
		return func(s *state) { a.setBytes(s, a.eval(s, to), a.rangeOf(s, size), a.eval(s, filler)) }
	}
	panic(fmt.Sprintf("values: no effect for %#v", instr))
}

func (c *compiler) declare(o *ir.Object) func(*state) {
	a := c.analysis
	if c.addressed[o] {
		index, size := c.local(o), c.expression(o.Size)
		return func(s *state) { a.create(s, a.locals[index], a.rangeOf(s, size), uninitialised) }
	}
	var registers []int
	for _, v := range o.Cells {
		registers = append(registers, c.register(v))
	}
	return func(s *state) {
		for _, index := range registers {
			s.setRegister(index, uninitialised)
		}
	}
}

func (c *compiler) assignment(to, from *node, padding []ir.Gap) func(*state) {
	a := c.analysis
	if c.noteWrite(to, from); to.op == opRegister || padding == nil {
		return func(s *state) { a.assign(s, to, from) }
	}
	return func(s *state) {
		p, v := a.eval(s, to.x), a.eval(s, from)
		for _, gap := range padding {
			a.store(s, a.moved(p, exactly(gap.From/8), 64), gap.From%8, gap.To-gap.From, uninitialised)
		}
		a.write(s, to, v)
	}
}

// assign sets to, and remembers what it is a copy of.
func (a *analysis) assign(s *state, to, from *node) {
	v := a.eval(s, from)
	if len(s.drifts) > 0 && to.op == opRegister {
		if d, ok := a.driftIn(s, from); ok {
			d.register = to.index
			defer func() { s.drifts = append(slices.Clip(s.drifts), d) }()
		}
	}
	if a.write(s, to, v); to.op == opLoad && to.recurs() && to.shape.dims == nil && !isOnePlace(to.x.last) && isSteady(to) {
		s.remember(memo{term: to.term, value: v.as(to.of)})
	}
	if v.kind == integer && v.Single() || isOnePlace(v) {
		return
	}
	source, offset, isCopy := a.copyOf(s, from)
	if !isCopy {
		return
	}
	if target, isPlace := a.placeOf(s, to); isPlace && (source.object != target.object || source.object == nil && source.index != target.index) {
		s.equalities = append(slices.Delete(s.equalities, 0, max(0, len(s.equalities)+1-maxEqualities)), equality{target, source, offset})
	}
}

func isOnePlace(p *value) bool {
	return p.flags == 0 && len(p.targets) == 1 && p.targets[0].Offset.Single() && !p.targets[0].Object.Many
}

// write gives the variable or the memory to the value v.
func (a *analysis) write(s *state, to *node, v *value) {
	switch {
	case to.op == opRegister:
		if v == anything && to.shape.dims == nil {
			v = top(to.of)
		}
		s.setRegister(to.index, v)
	case to.shape.dims == nil:
		a.store(s, a.eval(s, to.x), to.shape.bit, to.shape.width, v)
	default:
		a.putElements(s, a.eval(s, to.x), to.shape, v)
	}
}

// external returns the effect of a function without a body.
func (c *compiler) external(call *ir.External) func(*state) {
	a := c.analysis
	var args, writes, results []*node
	for _, e := range call.Args {
		args = append(args, c.expression(e))
	}
	for _, e := range call.Writes {
		writes = append(writes, c.expression(e))
	}
	for _, v := range call.Results {
		results = append(results, c.variable(v))
	}
	// The library may hand back a pointer that it was given, as a result or by a write.
	handsBack := !call.Library || len(writes) > 0 || slices.ContainsFunc(call.Results, isPointer)
	return func(s *state) {
		var written []*value
		for _, n := range writes {
			written = append(written, a.eval(s, n).asPointer())
		}
		escapes := handsBack
		for _, n := range args {
			v := a.eval(s, n)
			if escapes {
				v.escape()
			}
			// What it writes to a file may be read back: the bytes of a pointer, or its text.
			for _, t := range v.targets {
				t.Object.escapeHeld()
				escapes = escapes || t.Object.Literal != nil && printsPointer(t.Object.Literal.Bytes)
			}
		}
		for _, p := range written {
			a.havoc(s, p)
		}
		if !call.Library {
			a.havocEscaped(s)
		}
		for _, n := range results {
			a.write(s, n, anything)
		}
	}
}

// printsPointer reports whether text, as a format, has the conversion %p.
func printsPointer(text string) bool {
	return slices.ContainsFunc(strings.Split(text, "%")[1:], func(conversion string) bool {
		return strings.HasPrefix(strings.TrimLeft(conversion, "0123456789$*.-+# "), "p")
	})
}

// havoc gives any contents to the objects that p points into, from there on.
func (a *analysis) havoc(s *state, p *value) {
	for _, at := range a.sites(s, p, 0, 8, nil) {
		if bits := at.block.bits; at.object.constant == nil {
			at.object.escapeHeld()
			a.setBlock(s, at.object, at.block.with(bits.write(segment{at.from, bits.size(), 1, anything}), at.from, bits.size()))
		}
	}
	a.writeWildly(s, p, anything)
}
