package values

import (
	"slices"

	"github.com/invar/invar/frontend/internal/c/ir"
)

// A chain is the calls under way, back to the start of the program or of a summary.
// It tells apart the objects that one wrapper of malloc makes for different callers.
type chain struct {
	callees map[*ir.Call]*chain
	objects map[*ir.Allocate]*[]*Object // the first of each is Many
}

func (c *chain) after(call *ir.Call) *chain {
	if c.callees[call] == nil {
		if c.callees == nil {
			c.callees = map[*ir.Call]*chain{}
		}
		c.callees[call] = new(chain)
	}
	return c.callees[call]
}

func (c *chain) instances(site *ir.Allocate) *[]*Object {
	if c.objects[site] == nil {
		if c.objects == nil {
			c.objects = map[*ir.Allocate]*[]*Object{}
		}
		c.objects[site] = new([]*Object)
	}
	return c.objects[site]
}

// call takes states through the call that ends b.
func (a *analysis) call(b *basicBlock, call *ir.Call, states []*state) []*state {
	f := a.compiled(call.Callee)
	args, results := b.operands[:len(call.Args)], b.operands[len(call.Args):]
	// While it is passed, a frame holds only the arguments or the results.
	for _, s := range states {
		a.context.suspend(a, call, s)
		passed := make([]*value, len(args))
		for i, arg := range args {
			passed[i] = a.eval(s, arg)
		}
		s.frame, s.equalities = frame{registers: passed, caller: new(s.frame)}, nil
	}
	context := a.context
	if a.recording && a.recorded {
		a.context = a.contextOf(call, f)
	}
	if a.needsSummary(f) {
		a.coarse = true
		states = a.summarise(f, states)
	} else {
		states = a.run(f, a.chain.after(call), f.active+1, states)
	}
	a.context = context
	return slices.DeleteFunc(states, func(s *state) bool {
		passed := s.registers
		s.frame = s.caller.clone()
		for i, result := range results {
			a.write(s, result, passed[i])
		}
		for i, arg := range b.steady {
			if !a.refineDefinition(s, arg, passed[len(call.Callee.Results)+i]) {
				return true
			}
		}
		return false
	})
}

// steadyParams returns the indices of the numbers among the params of f that it never changes.
func (a *analysis) steadyParams(f *ir.Function) []int {
	steady, known := a.steady[f]
	if known {
		return steady
	}
	changed := map[*ir.Var]bool{}
	for _, b := range f.Blocks {
		for _, v := range defined(b) {
			changed[v] = true
		}
	}
	for i, v := range f.Params {
		if !changed[v] && !a.inMemory(v) && !v.Volatile && v.Dims == nil && v.Of.Kind != ir.Pointer && v.Of.Bits <= 64 {
			steady = append(steady, i)
		}
	}
	a.steady[f] = steady
	return steady
}

// steadyArguments returns the steady of the block in hand, which has just made call with args.
func (c *compiler) steadyArguments(call *ir.Call, args []*node) (steady []*node) {
	for _, i := range c.steadyParams(call.Callee) {
		n := c.expression(call.Args[i])
		if n.term == nil || n.term != args[i].term || n.op == opConstant || n.of != call.Callee.Params[i].Of {
			n = nil
		}
		steady = append(steady, n)
	}
	return steady
}

// needsSummary reports whether f has had its share of calls that are followed one by one.
func (a *analysis) needsSummary(f *function) bool {
	const (
		fewCalls  = 3
		cheapCall = 300 // steps; a summary would save nothing
		maxDepth  = 2000
	)
	switch {
	case f.recursive && (a.recursions > 0 || f.active > min(maxDepth, a.undecided*8)):
		return true
	case f.active > 0:
		return a.steps-f.started > a.effort>>min(2*a.fixpoints, 60)
	}
	return !a.inlined(f.source) && f.calls > fewCalls && f.spent > max(4*a.effort, f.calls*max(cheapCall, a.effort/16))
}

// run takes states through the body of f, with the given instance of its locals.
func (a *analysis) run(f *function, calls *chain, instance int, states []*state) []*state {
	defer func(c *chain, locals []*Object) { a.chain, a.locals = c, locals }(a.chain, a.locals)
	a.chain, a.locals = calls, a.localsOf(f, instance)
	if f.calls++; f.active == 0 {
		f.started = a.steps
	}
	if a.recording {
		a.reached[f.source] = true
	}
	w := &walk{analysis: a, fn: f, pending: make([][]*state, len(f.blocks)), last: len(f.blocks) - 1}
	for _, s := range states {
		a.begin(f, s)
	}
	a.steps += len(f.blocks) / 16
	f.active++
	w.pending[0] = states
	w.blocks(0)
	if f.active--; f.active == 0 {
		f.spent += a.steps - f.started
	}
	for _, s := range w.returned {
		a.finish(f, s)
	}
	return w.returned
}

// localsOf returns an instance of the locals of f. That of number 0 stands for any
// number of calls.
func (a *analysis) localsOf(f *function, instance int) []*Object {
	for len(f.instances) <= instance {
		f.instances = append(f.instances, nil)
	}
	if f.instances[instance] == nil {
		for _, o := range f.locals {
			f.instances[instance] = append(f.instances[instance], a.variableObject(o, instance == 0))
		}
	}
	return f.instances[instance]
}

// begin gives s, which holds the arguments, a frame of f. Locals of a fixed size
// exist throughout the call, since a jump can pass their declarations.
func (a *analysis) begin(f *function, s *state) {
	passed := s.registers
	s.fn, s.registers = f, make([]*value, len(f.registers))
	for _, index := range f.lasting {
		s.registers[index] = uninitialised
	}
	for _, o := range a.locals {
		if size, ok := o.Variable.Size.(*ir.Const); ok {
			a.create(s, o, only(size.Value), uninitialised)
		}
	}
	for i, param := range f.params {
		a.write(s, param, passed[i])
	}
}

// finish leaves s with the results of f, and ends the lives of its locals.
func (a *analysis) finish(f *function, s *state) {
	passed := make([]*value, len(f.results))
	for i, result := range f.results {
		passed[i] = a.eval(s, result)
	}
	s.frame, s.equalities = frame{registers: passed, caller: s.caller}, nil
	dying := a.locals
	for _, site := range f.allocates {
		dying = slices.Concat(dying, *a.chain.instances(site))
	}
	for _, o := range dying {
		if a.dangle(s, o, false); !o.Many {
			a.setBlock(s, o, nil)
		}
	}
}
