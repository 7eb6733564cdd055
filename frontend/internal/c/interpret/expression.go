package interpret

import (
	"cmp"
	"fmt"
	"math"

	"github.com/invar/invar/frontend/internal/c/ir"
)

// An expression is compiled code for a scalar of any type but ir.Integer.
type expression func(*machine) word

func (c *compiler) expression(e ir.Expr) expression {
	switch e := e.(type) {
	case *ir.Const:
		if e.Of.Kind == ir.Float {
			return floatConstant(e)
		}
		if isWide(e.Of) {
			return func(m *machine) word { return m.box(e.Value) }
		}
		x := wordOf(e.Value, e.Of)
		if e.Of.Kind == ir.Pointer {
			x = pointerAt(x, e.Of)
		}
		return func(*machine) word { return x }
	case *ir.Var:
		return c.read(e)
	case *ir.Convert:
		return c.convert(e.X, e.To)
	case *ir.Binary:
		if isWide(e.Of) {
			return c.wideOperation(e)
		}
		return binaryOperation(e, c.expression(e.X), c.operand(e))
	case *ir.Compare:
		holds := c.condition(e)
		return func(m *machine) word { return truth(holds(m)) }
	case *ir.Address:
		at := c.slot(e.Object, e.Object.Static)
		return func(m *machine) word { return cmp.Or(m.slot(at).word, opaque) }
	case *ir.String:
		return c.literal(e)
	case *ir.Code:
		return c.code(e)
	case *ir.Offset:
		return c.offset(e, c.expression(e.Base), 0)
	case *ir.Distance:
		return c.distance(e)
	case *ir.Valid:
		return c.valid(e)
	case *ir.Apart:
		return c.apart(e)
	case *ir.Length:
		return c.length(e)
	case *ir.Extent:
		return c.extent(e)
	case *ir.Memory:
		address, f, s := c.element(e.Address), fieldOf(e.Of, e.Bit), c.newSite(e.Of, "")
		s.cell = e.Cell
		return func(m *machine) word { return m.load(address(m), &f, s) }
	}
	panic(fmt.Sprintf("interpret: no code for %#v", e))
}

// operand compiles the right operand of e, which in a shift may have any type.
func (c *compiler) operand(e *ir.Binary) expression {
	if !isExact(e.Y.Type()) {
		return c.expression(e.Y)
	}
	n := c.count(e.Y)
	return func(m *machine) word { return word(n(m)) }
}

func truth(b bool) word {
	if b {
		return 1
	}
	return 0
}

// count compiles an index, a length or a size.
func (c *compiler) count(e ir.Expr) func(*machine) int64 {
	if n, ok := constantOf(e); ok {
		return func(*machine) int64 { return n }
	}
	if isExact(e.Type()) {
		x := c.integer(e)
		return func(m *machine) int64 {
			n, small := x(m).Int64()
			require(small)
			return n
		}
	}
	x, signed := c.expression(e), e.Type().Kind == ir.Signed
	return func(m *machine) int64 {
		n := int64(x(m))
		require(signed || n >= 0)
		return n
	}
}

// element compiles an address that is accessed, so that no subscript in it may be
// one past the end.
func (c *compiler) element(address ir.Expr) expression {
	if o, ok := address.(*ir.Offset); ok {
		return c.offset(o, c.element(o.Base), 1)
	}
	return c.expression(address)
}

// offset compiles e, whose subscript must leave room for so many elements.
func (c *compiler) offset(e *ir.Offset, base expression, room int64) expression {
	stride := c.count(e.Stride)
	if e.Len == nil {
		index := c.convert(e.Index, ir.Type{Kind: ir.Signed, Bits: 64})
		return func(m *machine) word { return m.move(base(m), int64(index(m)), stride(m)) }
	}
	index, length := c.count(e.Index), c.count(e.Len)
	return func(m *machine) word {
		p, i := base(m), index(m)
		require(0 <= i && i <= length(m)-room)
		return m.move(p, i, stride(m))
	}
}

func (c *compiler) distance(e *ir.Distance) expression {
	x, y, stride := c.expression(e.X), c.expression(e.Y), c.count(e.Stride)
	return func(m *machine) word {
		p, q, size := x(m), y(m), stride(m)
		i, pIsNumber := smallAddress(p)
		j, qIsNumber := smallAddress(q)
		if !pIsNumber || !qIsNumber {
			require(m.region(p) == m.region(q) && !isFar(p) && !isFar(q))
			i, j = offsetOf(p), offsetOf(q)
		}
		require(size > 0)
		return word((i - j) / size)
	}
}

func (c *compiler) literal(e *ir.String) expression {
	at := c.slot(e, true)
	return func(m *machine) word {
		if !m.slot(at).set {
			p := m.filled("string", int64(len(e.Bytes)))
			copy(m.region(p).data, e.Bytes)
			m.region(p).readOnly, m.region(p).literal = true, true
			*m.slot(at) = slot{p, true}
		}
		return m.slot(at).word
	}
}

func (c *compiler) condition(e *ir.Compare) func(*machine) bool {
	t, rel := e.X.Type(), e.Rel
	if isExact(t) {
		x, y := c.integer(e.X), c.integer(e.Y)
		return func(m *machine) bool { return related(rel, x(m).Cmp(y(m)), 0) }
	}
	x, y := c.expression(e.X), c.expression(e.Y)
	switch t.Kind {
	case ir.Signed:
		return func(m *machine) bool { return related(rel, int64(x(m)), int64(y(m))) }
	case ir.Float:
		return func(m *machine) bool { return related(rel, math.Float64frombits(x(m)), math.Float64frombits(y(m))) }
	case ir.Pointer:
		return func(m *machine) bool {
			p, q := x(m), y(m)
			require(m.areComparable(rel, p, q))
			return related(rel, p, q)
		}
	}
	return func(m *machine) bool { return related(rel, x(m), y(m)) }
}

func related[T cmp.Ordered](rel ir.Rel, x, y T) bool {
	switch rel {
	case ir.Eq:
		return x == y
	case ir.Ne:
		return x != y
	case ir.Lt:
		return x < y
	case ir.Le:
		return x <= y
	case ir.Gt:
		return x > y
	default:
		return x >= y
	}
}

func (c *compiler) convert(e ir.Expr, to ir.Type) expression {
	from := e.Type()
	switch {
	case to.Kind == ir.Bool:
		return c.expression(&ir.Compare{Rel: ir.Ne, X: e, Y: &ir.Const{Of: from}})
	case isWide(to):
		return c.toWide(e, to)
	case isExact(from) && to.Kind == ir.Pointer:
		return c.convert(&ir.Convert{To: ir.Type{Kind: ir.Unsigned, Bits: to.Bits}, X: e}, to)
	case isExact(from):
		x := c.integer(e)
		if to.Kind == ir.Float {
			return func(m *machine) word { return m.rounded(x(m).Big(), to) }
		}
		return func(m *machine) word { return wordOf(x(m), to) }
	}
	x := c.expression(e)
	switch {
	case from.Kind != ir.Pointer && to.Kind == ir.Pointer:
		return func(m *machine) word { return pointerAt(x(m), to) }
	case from.Kind == ir.Pointer && from == to:
		return x
	case from.Kind == ir.Pointer:
		return func(m *machine) word {
			n, ok := smallAddress(x(m))
			require(ok)
			return wrap(word(n), to)
		}
	case to.Kind == ir.Float:
		return toFloat(x, from, to)
	case from.Kind == ir.Float:
		return fromFloat(x, to)
	}
	return func(m *machine) word { return wrap(x(m), to) }
}
