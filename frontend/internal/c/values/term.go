package values

import (
	"cmp"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/logic"
)

// A test of a[i] or of w * h narrows no variable, and so would be forgotten at once. Value
// numbering, as in a compiler, finds the expressions of a function that are sure to be
// equal. A frame then remembers what tests and writes have shown of those that recur.

// A term stands for one value: that which some expression had when it was last evaluated.
type term struct {
	// block is the first that names it. An edge back to there or earlier ends its meaning.
	block  int
	recurs bool
	// It is base plus shift, unless base is nil. For a pointer that is in bytes.
	base  *term
	shift int64
}

// A recipe is an operation on terms. Those of one recipe are the same term.
type recipe struct {
	op      operation
	of      ir.Type
	detail  logic.Rat // a constant, an operator, the bit of a load or the index of a local
	object  *Object
	x, y, z *term
}

func (c *compiler) newTerm() *term { return &term{block: c.block.Index} }

func (c *compiler) termFor(r recipe) *term {
	if t := c.terms[r]; t != nil {
		t.recurs = true
		return t
	}
	c.terms[r] = c.newTerm()
	return c.terms[r]
}

// number gives n its term, unless two evaluations of it may differ. Its operands have theirs.
func (c *compiler) number(n *node) {
	r := recipe{op: n.op, of: n.of}
	switch n.op {
	case opConstant:
		switch v := n.constant; {
		case v.kind == integer:
			r.detail = v.Lo
		case v.flags == 0 && len(v.targets) == 1: // the start of that object
			r.object = v.targets[0].Object
		default:
			return
		}
	case opRegister:
		if b := c.binding(n.index); n.shape.dims == nil && !c.lasting[n.source.(*ir.Var)] {
			if n.term = c.current(&b.term); b.definition != nil && c.stillHolds(b.definition, new(0)) {
				n.definition = b.definition
			}
		}
		return
	case opLocal: // each life of a local has an address of its own
		r.detail, r.z = logic.Integer(int64(n.index)), c.current(&c.now.lives)
	case opLoad:
		if n.shape.dims != nil || n.of.Kind == ir.Float && n.of.Bits > 64 {
			return
		}
		n.epoch = c.current(c.epochOf(n))
		r.detail, r.z = logic.Integer(n.shape.bit), n.epoch
	case opValid:
		if access := n.source.(*ir.Valid).Access; access != ir.Read && access != ir.Write {
			return
		}
		if n.x.term != nil { // one term stands for all accesses around a base
			base, _ := n.x.term.split()
			n.term = c.termFor(recipe{op: opValid, x: base, y: c.current(&c.now.lives)})
		}
		return
	case opBinary:
		if !isDefined(n) {
			return
		}
		r.detail = logic.Integer(int64(n.source.(*ir.Binary).Op))
	case opConvert:
		if n.x.of.Kind == ir.Float && n.of.Kind != ir.Float { // any value, if it does not fit
			return
		}
	case opOffset:
	default:
		return
	}
	slots := [...]**term{&r.x, &r.y, &r.z}
	for i, operand := range [...]*node{n.x, n.y, n.z} {
		if operand == nil {
			continue
		}
		if *slots[i] = operand.term; operand.term == nil {
			return
		}
	}
	if n.term = c.termFor(r); !n.term.recurs {
		c.findBase(n, r)
	}
}

func (t *term) split() (base *term, shift int64) { return cmp.Or(t.base, t), t.shift }

// findBase takes the constants out of the sum n, which has the recipe r.
func (c *compiler) findBase(n *node, r recipe) {
	const farthest = 1 << 12 // so that no shift wraps around
	isSmall := func(k int64) bool { return -farthest <= k && k <= farthest }
	constantIn := func(n *node) (int64, bool) {
		if n.op != opConstant {
			return 0, false
		}
		k, ok := smallConstant(n.constant)
		return k, ok && isSmall(k)
	}
	var base *term
	var shift int64
	switch {
	case n.op == opBinary && n.of.Kind == ir.Signed && n.source.(*ir.Binary).Op <= ir.Sub:
		k, ok := constantIn(n.y)
		if n.source.(*ir.Binary).Op == ir.Sub {
			k = -k
		}
		if base, shift = r.x.split(); !ok {
			return
		}
		shift += k
	case n.op == opOffset:
		stride, ok := constantIn(n.z)
		if base, shift = r.x.split(); !ok {
			return
		}
		k, ok := constantIn(n.y)
		if !ok {
			r.x = base
			r.y, k = r.y.split()
			if shift == 0 && k == 0 && r.x == n.x.term && r.y == n.y.term {
				return
			}
			base = c.termFor(r)
		}
		shift += k * stride
	}
	if base != nil && isSmall(shift) {
		n.term.base, n.term.shift = base, shift
	}
}

// isDefined reports whether the operation n has one result, whatever its variables hold.
func isDefined(n *node) bool {
	op := n.source.(*ir.Binary).Op
	if n.of.Kind == ir.Float || op != ir.Div && op != ir.Rem && op != ir.Shl && op != ir.Shr {
		return true
	}
	if n.y.op != opConstant {
		return false
	}
	_, defined := operate(op, n.of, Range{}, n.y.constant.Range)
	return defined
}

// stillHolds reports whether n, if evaluated here, would give what it gave in its own place.
// It counts the nodes that a refinement would visit, and refuses too many.
func (c *compiler) stillHolds(n *node, size *int) bool {
	const largest = 32
	if n == nil {
		return true
	}
	if *size++; n.op != opConstant && n.op != opCompare && n.term == nil || *size > largest {
		return false
	}
	switch n.op {
	case opRegister:
		return c.binding(n.index).term == n.term && c.stillHolds(n.definition, size)
	case opValid:
		return false
	case opLoad:
		return *c.epochOf(n) == n.epoch && c.stillHolds(n.x, size)
	}
	return c.stillHolds(n.x, size) && c.stillHolds(n.y, size) && c.stillHolds(n.z, size)
}
