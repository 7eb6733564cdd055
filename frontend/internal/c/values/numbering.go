package values

import (
	"slices"

	"github.com/invar/invar/frontend/internal/c/ir"
)

// A numbering has the terms that stand for the state at one place in the code. Where one
// is nil, the next to ask gets a new one.
type numbering struct {
	registers []binding
	// These change with each write to a static that no pointer can reach, with any other
	// write to memory, and whenever the life of an object may end.
	statics, memory, lives *term
}

// A binding is what a register holds. The definition is the expression that it was given.
type binding struct {
	term       *term
	definition *node
}

// An effect says which of the terms of a numbering some code may change.
type effect uint8

const (
	onStatics effect = 1 << iota
	onMemory
	onLives
	onAll = onStatics | onMemory | onLives
)

func (n *numbering) undergo(e effect) {
	if e&onStatics != 0 {
		n.statics = nil
	}
	if e&(onMemory|onLives) != 0 { // the pointers in memory may come to dangle
		n.memory = nil
	}
	if e&onLives != 0 {
		n.lives = nil
	}
}

// isPrivate reports whether v is a static that only its name can reach.
func (a *analysis) isPrivate(v *ir.Var) bool {
	return v.Object != nil && v.Object.Static && !v.Object.Shared && !a.addressed[v.Object]
}

func isPointer[E ir.Expr](e E) bool { return e.Type().Kind == ir.Pointer }

func (a *analysis) effectOf(step ir.Step) (e effect) {
	switch step := step.(type) {
	case *ir.Store, *ir.Copy, *ir.Set, *ir.Allocate:
		e = onMemory
	case *ir.Free:
		e = onAll
	case *ir.External:
		// What takes and gives only numbers, as sin does, changes errno at most.
		if e = onAll; step.Library && len(step.Writes) == 0 && !slices.ContainsFunc(step.Args, isPointer) && !slices.ContainsFunc(step.Results, isPointer) {
			e = onMemory
		}
	case *ir.Declare:
		if a.addressed[step.Object] {
			e = onLives
		}
	case *ir.Call:
		e = a.effectOfCall(step.Callee)
	}
	for _, v := range ir.Defined(step) {
		if a.isPrivate(v) {
			e |= onStatics
		} else if a.inMemory(v) {
			e |= onMemory
		}
	}
	return e
}

func (a *analysis) effectOfCall(f *ir.Function) effect {
	e, known := a.effects[f]
	if a.recursive[f] {
		return onAll
	} else if known {
		return e
	}
	for _, b := range f.Blocks {
		for _, step := range b.Steps() {
			if _, isOwn := step.(*ir.Declare); !isOwn { // the caller has no pointer to that
				e |= a.effectOf(step)
			}
		}
	}
	a.effects[f] = e
	return e
}

// current returns the term in a slot of the numbering.
func (c *compiler) current(slot **term) *term {
	if *slot == nil {
		*slot = c.newTerm()
	}
	return *slot
}

func (c *compiler) binding(register int) *binding {
	for len(c.now.registers) <= register {
		c.now.registers = append(c.now.registers, binding{})
	}
	return &c.now.registers[register]
}

// epochOf returns the slot that changes whenever what n loads may.
func (c *compiler) epochOf(n *node) **term {
	if v, ok := n.source.(*ir.Var); ok && c.isPrivate(v) {
		return &c.now.statics
	}
	return &c.now.memory
}

// noteWrite changes the numbering for an assignment to a variable or to memory.
func (c *compiler) noteWrite(to, from *node) {
	switch {
	case to.op != opRegister:
		*c.epochOf(to) = nil
		c.number(to)
	case from.op == opRegister || from.op == opConstant:
		*c.binding(to.index) = binding{from.term, from.definition}
	default:
		*c.binding(to.index) = binding{from.term, from}
	}
}

// noteStep changes the numbering for a step of which nothing is known but what it may change.
func (c *compiler) noteStep(step ir.Step) {
	c.now.undergo(c.effectOf(step))
	for _, v := range ir.Defined(step) {
		if !c.inMemory(v) {
			*c.binding(c.register(v)) = binding{}
		}
	}
}

// passOn merges the numbering in hand into that at the end of e.
func (c *compiler) passOn(e edge) {
	if e.back || e.fails != nil {
		return
	}
	n := c.now
	n.registers = slices.Clone(n.registers)
	for _, index := range e.registers {
		if index < len(n.registers) {
			n.registers[index] = binding{}
		}
	}
	if len(e.locals) > 0 || len(e.skipped) > 0 {
		n.undergo(onLives)
	}
	if other := c.ahead[e.to]; other != nil {
		for i := range n.registers {
			if i >= len(other.registers) || n.registers[i].term != other.registers[i].term {
				n.registers[i] = binding{}
			} else if n.registers[i] != other.registers[i] {
				n.registers[i].definition = nil
			}
		}
		n.statics, n.memory, n.lives = common(n.statics, other.statics), common(n.memory, other.memory), common(n.lives, other.lives)
	}
	c.ahead[e.to] = &n
}

func common(s, t *term) *term {
	if s != t {
		return nil
	}
	return s
}

// startNumbering takes up the numbering at the start of the block in hand. At the head of
// a loop it keeps only what the loop leaves alone. It reports false for dead code.
func (c *compiler) startNumbering() (isLive bool) {
	head, last := c.block.Index, c.fn.blocks[c.block.Index].last
	c.now, isLive = numbering{}, head == 0 || last >= 0
	if n := c.ahead[head]; n != nil {
		c.now, c.ahead[head], isLive = *n, nil, true
	}
	for _, b := range c.fn.source.Blocks[head:max(head, last+1)] {
		if c.ahead[b.Index] != nil { // a jump into the loop comes round without passing here first
			c.now = numbering{}
			break
		}
		for _, step := range b.Steps() {
			c.noteStep(step)
		}
		shared := ir.SharedPrefix(c.block.Scope, b.Scope)
		if slices.ContainsFunc(b.Scope[shared:], c.inMemory) || slices.ContainsFunc(c.block.Scope[shared:], c.inMemory) {
			c.now.undergo(onLives)
		}
	}
	return isLive
}
