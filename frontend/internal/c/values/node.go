package values

import (
	"fmt"

	"github.com/invar/invar/frontend/internal/c/ir"
)

// A node is an expression.
type node struct {
	source   ir.Expr
	op       operation
	of       ir.Type
	id       int // among those of its function
	x, y, z  *node
	constant *value
	index    int   // of a register or a local
	shape    shape // of a load
	// last is the value of its latest evaluation. It holds as long as the state is only narrowed.
	last *value
	// result is that of its latest operation on values alone, and operands were those.
	result   *value
	operands [3]*value

	term  *term // nil if it has none
	epoch *term // of the memory that a load reads
	// definition is an expression that is sure to equal the register here, or nil.
	definition *node
}

type operation uint8

const (
	opConstant operation = iota
	opRegister
	opLocal // its address
	opLoad
	opVolatile // a load that gives any value
	opOpaque   // any value of its type
	opConvert
	opBinary
	opCompare
	opOffset
	opDistance
	opValid
	opLength
	opExtent
	opApart
)

// variable returns a node of its own for v, to be written to.
func (c *compiler) variable(v *ir.Var) *node {
	n := &node{source: v, of: v.Of, shape: shape{int64(v.Bit), int64(v.Of.Bits), v.Dims}, id: -1}
	if !c.inMemory(v) {
		n.op, n.index = opRegister, c.register(v)
		return n
	}
	n.op, n.x = opLoad, c.address(v.Object)
	if c.number(n.x); v.Offset != 0 {
		n.x = &node{op: opOffset, of: c.addressType, id: -1, x: n.x, y: &node{constant: number(exactly(v.Offset))}, z: &node{constant: truth}}
		c.number(n.x.y)
		c.number(n.x.z)
		c.number(n.x)
	}
	return n
}

func (c *compiler) address(o *ir.Object) *node {
	if o.Static {
		return &node{constant: c.static(o).address}
	}
	return &node{op: opLocal, of: c.addressType, id: -1, index: c.local(o)}
}

// expression returns the node of e, which may be nil.
func (c *compiler) expression(e ir.Expr) *node {
	if e == nil {
		return nil
	}
	n := c.newNode(e)
	n.source, n.of, n.id = e, e.Type(), -1
	if t := n.of; t.Kind == ir.Float && (t.Bits > 64 || c.anyFloats || c.inAside || c.roundsFreely) && n.op != opLoad && n.op != opRegister {
		n.op = opOpaque // a long double, a real in an annotation, or of unknown rounding
	}
	if c.number(n); c.recorded && (n.op != opConstant || n.of.Kind == ir.Pointer) {
		key, known := use{c.block, e}, false
		if n.id, known = c.fn.idOf[key]; !known {
			n.id = len(c.fn.idOf)
			c.fn.idOf[key] = n.id
		}
	}
	return n
}

func (c *compiler) newNode(e ir.Expr) *node {
	switch e := e.(type) {
	case *ir.Const:
		return &node{constant: constantOf(e)}
	case *ir.Var:
		n := c.variable(e)
		if e.Volatile {
			return &node{op: opVolatile, x: n}
		}
		return n
	case *ir.Memory:
		n := &node{op: opLoad, of: e.Of, id: -1, x: c.expression(e.Address), shape: shape{int64(e.Bit), int64(e.Of.Bits), e.Dims}}
		if e.Volatile {
			return &node{op: opVolatile, x: n}
		}
		return n
	case *ir.Address:
		if e.Object.Static && e.Object.Size == nil { // the linker may lay it over other variables
			return &node{constant: &value{kind: pointer, flags: Wild, targets: c.static(e.Object).address.targets}}
		}
		return c.address(e.Object)
	case *ir.String:
		return &node{constant: c.literal(e).address}
	case *ir.Code:
		return &node{constant: c.code(e).address}
	case *ir.Convert:
		return &node{op: opConvert, x: c.expression(e.X)}
	case *ir.Binary:
		return &node{op: opBinary, x: c.expression(e.X), y: c.expression(e.Y)}
	case *ir.Compare:
		return &node{op: opCompare, x: c.expression(e.X), y: c.expression(e.Y)}
	case *ir.Offset:
		return &node{op: opOffset, x: c.expression(e.Base), y: c.expression(e.Index), z: c.expression(e.Stride)}
	case *ir.Distance:
		return &node{op: opDistance, x: c.expression(e.X), y: c.expression(e.Y), z: c.expression(e.Stride)}
	case *ir.Valid:
		return &node{op: opValid, x: c.expression(e.Address), y: c.expression(e.Size)}
	case *ir.Length:
		return &node{op: opLength, x: c.expression(e.Address), y: c.expression(e.Limit)}
	case *ir.Apart:
		return &node{op: opApart, x: c.expression(e.X), y: c.expression(e.Y), z: c.expression(e.Size)}
	case *ir.Extent:
		return &node{op: opExtent, x: c.expression(e.Address)}
	}
	panic(fmt.Sprintf("values: no node for %#v", e))
}

func constantOf(e *ir.Const) *value {
	switch e.Of.Kind {
	case ir.Float:
		return floats(false, nearest(e.Value.Big(), e.Of))
	case ir.Pointer:
		return number(only(e.Value)).asPointer()
	}
	return number(only(e.Value))
}
