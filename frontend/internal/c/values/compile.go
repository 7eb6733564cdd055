package values

import (
	"slices"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/system"
)

// A function is an ir.Function with its variables resolved, so that a step of the
// analysis looks nothing up.
type function struct {
	source    *ir.Function
	blocks    []basicBlock
	registers []register
	// params and results are the places of the function's own. After the results come its
	// steady params, so that what it finds out about those reaches its callers.
	params, results []*node
	locals          []*ir.Object // the automatic objects that are in memory
	instances       [][]*Object  // of the locals, for each depth of recursion
	recursive       bool
	allocates       []*ir.Allocate // on the stack
	lasting         []int          // the registers of compiler.lasting

	registerOf map[*ir.Var]int
	idOf       map[use]int

	active    int // calls under way
	started   int // the step at which the outermost began
	calls     int
	spent     int // steps, in all its calls
	summaries [2]summary
	root      *Context
}

type register struct {
	width      int64
	owner      *ir.Var // nil for temporaries, which may share it
	thresholds thresholds
}

// A use is an expression in a block.
type use struct {
	block *ir.Block
	expr  ir.Expr
}

type basicBlock struct {
	source   *ir.Block
	actions  []func(*state)
	operands []*node // of its terminator; for a call, the arguments and then the results
	// steady has, for each steady param of a callee, an expression that equals its argument after the call, or nil.
	steady []*node
	// outcome is the comparison that it assigns last, if that is to the next block's flag.
	outcome *node
	edges   []edge
	// last is the index of the last block of the loop that this is the head of, or -1.
	last     int
	earliest int // the first block that a run can get to from here
	flag     int // the register by whose sign its states stay apart, or noFlag
	visits   int
	overruns int     // how often that loop was too long to unroll
	distance float64 // between the operands of the first test that can leave it
	seed     seed
}

// An edge leads to a block, and ends the lives of what is out of scope there.
type edge struct {
	to        int
	back      bool
	registers []int
	locals    []int
	// skipped has the variables whose declarations it jumps past.
	skipped []*node
	// fails is the check that it leads straight to the failure of, or nil.
	fails *system.Assertion
}

// A compiler makes one function.
type compiler struct {
	*analysis
	fn      *function
	block   *ir.Block
	localOf map[*ir.Object]int
	// lasting has the variables that a jump brings into scope. They keep their values
	// while they are out of it, since a jump back to before a declaration ends no life.
	lasting map[*ir.Var]bool
	inAside bool

	terms map[recipe]*term
	now   numbering
	ahead []*numbering // at the starts of later blocks
}

func (a *analysis) compiled(source *ir.Function) *function {
	if f := a.functions[source]; f != nil {
		return f
	}
	f := &function{source: source, blocks: make([]basicBlock, len(source.Blocks)), recursive: a.recursive[source], registerOf: map[*ir.Var]int{}, idOf: map[use]int{}}
	a.functions[source] = f
	c := &compiler{analysis: a, fn: f, block: source.Blocks[0], localOf: map[*ir.Object]int{}, lasting: map[*ir.Var]bool{}}
	c.terms, c.ahead = map[recipe]*term{}, make([]*numbering, len(source.Blocks))
	f.findLoops()
	c.assignRegisters()
	for _, v := range source.Params {
		f.params = append(f.params, c.variable(v))
	}
	for _, v := range source.Results {
		f.results = append(f.results, c.variable(v))
	}
	for _, i := range c.steadyParams(source) {
		f.results = append(f.results, f.params[i])
	}
	asideEnd := 0
	for i, b := range source.Blocks {
		c.block, c.inAside = b, i < asideEnd
		if aside, ok := b.End.(*ir.Aside); ok {
			asideEnd = max(asideEnd, aside.Next.Index)
		}
		isLive := c.startNumbering()
		call, isCall := b.End.(*ir.Call)
		f.blocks[i].actions = c.actions(b.Instrs)
		f.blocks[i].outcome = c.lastOutcome()
		f.blocks[i].operands, f.blocks[i].edges = c.operands(b.End), c.edges(b)
		if c.noteStep(b.End); isCall {
			f.blocks[i].steady = c.steadyArguments(call, f.blocks[i].operands)
		}
		for _, e := range f.blocks[i].edges {
			if isLive {
				c.passOn(e)
			}
		}
	}
	c.findFlags()
	return f
}

