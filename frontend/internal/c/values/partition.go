package values

import "github.com/invar/invar/frontend/internal/c/ir"

// A function that fails says so in its result, and leaves its work undone. If its states
// were joined at its end, the caller's test of the result could not part them again. So
// states stay apart by the sign of a register that is about to be tested or returned. This
// is trace partitioning. No choice of a partition is unsound.

// A sign is the class of a state in such a partition.
type sign uint8

const (
	anySign sign = iota
	isZero
	isNegative
	signs
)

func signOf(v *value) sign {
	switch {
	case v == nil:
	case v.kind == integer && v.isZero(), v.kind == pointer && v.flags == Null && v.targets == nil:
		return isZero
	case v.kind == integer && v.Hi.Sign() < 0:
		return isNegative
	}
	return anySign
}

// noFlag is the flag of a block whose states need not stay apart.
const noFlag = -1

// findFlags gives each block the register that decides the next branch or the result.
func (c *compiler) findFlags() {
	f := c.fn
	for i := len(f.blocks) - 1; i >= 0; i-- {
		b, flag := &f.blocks[i], noFlag
		switch end := b.source.End.(type) {
		case *ir.Return:
			if len(f.source.Results) == 1 {
				flag = c.registerIn(f.source.Results[0])
			}
		case *ir.Goto:
			if end.Target.Index > i {
				flag = f.blocks[end.Target.Index].flag
			}
		case *ir.Branch:
			if b.edges[1].fails != nil && end.Then.Index > i {
				flag = f.blocks[end.Then.Index].flag
			} else if _, ok := end.Cond.Y.(*ir.Const); ok {
				flag = c.registerIn(end.Cond.X)
			}
		}
		if _, jumps := b.source.End.(*ir.Goto); b.outcome != nil && (!jumps || c.lastAssigned(b.source) != flag) {
			b.outcome = nil
		}
		for k := len(b.source.Instrs) - 1; k >= 0 && flag != noFlag; k-- {
			if set, ok := b.source.Instrs[k].(*ir.Assign); ok && c.registerIn(set.Var) == flag {
				flag = c.registerIn(set.Value)
			}
		}
		if b.flag = flag; b.last >= 0 {
			b.flag = noFlag
		}
	}
}

// lastAssigned returns the register that the last instruction of b assigns, or noFlag.
func (c *compiler) lastAssigned(b *ir.Block) int {
	if n := len(b.Instrs); n > 0 {
		if set, ok := b.Instrs[n-1].(*ir.Assign); ok {
			return c.registerIn(set.Var)
		}
	}
	return noFlag
}

// lastOutcome returns the comparison that the block in hand assigns last, or nil.
func (c *compiler) lastOutcome() *node {
	if register := c.lastAssigned(c.block); register != noFlag {
		set, n := c.block.Instrs[len(c.block.Instrs)-1].(*ir.Assign), c.binding(register).definition
		if n != nil && n.source == set.Value && n.op == opCompare && c.stillHolds(n, new(0)) {
			return n
		}
	}
	return nil
}

// registerIn returns the register that e is, or is converted from, or else noFlag.
func (c *compiler) registerIn(e ir.Expr) int {
	switch e := e.(type) {
	case *ir.Convert:
		return c.registerIn(e.X)
	case *ir.Var:
		if !c.inMemory(e) {
			return c.register(e)
		}
	}
	return noFlag
}

// gather adds s to states. They are kept apart until there are too many, and then still
// by the sign of the register flag.
func (a *analysis) gather(states []*state, s *state, flag int) []*state {
	if states = append(states, s); len(states) <= a.paths {
		return states
	}
	var first [signs]*state
	joined := states[:0]
	for _, s := range states {
		class := anySign
		if flag != noFlag {
			class = signOf(s.registers[flag])
		}
		if first[class] == nil {
			first[class], joined = s, append(joined, s)
		} else {
			a.coarse = true
			a.join(first[class], s)
		}
	}
	return joined
}

// split passes s on from b, in one state for each value of the outcome that b has just assigned.
func (w *walk) split(b *basicBlock, s *state) {
	next := &b.edges[0]
	if b.outcome.last != either {
		w.follow(next, s)
		return
	}
	for i, s := range []*state{s.fork(), s} {
		if w.assume(s, b.outcome, i == 1) {
			s.registers[w.fn.blocks[next.to].flag] = outcome(i == 1, i == 0)
			w.follow(next, s)
		}
	}
}