// findLoops gives each target of a backward edge a range of blocks that holds all
// such edges. The ranges nest.
func (f *function) findLoops() {
	for i, b := range f.source.Blocks {
		f.blocks[i] = basicBlock{source: b, last: -1, earliest: i}
		for _, next := range b.End.Successors() {
			if next.Index <= i {
				f.blocks[next.Index].last = i
			}
		}
	}
	for again := true; again; {
		again = false
		for i, b := range slices.Backward(f.source.Blocks) {
			for _, next := range b.End.Successors() {
				if earliest := f.blocks[next.Index].earliest; earliest < f.blocks[i].earliest {
					f.blocks[i].earliest, again = earliest, true
				}
			}
		}
	}
	for head := range slices.Backward(f.blocks) {
		for i := head + 1; i <= f.blocks[head].last; i = max(i, f.blocks[i].last) + 1 {
			f.blocks[head].last = max(f.blocks[head].last, f.blocks[i].last)
		}
	}
}

func (a *analysis) inMemory(v *ir.Var) bool {
	return v.Object != nil && (v.Object.Static || a.addressed[v.Object])
}

// defined returns the variables that b gives values to.
func defined(b *ir.Block) (vars []*ir.Var) {
	for _, step := range b.Steps() {
		vars = append(vars, ir.Defined(step)...)
	}
	return vars
}

// assignRegisters lets temporaries of one width share a register, where the blocks
// that hold them do not overlap. A named variable has its own.
func (c *compiler) assignRegisters() {
	source := c.fn.source
	last, held := map[*ir.Var]int{}, make([][]*ir.Var, len(source.Blocks))
	for i, b := range source.Blocks {
		held[i] = slices.Concat(b.Scope, defined(b))
		for _, v := range held[i] {
			last[v] = i
		}
		for _, next := range b.End.Successors() {
			for _, v := range next.Scope[ir.SharedPrefix(b.Scope, next.Scope):] {
				c.lasting[v] = c.lasting[v] || !slices.Contains(held[i], v)
			}
		}
	}
	for _, v := range source.Results {
		c.lasting[v] = true
	}
	free := map[int][]int{}
	for i, vars := range held {
		for _, v := range vars {
			if _, has := c.fn.registerOf[v]; has || c.inMemory(v) {
				continue
			}
			if spare := free[v.Of.Bits]; v.Object == nil && !c.lasting[v] && len(spare) > 0 {
				c.fn.registerOf[v], free[v.Of.Bits] = spare[len(spare)-1], spare[:len(spare)-1]
			}
			c.register(v)
		}
		for _, v := range vars {
			if last[v] == i && v.Object == nil && !c.lasting[v] {
				free[v.Of.Bits], last[v] = append(free[v.Of.Bits], c.register(v)), -1
			}
		}
	}
}

func (c *compiler) register(v *ir.Var) int {
	index, ok := c.fn.registerOf[v]
	if !ok {
		index = len(c.fn.registers)
		c.fn.registerOf[v], c.fn.registers = index, append(c.fn.registers, register{width: int64(v.Of.Bits)})
		if v.Object != nil {
			c.fn.registers[index].owner = v
		}
		if c.lasting[v] {
			c.fn.lasting = append(c.fn.lasting, index)
		}
	}
	return index
}

func (c *compiler) local(o *ir.Object) int {
	index, ok := c.localOf[o]
	if !ok {
		index = len(c.fn.locals)
		c.localOf[o], c.fn.locals = index, append(c.fn.locals, o)
	}
	return index
}

func (c *compiler) edges(b *ir.Block) (edges []edge) {
	own := defined(b)
	for _, next := range b.End.Successors() {
		shared := ir.SharedPrefix(b.Scope, next.Scope)
		e := edge{to: next.Index, back: next.Index <= b.Index}
		failure, fails := next.End.(*ir.Fail)
		if fails = fails && len(next.Instrs) == 0; fails && failure.Assertion.Check != "" {
			e.fails = failure.Assertion
		}
		for _, v := range slices.Concat(b.Scope[shared:], own) {
			switch {
			case fails, v.Object != nil && v.Object.Static, slices.Contains(next.Scope, v):
			case !c.inMemory(v):
				if !c.lasting[v] {
					e.registers = append(e.registers, c.register(v))
				}
			case !slices.Contains(e.locals, c.local(v.Object)):
				e.locals = append(e.locals, c.local(v.Object))
			}
		}
		for _, v := range next.Scope[shared:] {
			if v.Object != nil && !v.Object.Static && !slices.Contains(own, v) && !slices.Contains(b.Scope, v) {
				e.skipped = append(e.skipped, c.variable(v))
			}
		}
		edges = append(edges, e)
	}
	return edges
}

func (c *compiler) operands(end ir.Terminator) (nodes []*node) {
	switch end := end.(type) {
	case *ir.Branch:
		nodes = append(nodes, c.expression(end.Cond))
	case *ir.Switch:
		nodes = append(nodes, c.expression(end.Value))
	case *ir.Call:
		for _, arg := range end.Args {
			nodes = append(nodes, c.expression(arg))
		}
		for _, v := range end.Results {
			nodes = append(nodes, c.variable(v))
		}
	}
	return nodes
}
